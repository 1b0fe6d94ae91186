"""The parts of the book that are made from the notebooks' stored outputs, as Markdown."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from powerlaw_q.display.verdicts import VERDICT
from tools import notebooks

_VERDICTS = {
    "reproduced": ("pq-agrees", "✓"),
    "checked": ("pq-agrees", "✓"),
    "differs in part": ("pq-differs", "≠"),
    "differs": ("pq-differs", "≠"),
}
_ERRATUM_FIELDS = ("where", "printed", "corrected", "effect")


def front_page_figure(book: Path) -> str:
    """Return the outputs of the primer's cell tagged ``front-page``."""
    cells = notebooks.tagged(notebooks.read(book / "primer.ipynb"), "front-page")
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
            records = _records(notebook, tag, name)
            verdict = _verdict(records)
            tally[verdict] += 1
            evidence = _cell(_evidence(name, records))
            rows.append(f"| [{name}](#{tag}) | {_badge(verdict)} | {evidence} |")
        table = "\n".join(["| Result | Verdict | Evidence |", "|---|---|---|", *rows])
        sections.append(f"## {notebooks.PAPERS[paper][0]}\n\n{_box('pq-results', table)}")
    counts = " · ".join(_badge(v, f": {tally[v]}") for v in _VERDICTS if tally[v])
    return "\n\n".join([f"**{tally.total()} figures and tables.** {counts}", *sections])


def errata(book: Path) -> str:
    """Return each paper's errors, as printed and as corrected."""
    sections = []
    for paper, notebook in _papers(book):
        entries = [_erratum(*entry) for entry in notebooks.errata(paper, notebook)]
        sections += [f"## {notebooks.PAPERS[paper][0]}", *(entries or ["We found no error."])]
    return "\n\n".join(sections)


def _papers(book: Path) -> Iterator[tuple[str, NotebookNode]]:
    for paper in notebooks.PAPERS:
        path = book / "papers" / f"{paper}.ipynb"
        if path.exists():
            yield paper, notebooks.read(path)


def _records(notebook: NotebookNode, tag: str, name: str) -> list[dict[str, Any]]:
    """Return the comparisons and checks that bear on one result."""
    cells = notebooks.tagged(notebook, tag)
    records = [record for cell in cells for record in notebooks.outputs(cell, VERDICT)]
    if not records:
        raise ValueError(f"no cell tagged {tag} has a stored output of compare or check")

    # A cell may show several results: leave out what is titled as being about another alone.
    def about_another(title: str) -> bool:
        named = re.findall(r"(?:Figure|Table) \d+", title)
        return len(named) == 1 and named != [name] and title.startswith(named[0])

    return [record for record in records if not about_another(record["title"])] or records


def _verdict(records: list[dict[str, Any]]) -> str:
    reproduced, differing = (sum(r.get(k, 0) for r in records) for k in ("reproduced", "differing"))
    if differing:
        return "differs in part" if reproduced else "differs"
    return "reproduced" if reproduced else "checked"


def _evidence(name: str, records: list[dict[str, Any]]) -> str:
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
    return "<br>".join(lines)


def _erratum(anchor: str, cell: NotebookNode) -> str:
    entry = cell.metadata.get("erratum", {})
    if missing := [field for field in _ERRATUM_FIELDS if not entry.get(field)]:
        raise ValueError(f"the metadata of {anchor} lacks {', '.join(missing)}")
    where, printed, corrected, effect = (" ".join(entry[f].split()) for f in _ERRATUM_FIELDS)
    doubt = " *This may be a fault of our copy, not of the paper.*" if entry.get("copy") else ""
    return _box(
        "pq-erratum",
        f"**{where}** · [see the evidence](#{anchor})\n\n"
        f"Printed\n: {printed}\n\nCorrected\n: {corrected}\n\nEffect\n: {effect}{doubt}",
    )


def _badge(verdict: str, suffix: str = "") -> str:
    style, mark = _VERDICTS[verdict]
    return f'<span class="pq-verdict {style}">{mark} {verdict}{suffix}</span>'


def _box(style: str, markdown: str) -> str:
    return f"````{{container}} {style}\n{markdown}\n````"


def _cell(text: str) -> str:
    return text.replace("|", r"\|")
