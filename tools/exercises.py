"""Give a notebook's exercises other numbers."""

import hashlib

from nbformat import NotebookNode

from tools import notebooks


def vary(notebook: NotebookNode, variant: int) -> None:
    """Rewrite each ``given`` cell with values from its ``variants``, never the book's own set."""
    for cell in notebooks.tagged(notebook, "given"):
        own = notebooks.literals(cell)
        choices = cell.metadata.get("variants", {})
        sets: list[dict] = [{}]
        for name in sorted(choices):
            sets = [{**values, name: value} for values in sets for value in choices[name]]
        sets = [values for values in sets if own | values != own]
        if not sets:
            raise ValueError(f"this cell's metadata lists no other variants:\n{cell.source}")
        # Shuffled by a hash, which no version of Python changes; neighbouring variants differ.
        sets.sort(key=lambda values: hashlib.sha256(f"{values} {own}".encode()).digest())
        notebooks.assign(cell, sets[variant % len(sets)])
