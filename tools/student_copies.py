"""Write the notebooks without their solutions: ``python -m tools.student_copies [FOLDER]``."""

import argparse
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from tools import notebooks


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """Return `notebook` with one empty cell in place of each run of solution cells."""
    cells, in_solution = [], False
    for cell in notebook.cells:
        is_solution = "solution" in notebooks.tags(cell)
        if not is_solution:
            cells.append(cell)
        elif not in_solution:
            cells.append(new_code_cell("# Your answer", id=cell.id))
        in_solution = is_solution
    return NotebookNode({**notebook, "cells": cells})


def main(arguments: list[str] | None = None) -> None:
    """Write a copy of every notebook, in the book's folders so that their links still work."""
    parser = argparse.ArgumentParser(
        prog="python -m tools.student_copies",
        description="Write the book's notebooks with their solutions removed.",
    )
    default = notebooks.ROOT / "_build" / "students"
    parser.add_argument("folder", nargs="?", type=Path, default=default, help="(_build/students)")
    folder = parser.parse_args(arguments).folder.resolve()
    if folder.is_relative_to(notebooks.BOOK):
        parser.error(f"{folder} is inside the book: the copies would mix with the originals")
    if folder.is_file():
        parser.error(f"{folder} is a file, not a folder")
    paths = notebooks.find(notebooks.BOOK)
    for path in paths:
        copy = folder / path.relative_to(notebooks.BOOK)
        copy.parent.mkdir(parents=True, exist_ok=True)
        notebooks.write(without_solutions(notebooks.read(path)), copy)
    print(f"Wrote {len(paths)} notebooks without solutions to {folder}")


if __name__ == "__main__":
    main()
