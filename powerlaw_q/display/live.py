"""A figure that the kernel redraws as its ipywidgets sliders move."""

import html
import math
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from powerlaw_q.display import pyplot_link
from powerlaw_q.display.canvas import DRAWING
from powerlaw_q.display.figures import Picture
from powerlaw_q.display.output import Bundle, notice_html
from powerlaw_q.display.slider import Slider, is_logarithmic, is_numeric, is_whole, setting

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

#: Marks the two outputs of a live figure, with "controls" or "picture", for the book's build.
LIVE = "application/vnd.powerlaw-q.live+json"

_ASLEEP = "Run this cell to move the sliders."

# A widget outlives its kernel as a bare error message. Say something useful in its place.
_LOST = f".jp-OutputArea-child:has(+ * .pq-live) [data-mime-type='{WIDGET_VIEW}']:not(:has(*))"
_STYLE = (
    f"<style>{_LOST} {{font-size: 0}} {_LOST}::after {{content: '{_ASLEEP}'; "
    "font-size: var(--jp-content-font-size1); font-style: italic} "
    ".pq-knob .widget-readout {box-shadow: 0 0 0 1px #999; max-width: none}</style>"
)


class LiveFigure:
    """Sliders, and under them a picture that is an ordinary output, so that a save keeps it.

    No queue builds up in a fast drag: ipywidgets sends a slider's next value, the latest, only
    when the kernel has finished with the one before.
    """

    def __init__(
        self, draw: Callable[..., Figure], alt: str | None, sliders: dict[str, Slider]
    ) -> None:
        self.draw, self.alt, self.sliders = draw, alt, sliders
        self.values = {name: s.values[s.start_index] for name, s in sliders.items()}
        # A slip in the reader's own code deserves its traceback; a refused value does not.
        first = self._bundle(ValueError)
        width = f"{max(len(slider.label) for slider in sliders.values()) + 1}ch"
        self.knobs = {name: _knob(slider, width) for name, slider in sliders.items()}
        for name, knob in self.knobs.items():
            knob.observe(lambda change, name=name: self._move(name, change["new"]), "value")
        box = ipywidgets.VBox(list(self.knobs.values()))
        view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
        display({WIDGET_VIEW: view, "text/plain": _ASLEEP, LIVE: {"part": "controls"}}, raw=True)
        self.output = display(first, raw=True, display_id=True)

    def _move(self, name: str, reading: float) -> None:
        self.values[name] = _value(self.sliders[name], reading)
        self.output.update(self._bundle(Exception), raw=True)

    def _bundle(self, shown: type[Exception]) -> Bundle:
        where = setting(self.sliders, self.values)
        with DRAWING, pyplot_link.apart(), warnings.catch_warnings(record=True) as caught:
            try:
                picture = Picture(self.draw(**self.values), self.alt)
                body, formats = picture.html, {"image/png": picture.png, "text/plain": picture.alt}
            except shown as error:
                plain = isinstance(error, ValueError)
                message = str(error) if plain else f"{type(error).__name__}: {error}"
                body, formats = notice_html(message), {"text/plain": message}
        body += "".join(map(notice_html, dict.fromkeys(str(w.message) for w in caught)))
        page = (
            f'{_STYLE}<figure class="pq-figure pq-live" style="margin:0">{body}'
            f'<p class="pq-still"><em>Shown at {html.escape(where)}.</em></p></figure>'
        )
        return {"text/html": page, LIVE: {"part": "picture"}, **formats}


def _knob(slider: Slider, label_width: str) -> Any:
    look = {
        "description": slider.label,
        "style": {"description_width": label_width},
        "layout": {"width": "40em", "max_width": "95%"},
    }
    if not is_numeric(slider):
        options = [(text, index) for index, text in enumerate(slider.texts)]
        return ipywidgets.SelectionSlider(options=options, value=slider.start_index, **look)
    low, high = min(slider.values), max(slider.values)
    look["value"] = slider.values[slider.start_index]
    look["tooltip"] = "Drag, or click the number and type"
    look["readout_format"] = ".0f" if is_whole(slider) else ".6~g"
    if is_logarithmic(slider):
        ends = {"min": math.log10(low), "max": math.log10(high)}
        knob = ipywidgets.FloatLogSlider(**ends, step=(ends["max"] - ends["min"]) / 120, **look)
    elif is_whole(slider):
        knob = ipywidgets.IntSlider(min=low, max=high, **look)
    else:
        step = 10.0 ** math.floor(math.log10((high - low) / 40))
        knob = ipywidgets.FloatSlider(min=low, max=high, step=step, **look)
    return knob.add_class("pq-knob")


def _value(slider: Slider, reading: float) -> Any:
    """Return what a knob's reading stands for: a stop itself, if it is at one."""
    if not is_numeric(slider):
        return slider.values[int(reading)]
    value = round(reading) if is_whole(slider) else float(f"{reading:.12g}")
    return next((stop for stop in slider.values if math.isclose(stop, value)), value)
