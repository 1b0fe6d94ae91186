"""Rows that are no jobs: totals, averages and the like, which would pass for samples."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from powerlaw_q.checks import Array
from powerlaw_q.data.table import Table, plain

_WORDS = {
    "total": "(sub|sous)?-?tota(l|ls|le|li|les|ux|al|lt)|sum|summa|summe|somme|somma|soma|suma|som"
    "|gesamt(summe|ergebnis)?|insgesamt|zwischensumme|ergebnis|all|overall|razem|celkem|összesen"
    "|yhteensä|i alt|toplam|σύνολο|итого?|всего|сумма|合計|合计|总计|總計|総計|小計|小计|합계|σ|∑",
    "mean": "average|avg|mean|mittel(wert)?|durchschnitt|moyenne|m[eé]dia|promedio|gemiddelde?"
    "|średnia|medel|среднее|平均值?|평균",
    "median": "m[eé]dian[ae]?|mediaan|медиана",
    "min": "min|minimum|m[ií]nimo|минимум|最小值?",
    "max": "max|maximum|m[aá]ximo|massimo|максимум|最大值?",
    "count": "count|anzahl|nombre|recuento|aantal|количество",
    "std": r"std|st(d|andard)?\.? ?dev(iation)?|standardabweichung|écart[- ]type",
    "other": r"p\d\d(\.?\d+)?|\d\d(\.\d+)?(%|th percentile)|variance",
}
_LABELS = {kind: re.compile(words.casefold()) for kind, words in _WORDS.items()}
_STATISTICS: dict[str, Callable[[Array], Iterable[float]]] = {
    "total": lambda x: [x.sum()],
    "mean": lambda x: [x.mean()],
    "median": lambda x: [np.median(x)],
    "min": lambda x: [x.min()],
    "max": lambda x: [x.max()],
    "count": lambda x: [x.size],
    "std": lambda x: [x.std(), x.std(ddof=min(1, x.size - 1))],
    "other": lambda x: [],
}
_ROWS_AT_EACH_END = 2000
_JOB_STEP = re.compile(r"\d+([_+]\d+)?\.(batch|extern|interactive|\d+)")


class Label(NamedTuple):
    text: str
    kind: str
    alone: bool  # "Total", but not "Total Recall"
    at_end: bool = False  # no row of data lies beyond it


def find_labels(table: Table) -> dict[int, Label]:
    """Return the label of each row that may be a summary, by the row's position."""
    if (row := table.row) is None:
        return {}

    def among(positions: Iterable[int]) -> dict[int, Label]:
        return {
            at: label
            for at in positions
            if (label := next(filter(None, map(_label, row(at))), None))
        }

    count = table.columns[0].cells.size
    ends = sorted({*range(count)[:_ROWS_AT_EACH_END], *range(count)[-_ROWS_AT_EACH_END:]})
    labels = among(ends)
    # A word that is on many rows is a name. Subtotals in a long file come with a total at an end.
    if (
        any(label.kind == "total" and label.alone for label in labels.values())
        and len(labels) < len(ends) / 2
    ):
        labels = among(range(count))
    for step, position in ((1, 0), (-1, count - 1)):
        while position in labels and len(labels) < count:
            labels[position] = labels[position]._replace(at_end=True)
            position += step
    return labels


@lru_cache(maxsize=2**12)
def _label(cell: str) -> Label | None:
    if len(cell) > 60 or cell[-1:].isdigit() and not re.search(r"[^\W\d]", cell):
        return None
    text = (cell.casefold() if cell.isascii() else plain(cell)).strip(" *_=:.()[]-")
    words = re.split(r"[\s:(]+", text)
    for kind, pattern in _LABELS.items():
        if pattern.fullmatch(text.removeprefix("grand ")):
            return Label(text, kind, True)
        if pattern.fullmatch(words[0]) or pattern.fullmatch(words[-1]):
            return Label(text, kind, False)
    return None


