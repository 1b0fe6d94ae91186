"""The book's one style of figure."""

import html
import math
from typing import Any

from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from powerlaw_q.checks import positive, whole
from powerlaw_q.display.canvas import Canvas, to_png
from powerlaw_q.display.output import markup, publish, words
from powerlaw_q.display.record import HEADING, record

#: Colour-blind safe colours, after Okabe and Ito: blue, vermilion, green, pink, orange, sky blue,
#: black and grey. Use these, not matplotlib's "C0", "C1", ...
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#222222", "#888888")

#: Eight line styles that can be told apart without colour.
DASHES = (
    "-",
    (0, (5, 2)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (1, 1.2)),
    (0, (9, 2)),
    (0, (5, 1.2, 1, 1.2, 1, 1.2)),
    (0, (2.5, 1.5)),
    (0, (9, 1.5, 2.5, 1.5)),
)

_SCREEN_DPI = 104
_STILL_DPI = 2 * _SCREEN_DPI
_LEGEND = {"frameon": False, "fontsize": 9.5, "handlelength": 2.4, "columnspacing": 1.4}
_LEGEND_ROW_INCHES = 0.22


def new_figure(
    *,
    panels: int | None = None,
    ncols: int | None = None,
    nrows: int | None = None,
    width: float | None = None,
    height: float | None = None,
    sharex: bool = False,
    sharey: bool = False,
    dashes: bool = False,
    **settings: Any,
) -> tuple[Figure, Any]:
    """Start a figure in the book's style, without touching pyplot or its settings.

    Parameters
    ----------
    panels, ncols, nrows : int, optional
        The number of panels and their grid. `panels` alone gives rows of two, or one of three.
    width, height : float, optional
        Size in inches, without the legend. The default suits the book's column.
    sharex, sharey : bool
        Whether the panels share an axis.
    dashes : bool
        Give every line its own dashes. By default the first four are solid.
    **settings
        Anything that ``Axes.set`` takes: ``xlabel``, ``ylabel``, ``xscale``, ``yscale``, ``xlim``,
        ``ylim``, ``title``. A *list* gives one value to each panel, so write limits as tuples.

    Returns
    -------
    fig : matplotlib.figure.Figure
    ax : matplotlib.axes.Axes, or a flat array of them if there are several panels

    Examples
    --------
    >>> from powerlaw_q.display import new_figure
    >>> fig, (left, right) = new_figure(panels=2, xlabel="$x$", yscale=["linear", "log"])
    >>> left.get_yscale(), right.get_yscale()
    ('linear', 'log')
    """
    panels, nrows, ncols = _grid(panels, nrows, ncols)
    width = positive("width", (6.4 if ncols == 1 else 7.4) if width is None else width)
    row_height = 3.5 if panels == 1 else 3.1 if nrows == 1 and ncols == 2 else 2.6
    height = positive("height", row_height * nrows if height is None else height)
    fig = Figure(figsize=(width, height), facecolor="white", layout="constrained")
    Canvas(fig)
    grid = fig.subplots(nrows, ncols, sharex=sharex, sharey=sharey, squeeze=False).ravel()
    for spare in grid[panels:]:
        spare.remove()
    for name, value in settings.items():
        if isinstance(value, list) and len(value) != panels:
            raise ValueError(
                f"{name} is a list of {len(value)} for {panels} panel(s): "
                "a list gives one value to each panel, a tuple goes whole to all"
            )
    # Limits come last, since setting a scale may move them.
    names = sorted(settings, key=lambda name: not name.endswith("scale"))
    for index, ax in enumerate(grid[:panels]):
        _style(ax, dashes)
        for name in names:
            value = settings[name]
            ax.set(**{name: value[index] if isinstance(value, list) else value})
        if sharey and index % ncols and not isinstance(settings.get("ylabel"), list):
            ax.set_ylabel("")
        if sharex and index + ncols < panels and not isinstance(settings.get("xlabel"), list):
            ax.set_xlabel("")
    return fig, grid[0] if panels == 1 else grid[:panels]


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


