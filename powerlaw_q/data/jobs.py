"""From a table to the sizes of its jobs and their times, which are kept or skipped together."""

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.data import summaries
from powerlaw_q.data.options import Options
from powerlaw_q.data.table import Column, Table
from powerlaw_q.data.timestamps import joined, to_seconds
from powerlaw_q.data.units import is_amount, to_amounts


def samples(table: Table, options: Options) -> Array:
    """Return the amounts in a table of one column."""
    sizes, kept = _sizes(table, options)
    return sizes[kept]


def times_and_sizes(table: Table, options: Options) -> tuple[Array, Array]:
    """Return seconds and amounts from one or two columns of times, then one of sizes."""
    sizes, kept = _sizes(table, options)
    table.columns[-1].refuse(kept & (sizes < 0), "is a negative size: empty the cell if unknown")
    parts = [column.only(kept) for column in table.columns[:-1]]
    times = joined(*parts) if len(parts) == 2 else parts[0]
    return to_seconds(times, options), sizes[kept]


def _sizes(table: Table, options: Options) -> tuple[Array, Array]:
    """Return the last column's amount in every row, and which rows are whole jobs."""
    column, notes = table.columns[-1], options.notes
    gaps = [each.missing() for each in table.columns]
    labels = summaries.find_labels(table)
    # Such a row may hold its label, or a remark, in our column.
    skipped = [
        at
        for at, label in labels.items()
        if label.at_end and label.alone and not is_amount(str(column.cells[at]))
    ]
    present = ~gaps[-1]
    present[skipped] = False
    if not present.any():
        raise ValueError(f"the column holds no numbers from {_where(column, [0])} on")
    sizes = np.full(present.size, np.nan)
    sizes[present] = to_amounts(column.only(present), options)

    skipped = sorted(skipped + summaries.confirm(labels, sizes))
    sizes[skipped] = np.nan
    incomplete = np.logical_or.reduce(gaps)
    incomplete[skipped] = False
    kept = ~incomplete
    kept[skipped] = False
    if not kept.any():
        raise ValueError("no row has both a time and a size")

    if count := int(incomplete.sum()):
        what = "empty, '-' or NA cell" if len(gaps) == 1 else "row"
        why = "" if len(gaps) == 1 else " with no time or no size"
        first = _where(column, [int(incomplete.argmax())])
        notes.append(
            f"skipped 1 {what}{why}, on {first}"
            if count == 1
            else f"skipped {count:,} {what}s{why}, the first on {first}"
        )
    if skipped:
        verb = "is the total or another summary" if len(skipped) == 1 else "are totals or summaries"
        was = "was" if len(skipped) == 1 else "were"
        notes.append(f"{_where(column, skipped)} {verb} of the other rows, and {was} skipped")
    if doubts := [at for at in summaries.doubtful(labels, sizes) if kept[at]]:
        verb = "was kept, but looks" if len(doubts) == 1 else "were kept, but each looks"
        notes.append(f"{_where(column, doubts)} {verb} like a total or summary: if so, remove it")
    if (step := summaries.job_step(table)) is not None:
        notes.append(
            f"{_where(column, [step])} is a job step. Steps repeat their jobs, and were kept: "
            "run sacct with -X to list each job once"
        )
    return sizes, kept


def _where(column: Column, positions: list[int]) -> str:
    shown = ", ".join(map(str, column.lines[positions[:5]]))
    more = f" and {len(positions) - 5:,} more" if len(positions) > 5 else ""
    return f"{column.place}{'s' if len(positions) > 1 else ''} {shown}{more}"
