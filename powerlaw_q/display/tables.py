"""Plain tables."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

from powerlaw_q.display.output import markup, publish, words


def table(
    header: Sequence[str],
    rows: Iterable[Iterable[Any]],
    *,
    caption: str | None = None,
    fmt: str | Sequence[str] = ".4g",
) -> None:
    """Show a table.

    Parameters
    ----------
    header : sequence of str
        The columns' names.
    rows : iterable of iterables
        Text or numbers; None leaves a cell empty.
    caption : str, optional
        Shown above the table.
    fmt : str or sequence of str
        The format of floats, or a format for the numbers of each column.

    Examples
    --------
    >>> from powerlaw_q.display import table
    >>> table(["load", "mean wait"], [(rho, rho / (1 - rho)) for rho in (0.5, 0.7)])
    load | mean wait
    0.5 | 1
    0.7 | 2.333
    """
    formats = [fmt] * len(header) if isinstance(fmt, str) else list(fmt)
    values = [list(row) for row in rows]
    for name, row in [("fmt", formats), *(("a row", row) for row in values)]:
        if len(row) != len(header):
            raise ValueError(f"{name} has {len(row)} entries for {len(header)} columns: {row}")
    texts = [
        [_cell(value, spec, isinstance(fmt, str)) for value, spec in zip(row, formats, strict=True)]
        for row in values
    ]
    numeric = [any(isinstance(row[i], numbers.Real) for row in values) for i in range(len(header))]
    caption = None if caption is None else words("caption", caption)
    names = [str(name) for name in header]
    cells = [[markup(text) for text in row] for row in texts]
    publish(
        {
            "text/html": table_html(caption, names, cells, numeric),
            "text/plain": table_text(caption, [names, *texts]),
        }
    )


def table_html(
    title: str | None,
    header: list[str],
    cells: list[list[str]],
    numeric: list[bool],
    foot: str = "",
) -> str:
    """Lay out `cells`, which are HTML already, with the `numeric` columns set to the right."""

    def line(tag: str, row: list[str]) -> str:
        kinds = [("number", "right") if right else ("text", "left") for right in numeric]
        return "".join(
            f'<{tag} class="pq-{kind}" style="text-align:{side}">{cell}</{tag}>'
            for cell, (kind, side) in zip(row, kinds, strict=True)
        )

    head = line("th", [markup(name) for name in header])
    body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in cells)
    above = f'<p class="pq-title">{markup(title)}</p>' if title else ""
    return (
        f'<div class="pq-table">{above}<div class="pq-scroll"><table style="margin-left:0">\n'
        f"<thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table></div>{foot}</div>"
    )


def table_text(title: str | None, rows: list[list[str]]) -> str:
    """Lay out a table as plain text."""
    return "\n".join(([title] if title else []) + [" | ".join(row) for row in rows])


def _cell(value: Any, spec: str, floats_only: bool) -> str:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return "" if value is None else str(value)
    if isinstance(value, numbers.Integral):
        return format(value, "," if floats_only else spec)
    return format(float(value), spec)
