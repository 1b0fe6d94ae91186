"""The ipywidgets for one slider: a handle to drag and, for numbers, a box to type in."""

import math
from collections.abc import Callable
from typing import Any

import ipywidgets
import numpy as np

from powerlaw_q.display.slider import Slider, is_logarithmic, is_numeric, is_whole

_FEWEST_STEPS = 40


class Knob:
    """Calls `moved` with each new value.

    The box is a widget of its own because a slider's readout rounds what is typed to its step.
    """

    def __init__(self, slider: Slider, label_width: str, moved: Callable[[Any], None]) -> None:
        self.slider, self.moved = slider, moved
        numeric = is_numeric(slider)
        start = slider.values[slider.start_index]
        self.steps = _steps(slider) if numeric else slider.values
        self.handle = ipywidgets.SelectionSlider(
            options=[f"{step:.12g}" for step in self.steps] if numeric else slider.texts,
            index=self.steps.index(start) if numeric else slider.start_index,
            readout=not numeric,
            description=slider.label,
            style={"description_width": label_width},
            layout={"width": "30em" if numeric else "40em"},
        )
        self.row = ipywidgets.HBox([self.handle])
        if not numeric:
            self.handle.observe(lambda change: moved(self.steps[change["new"]]), "index")
            return
        ends = {"min": self.steps[0], "max": self.steps[-1]}
        self.box = ipywidgets.BoundedFloatText(start, **ends, step=None, layout={"width": "9em"})
        self.box.tooltip = f"Type any {slider.label} from {ends['min']:g} to {ends['max']:g}"
        self.row.children += (self.box,)
        self.handle.observe(self._dragged, "index")
        self.box.observe(self._changed, "value")

    def _nearest(self) -> int:
        return int(np.argmin(np.abs(np.array(self.steps, dtype=float) - self.box.value)))

    def _dragged(self, change: Any) -> None:
        # The handle also moves to follow a typed value, which it must not then round.
        if change["new"] != self._nearest():
            self.box.value = self.steps[change["new"]]

    def _changed(self, change: Any) -> None:
        self.handle.index = self._nearest()
        value = round(change["new"]) if is_whole(self.slider) else float(f"{change['new']:.12g}")
        self.moved(next((stop for stop in self.slider.values if math.isclose(stop, value)), value))


def _steps(slider: Slider) -> list[Any]:
    """Return the values that a drag passes: the stops, and round numbers between them."""
    low, high = min(slider.values), max(slider.values)
    if is_logarithmic(slider):
        between = [float(f"{x:.2g}") for x in np.geomspace(low, high, 3 * _FEWEST_STEPS)]
    else:
        step = 10.0 ** math.floor(math.log10((high - low) / _FEWEST_STEPS))
        between = [float(f"{k * step:.12g}") for k in range(int(low / step), int(high / step) + 1)]
    if is_whole(slider):
        between = [round(x) for x in between]
    steps = {f"{x:.12g}": x for x in [*between, *slider.values] if low <= x <= high}
    return sorted(steps.values())