def confirm(labels: dict[int, Label], values: Array) -> list[int]:
    """Return the positions of the labelled rows whose `values` do summarise the others.

    A job may be called "total" and a user "max", so a label alone proves nothing. NaN is a gap.
    """
    labels = {at: label for at, label in labels.items() if not np.isnan(values[at])}
    inner = {label.text for label in labels.values() if not label.at_end}
    totals = {at: label for at, label in labels.items() if label.kind == "total"}
    at_ends = {at: label for at, label in labels.items() if label.at_end}
    statistics = {at: label for at, label in at_ends.items() if label.text not in inner}
    last = dict(list(at_ends.items())[-1:])
    for suspects in (labels, totals | statistics, statistics, totals, last):
        if suspects and _all_summarise(dict(sorted(suspects.items())), values):
            return sorted(suspects)
    return []


def _all_summarise(suspects: dict[int, Label], values: Array) -> bool:
    is_data = ~np.isnan(values)
    is_data[list(suspects)] = False
    data = values[is_data]
    if not data.size:
        return False
    # Each run of data lies between two summaries, which are about it or about all the data.
    cuts = np.cumsum(is_data)[list(suspects)].tolist()
    bounds = sorted({0, *cuts, data.size})
    neighbours = defaultdict(list)
    for start, stop in zip(bounds, bounds[1:], strict=False):
        neighbours[start].append(data[start:stop])
        neighbours[stop].append(data[start:stop])
    agreeing = Counter[str]()
    for (at, label), cut in zip(suspects.items(), cuts, strict=True):
        if any(_agrees(values[at], label.kind, part) for part in (*neighbours[cut], data)):
            agreeing[label.kind] += 1
        elif label.kind != "other" or not label.at_end:
            return False
    # A lone minimum, maximum or count agrees by chance too easily, unless the values are varied.
    weak = set(agreeing) <= {"min", "max", "count", "median"} and len(agreeing) < 2
    if weak and agreeing:
        return all(
            label.at_end and label.alone and np.sum(data == values[at]) <= 1
            for at, label in suspects.items()
        )
    return bool(agreeing) and values[list(suspects)].max() > 0


def _agrees(value: float, kind: str, data: Array) -> bool:
    # A report rounds its figures, and may have computed them from values with more digits.
    tolerance = 1e-9 if kind in ("min", "max", "count") else 0.02 if data.size > 1 else 1e-6
    return any(
        math.isclose(value, exact, rel_tol=tolerance)
        or (kind != "total" and value in (round(exact), round(exact, 1), round(exact, 2)))
        for exact in map(float, _STATISTICS[kind](data))
    )


def doubtful(labels: dict[int, Label], values: Array) -> list[int]:
    """Return the positions of rows that look like summaries, but are not proved to be."""
    uses = Counter(label.text for label in labels.values())
    found = [
        at
        for at, label in labels.items()
        if (label.at_end or label.kind == "total")
        and (label.alone or (label.at_end and label.kind == "total"))
        and (uses[label.text] == 1 or label.at_end and label.kind == "total")
        and not np.isnan(values[at])
    ]
    present = np.flatnonzero(~np.isnan(values))
    # Whatever its label, a row near an end that equals the sum of those on its other side.
    for order in (present, present[::-1]):
        ordered = values[order]
        for count in range(max(order.size - 4, 2), order.size):
            value = ordered[count]
            unlikely = count >= 5 or (value >= 1000 and value > 1.01 * ordered[:count].max())
            if value > 0 and unlikely and math.isclose(value, ordered[:count].sum(), rel_tol=1e-6):
                found.append(int(order[count]))
    return sorted(set(found))


def job_step(table: Table) -> int | None:
    """Return the position of the first step of a job, in the output of Slurm's sacct."""
    ids = [i for i, name in enumerate(table.names) if name.strip() in ("JobID", "JobIDRaw")]
    if ids and table.row:
        for position in range(table.columns[0].cells.size)[:_ROWS_AT_EACH_END]:
            if _JOB_STEP.fullmatch(table.row(position)[ids[0]].strip().rstrip("+")):
                return position
    return None
