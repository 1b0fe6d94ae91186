"""Turn a notebook, as JupyterLab wants it, into the cells from which its page is made."""

import re
from collections import defaultdict

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from powerlaw_q.display.live import LIVE
from powerlaw_q.display.verdicts import VERDICT
from tools import links, notebooks

_RESULT_TAG = re.compile(r"[a-z]+-(fig|table)-\d+")
_SOLUTION_PROMPTS = {"code_prompt_show": "Solution in code", "code_prompt_hide": "Solution in code"}


def prepare_notebook(name: str, text: str) -> str:
    """Return a notebook's JSON with the book's links, and a label at each result and erratum."""
    notebook = nbformat.reads(text, as_version=4)
    errata = defaultdict(list)
    for anchor, cell, _ in notebooks.errata(name, notebook):
        errata[id(cell)].append(anchor)
    cells: list[NotebookNode] = []
    labelled = set()
    for cell in notebook.cells:
        if "remove-cell" in notebooks.tags(cell):
            continue
        # Folded cells in a row would each show a "Show the code" button; give them one.
        if cells and _is_folded(cell) and _is_folded(cells[-1]) and not cells[-1].outputs:
            cell.source = f"{cells.pop().source}\n\n{cell.source}"
        labels = [t for t in notebooks.tags(cell) if _RESULT_TAG.fullmatch(t) and t not in labelled]
        labelled.update(labels)
        if labels := labels + errata[id(cell)]:
            cells.append(new_markdown_cell("\n".join(f"({label})=" for label in labels)))
        if cell.cell_type == "markdown":
            cell.source = links.for_the_book(cell.source)
        if "solution" in notebooks.tags(cell):
            cell.metadata.setdefault("mystnb", _SOLUTION_PROMPTS)
        make_still(cell)
        for output in cell.get("outputs", []):
            _for_the_page(output.get("data", {}))
        cells.append(cell)
    notebook.cells = cells
    return nbformat.writes(notebook)


def lacks_frames(notebook: NotebookNode) -> bool:
    """Say whether a notebook was saved from a live session, or with a slider figure not run."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    pages = (notebooks.outputs(c, "text/html") for c in code if re.search(r"\bexplore\(", c.source))
    return not all(any("pq-explore" in part for part in page) for page in pages)


def make_still(cell: NotebookNode) -> None:
    """Drop the controls of a figure that was saved live, which a page could not work."""
    if cell.cell_type == "code":
        controls = {"part": "controls"}
        cell.outputs = [out for out in cell.outputs if out.get("data", {}).get(LIVE) != controls]


def _for_the_page(bundle: dict) -> None:
    bundle.pop(LIVE, None)  # Neither is for display, and MyST would warn of them.
    if bundle.pop(VERDICT, {}).get("kind") == "solution":
        # The page folds the whole cell, and one fold is enough.
        bundle["text/html"] = bundle["text/html"].replace("<details", "<details open", 1)


def _is_folded(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and "hide-input" in notebooks.tags(cell)
