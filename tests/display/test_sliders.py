import numpy as np
import pytest

from powerlaw_q.display import Slider, explore, new_figure
from powerlaw_q.display.record import records_agree


def draw(a, b):
    fig, ax = new_figure(ylim=(0, 9), width=2, height=2)
    ax.plot([a, b])
    return fig


def explore_two(b_values=(3, 4)):
    explore(draw, alt="A line", caption="$a$", a=Slider("a", [1, 2], 2), b=Slider("b", b_values))


def test_the_page_holds_each_frame_once_and_the_caption_follows(shown):
    explore_two()
    figure, caption = shown
    assert figure["text/html"].count("data:image/png") == 4
    assert "Shown at a = 2, b = 3" in figure["text/html"]
    assert r"\(a\)" in caption["text/html"]


def test_the_record_covers_frames_that_are_not_shown_first(shown):
    for last in 4, 4.04:
        explore(
            lambda b, last=last: draw(1, last if b == "last" else 3),
            alt="A line",
            b=Slider("b", ["first", "last"]),
        )
    assert shown[0]["image/png"] == shown[1]["image/png"]
    assert not records_agree(shown[0]["text/plain"], shown[1]["text/plain"])


def test_labels_and_values_read_well():
    slider = Slider(r"rate $\lambda$, $\Delta$", np.arange(0.1, 0.35, 0.1), start=0.3)
    assert (slider.label, slider.start_index) == ("rate λ, Δ", 2)
    assert slider.texts == ["0.1", "0.2", "0.3"]
    assert Slider("n", [10, 10**6]).texts == ["10", "1,000,000"]
    assert Slider("n", [10, 10**6], fmt=".0e").texts == ["1e+01", "1e+06"]
    assert Slider("n", [1, None], fmt=lambda n: str(n or "∞")).texts == ["1", "∞"]


@pytest.mark.parametrize(
    ("values", "start", "stops"),
    [([1, 2], 1.4, [1, 1.4, 2]), ([1, 2], 3, [1, 2, 3]), ([9, 5, 1], 2, [9, 5, 2, 1])],
)
def test_a_start_between_or_beyond_the_stops_becomes_one(values, start, stops):
    slider = Slider("a", values, start)
    assert slider.values == stops and slider.values[slider.start_index] == start


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Slider("a", [1]), "two or more"),
        (lambda: Slider("a", [1, 1 + 1e-9]), "read differently"),
        (lambda: Slider("a", ["x", "y"], "z"), "start must be one of"),
        (lambda: Slider(r"$\frac12$", [1, 2]), "plain text"),
        (lambda: explore(draw, alt="A"), "one or more sliders"),
        (lambda: explore(draw, alt="A", a=[1, 2]), "name=Slider"),
        (lambda: explore_two(range(1000)), "2000 frames"),
        (lambda: explore(lambda a: None, alt="A", a=Slider("a", [1, 2])), "expected the figure"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
