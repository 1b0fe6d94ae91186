"""Take a figure, a table or a verdict from a notebook's stored outputs, for a slide."""

import html
import re
from collections import defaultdict
from dataclasses import dataclass

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from powerlaw_q.display.folds import badge
from powerlaw_q.display.output import markup
from tools import notebooks

_SELECTORS = {"figure": "figure.pq-figure", "table": ".pq-table", "caption": ".pq-caption"}
_OF_A_CELL = re.compile(r"(figure|table|caption|verdict) (\w+)#([\w-]+)(?: ([1-9]\d*))?")
_OF_A_NOTEBOOK = re.compile(r"(results|exercises) (\w+)((?: \d+)*)")


@dataclass(frozen=True)
class Excerpt:
    """Some HTML for a slide. A figure also has its width over its height, and its caption."""

    html: str
    aspect: float | None = None
    caption: str = ""


class Library:
    """The book's notebooks, by the stems of their names."""

    def __init__(self, book: dict[str, NotebookNode]) -> None:
        self.book = book

    def excerpt(self, request: str) -> Excerpt:
        """Return what a request such as ``figure primer#tails`` names."""
        if match := _OF_A_CELL.fullmatch(request):
            kind, name, cell_id, number = match.groups()
            return _from_cell(kind, self._cell(name, cell_id), int(number or 1))
        if match := _OF_A_NOTEBOOK.fullmatch(request):
            kind, name, numbers = match.groups()
            notebook = self._notebook(name)
            return _results(notebook) if kind == "results" else _exercises(notebook, numbers)
        raise ValueError(
            "expected figure, table, caption or verdict and then NOTEBOOK#CELL, "
            "or results or exercises and then NOTEBOOK"
        )

    def _notebook(self, name: str) -> NotebookNode:
        if name not in self.book:
            raise ValueError(f"the book has no notebook {name}, only {', '.join(self.book)}")
        return self.book[name]

    def _cell(self, name: str, cell_id: str) -> NotebookNode:
        cells = {cell.id: cell for cell in self._notebook(name).cells}
        if cell_id not in cells:
            shown = ", ".join(key for key, cell in cells.items() if cell.get("outputs"))
            raise ValueError(f"{name} has no cell {cell_id}. Its cells with outputs are: {shown}")
        return cells[cell_id]


def _from_cell(kind: str, cell: NotebookNode, number: int) -> Excerpt:
    page = BeautifulSoup("".join(notebooks.outputs(cell, "text/html")), "html.parser")
    found = page.select(_SELECTORS.get(kind, ".pq-fold-verdict > summary"))
    if len(found) < number:
        raise ValueError(f"that cell has {len(found)} stored {kind}(s); make rerun stores outputs")
    part = found[number - 1]
    if kind == "figure":
        return _figure(part)
    return Excerpt(str(part) if kind == "table" else _paragraph(kind, part))


def _figure(figure: Tag) -> Excerpt:
    # A still holds its caption, and a slider figure is followed by it.
    below = figure.select_one("figcaption") or figure.find_next_sibling()
    caption = ""
    if below and "pq-caption" in below.get_attribute_list("class"):
        caption = _paragraph("caption", below.extract())
    image = figure.select("img")[0]
    del image["style"]
    return Excerpt(str(figure), int(str(image["width"])) / int(str(image["height"])), caption)


def _paragraph(kind: str, part: Tag) -> str:
    return f'<p class="{kind}">{part.decode_contents()}</p>'


def _results(notebook: NotebookNode) -> Excerpt:
    """Group a paper's figures and tables by their verdicts."""
    titles = defaultdict(list)
    for cell in notebook.cells:
        for verdict in notebooks.records(cell, "verdict"):
            if re.match(r"(Figure|Table) \w", verdict["title"]):
                titles[verdict["outcome"]].append(verdict["title"].split(":")[0].split())
    if not titles:
        raise ValueError("that notebook has no stored verdict on a figure or a table")
    rows = []
    for outcome in sorted(titles, key=lambda outcome: ("differs" in outcome, outcome)):
        lists = []
        for kind in ("Figure", "Table"):
            numbers = {title[1] for title in titles[outcome] if title[0] == kind}
            if ordered := sorted(numbers, key=lambda number: (len(number), number)):
                lists.append(f"{kind}{'s' * (len(ordered) > 1)} {', '.join(ordered)}")
        rows.append(f"<tr><td>{badge(outcome)}</td><td>{html.escape('; '.join(lists))}</td></tr>")
    return Excerpt(f'<table class="results">{"".join(rows)}</table>')


def _exercises(notebook: NotebookNode, numbers: str) -> Excerpt:
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    titles = dict(re.findall(r"^#+ Exercise (\d+)[:.] (.+)", prose, flags=re.M))
    if missing := [number for number in numbers.split() if number not in titles]:
        raise ValueError(f"that notebook has no Exercise {missing[0]}")
    items = (
        f"<li><strong>Exercise {number}:</strong> {markup(titles[number])}</li>"
        for number in numbers.split() or titles
    )
    return Excerpt(f"<ul>{''.join(items)}</ul>")
