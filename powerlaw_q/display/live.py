"""A figure that the kernel redraws as its ipywidgets sliders move."""

import html
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from powerlaw_q.display import pyplot_link
from powerlaw_q.display.canvas import DRAWING
from powerlaw_q.display.figures import Picture
from powerlaw_q.display.knob import Knob
from powerlaw_q.display.output import Bundle, notice_html
from powerlaw_q.display.slider import Slider, setting

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

#: Marks the two outputs of a live figure, with "controls" or "picture", for the book's build.
LIVE = "application/vnd.powerlaw-q.live+json"

_ASLEEP = "Run this cell to move the sliders."

# A widget outlives its kernel as a bare error message. Say something useful in its place.
_LOST = ".jp-OutputArea-child:has(+ * .pq-live) > .jupyter-widgets:not(:has(*))"
_STYLE = (
    f"<style>{_LOST} {{font-size: 0}} {_LOST}::after {{content: '{_ASLEEP}'; "
    "font-size: var(--jp-content-font-size1); font-style: italic}</style>"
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
        self.knobs = {
            name: Knob(slider, width, partial(self._move, name)) for name, slider in sliders.items()
        }
        box = ipywidgets.VBox([knob.row for knob in self.knobs.values()])
        view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
        display({WIDGET_VIEW: view, "text/plain": _ASLEEP, LIVE: {"part": "controls"}}, raw=True)
        self.output = display(first, raw=True, display_id=True)

    def _move(self, name: str, value: Any) -> None:
        self.values[name] = value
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
