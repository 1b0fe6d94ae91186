"""The parts of the book that are made from the notebooks' stored outputs, as Markdown."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from powerlaw_q.display.folds import VERDICTS, badge
from tools import notebooks, page_cells

_ERRATUM_FIELDS = ("where", "printed", "corrected", "effect")


def front_page_figure(book: Path) -> str:
    """Return the outputs of the primer's cell tagged ``front-page``."""
    cells = notebooks.tagged(notebooks.read(book / "primer.ipynb"), "front-page")
    for cell in cells:
        page_cells.make_still(cell)
    parts = [part for cell in cells for part in notebooks.outputs(cell, "text/html")]
    if len(cells) != 1 or not parts:
        raise ValueError("the primer needs one cell tagged front-page, with a stored figure")
    return '```{raw} html\n<div class="pq-front">' + "".join(parts) + "</div>\n```"


def results(book: Path) -> str:
    """Return a table for each paper, with the verdict on each of its figures and tables."""
    sections, tally = [], Counter[str]()
    for paper, notebook in _papers(book):
        rows = []
        for tag, name in notebooks.results(paper):
            fold = _verdict(notebook, tag, name)
            tally[fold["outcome"]] += 1
            evidence = _cell(_evidence(name, fold))
            rows.append(f"| [{name}](#{tag}) | {badge(fold['outcome'])} | {evidence} |")
        table = "\n".join(["| Result | Verdict | Evidence |", "|---|---|---|", *rows])
        sections.append(f"## {notebooks.PAPERS[paper][0]}\n\n{_box('pq-results', table)}")
    counts = " · ".join(badge(v, f": {tally[v]}") for v in VERDICTS if tally[v])
    return "\n\n".join([f"**{tally.total()} figures and tables.** {counts}", *sections])


def errata(book: Path) -> str:
    """Return each paper's errors, as printed and as corrected."""
    sections = []
    for paper, notebook in _papers(book):
        entries = [
            _erratum(anchor, entry) for anchor, _, entry in notebooks.errata(paper, notebook)
        ]
        sections += [f"## {notebooks.PAPERS[paper][0]}", *(entries or ["We found no error."])]
    return "\n\n".join(sections)


def _papers(book: Path) -> Iterator[tuple[str, NotebookNode]]:
    for paper in notebooks.PAPERS:
        path = book / "papers" / f"{paper}.ipynb"
        if path.exists():
            yield paper, notebooks.read(path)


def _verdict(notebook: NotebookNode, tag: str, name: str) -> dict[str, Any]:
    """Return the fold that holds the verdict on one result."""
    cells = notebooks.tagged(notebook, tag)
    folds = [fold for cell in cells for fold in notebooks.records(cell, "verdict")]
    folds = [fold for fold in folds if fold["title"].partition(":")[0] == name]
    if len(folds) != 1:
        raise ValueError(
            f"the cell tagged {tag} must store one verdict titled {name}, but has {len(folds)}. "
            "If the notebook was saved without its outputs or with other numbers, put the "
            "paper's numbers back and run make rerun"
        )
    return folds[0]


def _evidence(name: str, fold: dict[str, Any]) -> str:
    records = fold["records"]
    checks = [record for record in records if record["kind"] == "check"]
    lines = []
    for record in records:
        if record["kind"] == "comparison":
            title = record["title"].removeprefix(f"{name}: ").rstrip(".")
            count = f"{record['reproduced']} of {record['reproduced'] + record['differing']}"
            lines.append(f"{title[0].upper()}{title[1:]}: {count} reproduced.")
            lines += [f"<small>≠ {reason}</small>" for reason in record["reasons"]]
    if not lines:
        lines = [f"{check['title']}: {check['outcome']}." for check in checks]
    elif checks:
        count = "1 further check" if len(checks) == 1 else f"{len(checks)} further checks"
        lines.append(f"<small>✓ {count} of our values.</small>")
    if fold["choice"]:
        lines.append(f"<small>**Our choice.** {fold['choice']}</small>")
    return "<br>".join(lines)


def _erratum(anchor: str, entry: dict[str, Any]) -> str:
    if missing := [field for field in _ERRATUM_FIELDS if not entry.get(field)]:
        raise ValueError(f"the metadata of {anchor} lacks {', '.join(missing)}")
    where, printed, corrected, effect = (" ".join(entry[f].split()) for f in _ERRATUM_FIELDS)
    doubt = " *This may be a fault of our copy, not of the paper.*" if entry.get("copy") else ""
    return _box(
        "pq-erratum",
        f"**{where}** · [see the evidence](#{anchor})\n\n"
        f"Printed\n: {printed}\n\nCorrected\n: {corrected}\n\nEffect\n: {effect}{doubt}",
    )


def _box(style: str, markdown: str) -> str:
    return f"````{{container}} {style}\n{markdown}\n````"


def _cell(text: str) -> str:
    return text.replace("|", r"\|")