def show(fig: Figure, *, alt: str, caption: str | None = None) -> None:
    """Show a figure, with a record of its data that the notebook tests compare.

    Only what lies within the axes' limits is recorded. A curve that shows round-off or timings
    differs between machines: cut it off with ``ylim``, or plot it with ``gid="unrecorded"``.

    Parameters
    ----------
    fig : matplotlib.figure.Figure
    alt : str
        What the picture shows, in plain words, for a reader who cannot see it.
    caption : str, optional
        Shown under the figure.

    Examples
    --------
    >>> from powerlaw_q.display import new_figure, show
    >>> fig, ax = new_figure(xlabel="load", ylabel="mean wait")
    >>> _ = ax.plot([0.2, 0.5, 0.8], [0.25, 1, 4], label="M/M/1")
    >>> show(fig, alt="The mean wait climbs with the load.")  # doctest: +ELLIPSIS
    Figure record: The mean wait climbs with the load.
    panel load | mean wait
     view linear linear ...
     line 'M/M/1' n=6 ...
    """
    alt = words("alt", alt)
    below = "" if caption is None else caption_html("figcaption", caption)
    png, data = render(fig, _STILL_DPI)
    publish(
        {
            "text/html": f'<figure class="pq-figure">{image_html(fig, png, alt)}{below}</figure>',
            "image/png": png,
            "text/plain": f"{HEADING}: {alt}\n{data}",
        }
    )


def render(fig: Figure, dpi: int) -> tuple[str, str]:
    """Finish a figure, and return its picture as a base64 PNG and the record of its data."""
    if not isinstance(fig, Figure):
        raise TypeError(f"expected the figure that new_figure returns first, got {fig!r}")
    Canvas(fig)
    fig.set_dpi(dpi)
    _add_missing_legends(fig)
    for ax in fig.axes:
        ax.title.set_fontsize(10.5)
        _thin_ticks(ax)
    return to_png(fig), record(fig)


def image_html(fig: Figure, png: str, alt: str) -> str:
    """Return the HTML image of a rendered figure."""
    return (
        f'<img src="data:image/png;base64,{png}" alt="{html.escape(alt)}" '
        f'width="{round(fig.get_figwidth() * _SCREEN_DPI)}" style="max-width:100%;height:auto">'
    )


def caption_html(tag: str, caption: str) -> str:
    """Return a caption as the HTML element `tag`."""
    return f'<{tag} class="pq-caption">{markup(words("caption", caption))}</{tag}>'


def _grid(panels: int | None, nrows: int | None, ncols: int | None) -> tuple[int, int, int]:
    given = {"panels": panels, "nrows": nrows, "ncols": ncols}
    panels, nrows, ncols = (0 if n is None else whole(name, n) for name, n in given.items())
    panels = panels or (nrows or 1) * (ncols or 1)
    ncols = ncols or (math.ceil(panels / nrows) if nrows else panels if panels <= 3 else 2)
    nrows = nrows or math.ceil(panels / ncols)
    if panels > nrows * ncols:
        raise ValueError(f"{panels} panels do not fit in {nrows} row(s) of {ncols}")
    return panels, nrows, ncols


def _style(ax: Axes, dashes: bool) -> None:
    styles = DASHES if dashes else ("-",) * 4 + DASHES[1:5]
    ax.set_prop_cycle(cycler(color=COLOURS, linestyle=styles))
    ax.set_facecolor("white")
    ax.set_axisbelow(True)
    ax.grid(color="#e6e6e6", linewidth=0.7)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color("#666666")
    ax.tick_params(which="both", color="#666666", labelcolor="#222222", labelsize=9.5)


def _thin_ticks(ax: Axes) -> None:
    """Drop the minor ticks of a long logarithmic axis: they blur together and are slow to draw."""
    for axis, limits in (ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim()):
        if axis.get_scale() == "log" and max(limits) > 2e4 * min(limits):
            axis.set_minor_locator(NullLocator())


def _with_twins(ax: Axes) -> list[Axes]:
    cell = ax.get_subplotspec()
    return [other for other in ax.figure.axes if other.get_subplotspec() == cell]


def _panels(fig: Figure) -> list[Axes]:
    return [ax for ax in fig.axes if ax.get_label() != "<colorbar>" and _with_twins(ax)[0] is ax]


def _entries(axes: list[Axes]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for ax in axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    return entries


def _add_missing_legends(fig: Figure) -> None:
    if fig.legends or any(ax.get_legend() for ax in fig.axes):
        return
    labels = {ax: tuple(_entries(_with_twins(ax))) for ax in _panels(fig)}
    labelled = [ax for ax in labels if labels[ax]]
    if len({labels[ax] for ax in labelled}) == 1:
        legend(fig)
    else:
        for ax in labelled:
            legend(ax)
