"""Give tagged cells their anchors, and fill the pages that are made from the notebooks.

A Markdown page asks for generated content with one of the comments in `MARKERS`, alone on a line.
"""

import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

from powerlaw_q.display.verdicts import VERDICT
from tools import generated_pages, notebooks

MARKERS = {
    "<!-- front-page-figure -->": generated_pages.front_page_figure,
    "<!-- results -->": generated_pages.results,
    "<!-- errata -->": generated_pages.errata,
}

_RESULT_TAG = re.compile(r"[a-z]+-(fig|table)-\d+")
_SOLUTION_PROMPTS = {"code_prompt_show": "Solution in code", "code_prompt_hide": "Solution in code"}


def prepare_notebook(name: str, text: str) -> str:
    """Return a notebook's JSON with a label before each result and erratum."""
    notebook = nbformat.reads(text, as_version=4)
    errata = {id(cell): anchor for anchor, cell in notebooks.errata(name, notebook)}
    cells: list[nbformat.NotebookNode] = []
    labelled = set()
    for cell in notebook.cells:
        # Folded cells in a row would each show a "Show the code" button; give them one.
        if cells and _is_folded(cell) and _is_folded(cells[-1]) and not cells[-1].outputs:
            cell.source = f"{cells.pop().source}\n\n{cell.source}"
        labels = [t for t in notebooks.tags(cell) if _RESULT_TAG.fullmatch(t) and t not in labelled]
        labelled.update(labels)
        if id(cell) in errata:
            labels.append(errata[id(cell)])
        if labels:
            cells.append(new_markdown_cell("\n".join(f"({label})=" for label in labels)))
        if "solution" in notebooks.tags(cell):
            cell.metadata.setdefault("mystnb", _SOLUTION_PROMPTS)
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(VERDICT, None)  # Not for display; MyST would warn of it.
        cells.append(cell)
    notebook.cells = cells
    return nbformat.writes(notebook)


def _is_folded(cell: nbformat.NotebookNode) -> bool:
    return cell.cell_type == "code" and "hide-input" in notebooks.tags(cell)


def _on_source_read(app: Sphinx, docname: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(docname))
    if path.suffix == ".ipynb":
        source[0] = prepare_notebook(path.stem, source[0])
        return
    lines = source[0].split("\n")
    for number, line in enumerate(lines):
        if line in MARKERS:
            app.env.note_reread()
            try:
                lines[number] = MARKERS[line](Path(app.srcdir) / "book")
            except (ValueError, FileNotFoundError) as error:
                getLogger(__name__).warning(str(error), location=(docname, number + 1))
    source[0] = "\n".join(lines)


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Leave out Thebe, which the book does not use and whose script fails by loading twice."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}"
    ]


def _keep_colons(app: Sphinx, kind: str, name: str, _: Any, options: Any, lines: list[str]) -> None:
    """Stop Napoleon from reading what precedes a colon in a property's summary as its type."""
    if kind in ("property", "attribute", "data") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("source-read", _on_source_read)
    app.connect("html-page-context", _drop_thebe)
    app.connect("autodoc-process-docstring", _keep_colons, priority=400)
    # Sphinx cannot see maths in stored outputs, and would leave MathJax off such a page.
    app.set_html_assets_policy("always")
    return {"parallel_read_safe": True}
