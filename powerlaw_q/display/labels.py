"""Write each curve's label beside it, where it covers nothing."""

from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from scipy.spatial import KDTree

from powerlaw_q.checks import Array
from powerlaw_q.display.record import UNRECORDED

_wanted: WeakKeyDictionary[Axes, dict[str, float]] = WeakKeyDictionary()

_PLACES = 25
_SIDES = np.array([(0, 1), (1, 1), (1, 0), (-1, 1), (0, -1), (1, -1), (-1, -1), (-1, 0)])
_MOST_INK = 4000


def label_curves(where: Figure | Axes, *, at: Mapping[str, float] | None = None) -> None:
    """Have each line's label written beside it, in its colour, and not in a legend.

    The places are found when the figure is shown or saved, so they follow a slider's curves.
    Labelled bars and areas still get a legend.

    Parameters
    ----------
    where : Figure or Axes
    at : mapping, optional
        For any label, the value of x near which it should stand.

    Examples
    --------
    >>> from powerlaw_q.display import label_curves, new_figure
    >>> fig, ax = new_figure()
    >>> _ = ax.plot([0, 1], [0, 1], label="rising")
    >>> label_curves(ax, at={"rising": 0.8})
    """
    if not isinstance(where, Figure | Axes):
        raise TypeError(f"where must be a figure or one of its panels, got {where!r}")
    for ax in where.axes if isinstance(where, Figure) else [where]:
        _wanted[ax] = dict(at or {})


def directly_labelled(ax: Axes) -> dict[str, list[Line2D]]:
    """Return the lines of `ax` whose labels go beside them, by label."""
    groups: dict[str, list[Line2D]] = {}
    for line in ax.lines if ax in _wanted else []:
        label = str(line.get_label() or "_")
        if line.get_visible() and not label.startswith("_"):
            groups.setdefault(label, []).append(line)
    return groups


def place_labels(ax: Axes) -> list[Any]:
    """Write the labels of a panel whose layout is final, and return the texts."""
    point = ax.figure.dpi / 72
    ink: dict[Any, Array] = {line: _trace(line, ax.bbox, 2 * point) for line in ax.lines}
    for dots in ax.collections:
        if isinstance(dots, PathCollection):
            ink[dots] = _within(dots.get_offset_transform().transform(dots.get_offsets()), ax.bbox)
    everything = np.concatenate([np.empty((0, 2)), *ink.values()])
    taken = [np.array(text.get_window_extent().extents) for text in ax.texts]
    curves = {
        label: (lines[0], np.concatenate([ink[line] for line in lines]))
        for label, lines in directly_labelled(ax).items()
    }
    texts = []
    # A short curve has the fewest places to choose from, so it chooses first.
    for label, (line, own) in sorted(curves.items(), key=lambda item: len(item[1][1])):
        if not len(own):
            continue
        text = ax.text(0, 0, label, color=_legible(line.get_color()), ha="center", va="center")
        text.set(fontsize=10.5, gid=UNRECORDED, in_layout=False, transform=ax.transAxes)
        text.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.5})
        half = np.array(text.get_window_extent().size) / 2 + 1.5 * point
        anchors = own[np.linspace(0, len(own) - 1, _PLACES).astype(np.intp)].repeat(len(_SIDES), 0)
        sides = np.tile(_SIDES, (_PLACES, 1))
        centres = anchors + sides * (half + 2 * point / np.abs(sides).sum(1, keepdims=True) ** 2)
        others = [pixels for name, (_, pixels) in curves.items() if name != label]
        cost = _obstruction(centres, half, ax.bbox, everything, taken)
        cost += _ambiguity(centres, own, others, point)
        if label in _wanted[ax]:
            wish = ax.get_xaxis_transform().transform((_wanted[ax][label], 0))[0]
            cost += 30 * np.abs(anchors[:, 0] - wish) / ax.bbox.width
        else:
            cost += 0.5 * np.abs((anchors[:, 0] - ax.bbox.x0) / ax.bbox.width - 0.75)
        best = centres[np.argmin(cost + 0.05 * (sides[:, 1] < 0))]
        text.set_position(tuple(ax.transAxes.inverted().transform(best)))
        taken.append(np.concatenate([best - half, best + half]))
        texts.append(text)
    return texts


def _obstruction(centres: Array, half: Array, panel: Bbox, ink: Array, taken: list) -> Array:
    """Return a cost for leaving the panel, and for covering a curve or some text."""
    low, high = centres - half, centres + half
    outside = (np.maximum(panel.p0 - low, 0) + np.maximum(high - panel.p1, 0)).sum(axis=1)
    covered = KDTree(ink / half).query_ball_point(centres / half, 1, p=np.inf, return_length=True)
    cost = np.where(outside > 0, 100 + outside, 0) + np.where(covered, 8 + 0.1 * covered, 0)
    for box in taken:
        cost += 50 * np.all((low < box[2:]) & (high > box[:2]), axis=1)
    return cost


def _ambiguity(centres: Array, own: Array, others: list[Array], point: float) -> Array:
    """Return a cost for standing far from a label's own curve, or close to another."""
    near = KDTree(own).query(centres)[0]
    rivals = np.concatenate([np.full((1, 2), 1e9), *others])
    far = np.clip(KDTree(rivals).query(centres)[0], point, 60 * point)
    return 3 * near / far


def _trace(line: Line2D, panel: Bbox, step: float) -> Array:
    """Return pixels along the part of a line that is in view, about `step` apart."""
    if not line.get_visible():
        return np.empty((0, 2))
    pixels = line.get_transform().transform(line.get_path().vertices)
    if line.get_linestyle() != "None" and len(pixels) > 1:
        starts, moves = pixels[:-1], np.diff(pixels, axis=0)
        with np.errstate(invalid="ignore"):
            ends = np.clip(pixels, panel.p0 - panel.size, panel.p1 + panel.size)
            lengths = np.nan_to_num(np.hypot(*np.diff(ends, axis=0).T))
            along = np.append(0, np.cumsum(lengths))
            marks = np.arange(0, along[-1], max(step, along[-1] / _MOST_INK))
            index = np.searchsorted(along, marks, side="right") - 1
            share = (marks - along[index]) / lengths[index]
            pixels = starts[index] + share[:, None] * moves[index]
    pixels = _within(pixels, panel)
    return pixels[:: 1 + len(pixels) // _MOST_INK]


def _within(pixels: Any, panel: Bbox) -> Array:
    pixels = np.ma.filled(pixels, np.nan)
    return pixels[np.all((pixels >= panel.p0 - 1) & (pixels <= panel.p1 + 1), axis=1)]


def _legible(colour: Any) -> tuple[float, ...]:
    """Darken a pale colour until text in it can be read on white."""
    rgb = np.array(to_rgb(colour))
    luminance = rgb**2.2 @ [0.2126, 0.7152, 0.0722]
    return tuple(rgb * min(1, 0.2 / max(luminance, 1e-9)) ** (1 / 2.2))
