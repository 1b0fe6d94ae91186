"""Legends that stand under a figure, where they can cover no curve."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from powerlaw_q.checks import whole
from powerlaw_q.display.canvas import DRAWING
from powerlaw_q.display.labels import directly_labelled

_LEGEND = {"frameon": False, "fontsize": 10, "handlelength": 2.2, "columnspacing": 1.4}
_LEGEND_ROW_INCHES = 0.23


def legend(where: Figure | Axes, *, title: str | None = None, ncols: int | None = None) -> None:
    """Put a legend under a figure or one of its panels, where it can cover no curve.

    `show` and `explore` do this for a figure that has labelled curves and no legend. Call it
    yourself to give a title, to choose the columns, or to merge the legends of unlike panels.

    Parameters
    ----------
    where : Figure or Axes
        A figure gets one legend, with each label of its panels once.
    title : str, optional
    ncols : int, optional
        By default, as many as fit.

    Examples
    --------
    >>> from powerlaw_q.display import legend, new_figure
    >>> fig, ax = new_figure()
    >>> _ = ax.plot([0, 1], [0, 1], label="1.5")
    >>> legend(fig, title="tail index")
    >>> len(fig.legends)
    1
    """
    with DRAWING:
        _place_legend(where, title, ncols)


def _place_legend(where: Figure | Axes, title: str | None, ncols: int | None) -> None:
    fig: Any = where if isinstance(where, Figure) else where.figure
    room = fig.bbox.width
    place: dict[str, Any]
    if isinstance(where, Figure) or len(_panels(fig)) == 1:
        owner, entries, place = fig, _entries(fig.axes), {"loc": "outside lower center"}
    else:
        owner, entries = where, _entries(_with_twins(where))
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.9}
        room *= where.get_position().width
    if not entries:
        raise ValueError("there is nothing to put in a legend: give the curves a label")
    style = {"handles": list(entries.values()), "labels": list(entries), **_LEGEND, **place}
    if ncols is None:
        trial = owner.legend(**style)
        fitting = max(1, int(room / (trial.get_window_extent().width + 0.1 * fig.dpi)))
        trial.remove()
        ncols = math.ceil(len(entries) / math.ceil(len(entries) / fitting))
    owner.legend(ncols=whole("ncols", ncols), title=title, **style)
    # The legends of a row of panels stand side by side, so they share the added height.
    lines = math.ceil(len(entries) / ncols) + bool(title)
    added = lines * _LEGEND_ROW_INCHES * room / fig.bbox.width
    fig.set_figheight(fig.get_figheight() + added)


def _with_twins(ax: Axes) -> list[Axes]:
    cell = ax.get_subplotspec()
    return [other for other in ax.figure.axes if other.get_subplotspec() == cell]


def _panels(fig: Figure) -> list[Axes]:
    return [ax for ax in fig.axes if ax.get_label() != "<colorbar>" and _with_twins(ax)[0] is ax]


def _entries(axes: list[Axes]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for ax in axes:
        beside = directly_labelled(ax)
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            if label not in beside:
                entries.setdefault(label, handle)
    return entries


def _legends(fig: Figure) -> set[Legend]:
    return {*fig.legends, *filter(None, (ax.get_legend() for ax in fig.axes))}


def add_missing_legends(fig: Figure) -> None:
    """Give a legend to whatever has a label that is not written beside it."""
    if _legends(fig):
        return
    labels = {ax: tuple(_entries(_with_twins(ax))) for ax in _panels(fig)}
    labelled = [ax for ax in labels if labels[ax]]
    if len({labels[ax] for ax in labelled}) == 1:
        legend(fig)
    else:
        for ax in labelled:
            legend(ax)


@contextmanager
def temporary_legends(fig: Figure) -> Iterator[None]:
    """Add the missing legends for one drawing. If they stayed, they would lack later curves."""
    height, own = fig.get_figheight(), _legends(fig)
    add_missing_legends(fig)
    try:
        yield
    finally:
        for added in _legends(fig) - own:
            added.remove()
        fig.set_figheight(height)
