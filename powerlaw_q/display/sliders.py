"""Figures with sliders: ipywidgets in Jupyter, plain HTML where there is no kernel."""

import html
import itertools
import json
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Iterable
from importlib import resources
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from powerlaw_q.display.figures import caption_html, image_html, render
from powerlaw_q.display.output import publish, words
from powerlaw_q.display.record import HEADING

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

_FRAME_DPI = 160
_MOST_FRAMES = 200

Position = tuple[int, ...]


class Slider:
    """One control of `explore`.

    Parameters
    ----------
    label : str
        Plain text, such as ``"load ρ"``. Greek letters may also be written in TeX.
    values : iterable
        The numbers or names at which the slider stops.
    start : optional
        One of `values`; by default the first.
    fmt : str or callable, optional
        A format specification, such as ``".0e"``, or a function from a value to its text.

    Examples
    --------
    >>> from powerlaw_q.display import Slider
    >>> Slider("load ρ", [0.5, 0.8, 0.95], start=0.8).texts
    ['0.5', '0.8', '0.95']
    """

    def __init__(
        self,
        label: str,
        values: Iterable[Any],
        start: Any = None,
        *,
        fmt: str | Callable[[Any], str] | None = None,
    ) -> None:
        self.label = _without_tex(words("label", label))
        self.values = list(values)
        self.texts = [_text(value, fmt) for value in self.values]
        if len(self.values) < 2 or len(set(self.texts)) < len(self.texts):
            raise ValueError(f"values must be two or more that read differently, got {self.texts}")
        matches = [i for i, value in enumerate(self.values) if start is None or _same(value, start)]
        if not matches:
            raise ValueError(f"start must be one of the values {self.texts}, got {start!r}")
        self.start_index = matches[0]


def explore(
    draw: Callable[..., Figure], /, *, alt: str, caption: str | None = None, **sliders: Slider
) -> None:
    """Show a figure that the reader moves with sliders.

    Every combination of values is drawn once, when the cell runs, so the sliders answer at once
    and later cells cannot disturb them. In Jupyter they are ipywidgets served by the kernel; in
    the book they are plain HTML. A frame costs about 0.2 s and 30 kB. Fix the axes' limits, so
    that the curves move and the axes do not.

    Parameters
    ----------
    draw : callable
        Takes one keyword argument for each slider and returns a new figure.
    alt : str
        What the picture shows, in plain words, for a reader who cannot see it.
    caption : str, optional
    **sliders : Slider
        Named after the arguments of `draw`.

    Examples
    --------
    >>> from powerlaw_q.display import Slider, explore, new_figure
    >>> def draw(rho):
    ...     fig, ax = new_figure(xlabel="$n$", ylabel="$P(N = n)$", ylim=(0, 0.5))
    ...     ax.plot([(1 - rho) * rho**n for n in range(20)])
    ...     return fig
    >>> load = Slider("load ρ", [0.5, 0.8])
    >>> explore(draw, alt="The M/M/1 queue length.", rho=load)  # doctest: +ELLIPSIS
    Figure record: The M/M/1 queue length.
    frame load ρ = 0.5
    ...
    frame load ρ = 0.8
    ...
    """
    alt = words("alt", alt)
    below = None if caption is None else caption_html("p", caption)
    controls = list(sliders.values())
    if not controls or not all(isinstance(control, Slider) for control in controls):
        raise TypeError("explore needs one or more sliders, each as name=Slider(label, values)")
    count = math.prod(len(control.values) for control in controls)
    if count > _MOST_FRAMES:
        raise ValueError(f"the sliders make {count} frames; use at most {_MOST_FRAMES}")

    pngs, images, records = {}, {}, [f"{HEADING}: {alt}"]
    for position in itertools.product(*(range(len(control.values)) for control in controls)):
        values = {name: sliders[name].values[i] for name, i in zip(sliders, position, strict=True)}
        fig = draw(**values)
        pngs[position], data = render(fig, _FRAME_DPI)
        images[position] = image_html(fig, pngs[position], alt)
        records += [f"frame {_setting(controls, position)}", data]

    start = tuple(control.start_index for control in controls)
    widget = _widget(controls, images, start)
    publish(
        {
            WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id},
            "text/html": _standalone(controls, pngs, images[start], start),
            "image/png": pngs[start],
            "text/plain": "\n".join(records),
        }
    )
    # The caption is an output of its own because JupyterLab typesets no maths inside a widget.
    if below:
        publish({"text/html": below, "text/plain": caption})


def _widget(controls: list[Slider], images: dict[Position, str], start: Position) -> Any:
    picture = ipywidgets.HTML(images[start])
    inputs = [
        ipywidgets.SelectionSlider(
            options=control.texts,
            index=control.start_index,
            description=control.label,
            style={"description_width": f"{max(len(c.label) for c in controls) + 1}ch"},
            layout={"width": "36em", "max_width": "95%"},
        )
        for control in controls
    ]

    def update(_: Any) -> None:
        picture.value = images[tuple(slider.index for slider in inputs)]

    for slider in inputs:
        slider.observe(update, "index")
    return ipywidgets.VBox([*inputs, picture])


def _standalone(
    controls: list[Slider], pngs: dict[Position, str], image: str, start: Position
) -> str:
    """Return the figure as HTML. Its controls stay hidden wherever its script may not run."""
    inputs = "".join(
        f"<label><span>{html.escape(control.label)}</span> "
        f'<input type="range" min="0" max="{len(control.values) - 1}" autocomplete="off" '
        f'value="{control.start_index}" aria-label="{html.escape(control.label)}" '
        f'data-texts="{html.escape(json.dumps(control.texts))}"> <span></span></label> '
        for control in controls
    )
    frames = [None if at == start else f"data:image/png;base64,{png}" for at, png in pngs.items()]
    script = resources.files(__package__).joinpath("sliders.js").read_text("utf-8").strip()
    return (
        '<figure class="pq-figure pq-explore">'
        f'<div class="pq-controls" style="display:none">{inputs}</div>'
        f'<p class="pq-still"><em>Shown at {html.escape(_setting(controls, start))}. '
        f"Run the notebook to move the sliders.</em></p>{image}"
        f"<script>{script}(document.currentScript.parentNode, {json.dumps(frames)})</script>"
        "</figure>"
    )


def _setting(controls: list[Slider], position: Position) -> str:
    return ", ".join(f"{c.label} = {c.texts[i]}" for c, i in zip(controls, position, strict=True))


def _text(value: Any, fmt: str | Callable[[Any], str] | None) -> str:
    if callable(fmt):
        return fmt(value)
    if fmt is None and isinstance(value, numbers.Real):
        fmt = "," if isinstance(value, numbers.Integral) else "g"
    return format(value, fmt or "")


def _same(value: Any, start: Any) -> bool:
    if isinstance(value, numbers.Real) and isinstance(start, numbers.Real):
        return math.isclose(value, start, rel_tol=1e-9)
    return bool(value == start)


def _without_tex(label: str) -> str:
    def letter(command: re.Match[str]) -> str:
        case = "CAPITAL" if command[1][0].isupper() else "SMALL"
        name = command[1].upper().replace("LAMBDA", "LAMDA")  # Unicode's spelling
        try:
            return unicodedata.lookup(f"GREEK {case} LETTER {name}")
        except KeyError:
            raise ValueError(f"label must be plain text or Greek letters, got {label!r}") from None

    return re.sub(r"\\([A-Za-z]+)", letter, label).replace("$", "")
