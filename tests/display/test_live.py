"""Sliders as a reader's kernel runs them. tests/book/test_jupyterlab.py has the browser's side."""

import re
import warnings
from types import SimpleNamespace

import pytest

from powerlaw_q.display import Slider, live, new_figure
from powerlaw_q.display.frozen import frozen


@pytest.fixture
def start(monkeypatch):
    """Return a maker of live figures, whose `pages` are the pictures shown so far."""
    pages = []

    def display(bundle, raw, display_id=None):
        pages.extend(filter(None, [bundle.get("text/html")]))
        return SimpleNamespace(update=display)

    def make(draw, **sliders):
        figure = live.LiveFigure(draw, None, sliders)
        figure.pages = pages
        return figure

    monkeypatch.setattr(live, "display", display)
    return make


def titled(a):
    return new_figure(xlabel=repr(a), width=1.5, height=1)[0]


@pytest.mark.parametrize(
    ("values", "reading", "drawn"),
    [
        ([1.2, 2], 1.4370000000000003, "1.437"),
        ([1e-8, 1e-3], 3e-6, "3e-06"),
        ([10, 10**6], 1234.4, "1234"),
        ([1, 8], 3, "3"),
        ([1.5, 2, 3], 2.0, "2"),
    ],
)
def test_one_frame_is_drawn_at_first_and_one_for_each_move(start, values, reading, drawn):
    figure = start(titled, a=Slider("a", values))
    assert len(figure.pages) == 1
    figure.knobs["a"].box.value = reading
    assert len(figure.pages) == 2 and f'alt="A plot of {drawn}."' in figure.pages[-1]


@pytest.mark.parametrize("values", [[1.25, 1.9], [1e-8, 1e-3], [10, 10**6], [1, 8], ["x", "y"]])
def test_a_drag_reaches_both_ends_with_one_frame_for_each_step(start, values):
    figure = start(titled, a=Slider("a", values))
    handle = figure.knobs["a"].handle
    for position, value in (len(handle.options) - 1, values[1]), (0, values[0]):
        handle.index = position
        assert figure.values["a"] is value
    assert len(figure.pages) == 3


def test_an_error_stands_in_for_the_picture_and_a_warning_beside_it(start):
    def draw(a):
        if a == 2:
            raise ValueError("a is <too> large")
        if a == 3:
            warnings.warn("only two digits", stacklevel=1)
        return titled({1: 1, 3: 3}[a])

    figure = start(draw, a=Slider("a", [1, 4]))
    for value in 2, 3, 4:
        figure.knobs["a"].box.value = value
    notices = [re.findall(r'class="pq-notice".*?>(.*?)</p>', page) for page in figure.pages]
    assert notices == [[], ["a is &lt;too&gt; large"], ["only two digits"], ["KeyError: 4"]]
    assert ["<img" in page for page in figure.pages] == [True, False, True, False]


def test_a_slip_in_the_first_frame_keeps_its_traceback(start):
    with pytest.raises(ZeroDivisionError):
        start(lambda a: 1 / 0, a=Slider("a", [1, 2]))


CELL = """
import functools
import numpy as np
rho, t, laws, rng = 1, np.ones(2), {"a": [10]}, np.random.default_rng(1)

@functools.cache
def cached(n):
    return rho * n if n < 2 else cached(n - 1) + rho

def maker(scale):
    return lambda: scale[0] * rho

helpers = {"closure": maker(t), "partial": functools.partial(cached, 3)}

def draw(n, default=t):
    return [cached(n), [t[0] for _ in "x"], laws["a"][0], default[0], rng.random()] + [
        helper() for helper in helpers.values()
    ]
"""


@pytest.mark.parametrize(
    "later",
    ["rho = 7; cached(5)", "t *= 9", "laws['a'][0] = 0", "rng.random(9)", "cached = t = None"],
)
def test_later_cells_do_not_change_a_frozen_function(later):
    untouched, notebook = {"__name__": "__main__"}, {"__name__": "__main__"}
    for namespace in untouched, notebook:
        exec(CELL, namespace)
    draw = frozen(notebook["draw"])
    exec(later, notebook)
    assert draw(5) == untouched["draw"](5)
