"""Find the book's notebooks, and read the results and errata that their cells carry."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
BOOK = ROOT / "book"

# In reading order: the authors, and how many figures and tables the paper has.
PAPERS = {
    "roughan": ("Roughan, Veitch and Rumsewicz", 4, 2),
    "heyman": ("Heyman", 12, 2),
    "argibay": ("Argibay-Losada and others", 4, 0),
    "greiner": ("Greiner, Jobmann and Lipsky", 20, 0),
}


def find(folder: Path = BOOK) -> list[Path]:
    """Return the notebooks under `folder`, without Jupyter's checkpoints."""
    return sorted(p for p in folder.rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts)


def read(path: Path) -> NotebookNode:
    """Read a notebook."""
    return nbformat.read(path, as_version=4)


def write(notebook: NotebookNode, path: Path) -> None:
    """Write a notebook, with the same bytes on every platform."""
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def tags(cell: NotebookNode) -> list[str]:
    """Return a cell's tags."""
    return cell.metadata.get("tags", [])


def tagged(notebook: NotebookNode, tag: str) -> list[NotebookNode]:
    """Return the cells that have `tag`."""
    return [cell for cell in notebook.cells if tag in tags(cell)]


def outputs(cell: NotebookNode, mime_type: str) -> list[Any]:
    """Return those of a cell's stored outputs that come in one format."""
    bundles = [output.get("data", {}) for output in cell.get("outputs", [])]
    return [bundle[mime_type] for bundle in bundles if mime_type in bundle]


def results(paper: str) -> Iterator[tuple[str, str]]:
    """Yield the tag and the name of each figure and table of a paper."""
    _, figures, tables = PAPERS[paper]
    yield from ((f"{paper}-fig-{n}", f"Figure {n}") for n in range(1, figures + 1))
    yield from ((f"{paper}-table-{n}", f"Table {n}") for n in range(1, tables + 1))


def errata(name: str, notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Yield the anchor and the cell of each erratum in the notebook called `name`."""
    for number, cell in enumerate(tagged(notebook, "erratum"), 1):
        yield f"{name.replace('_', '-')}-erratum-{number}", cell
