import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import LogNorm

from powerlaw_q.display import new_figure
from powerlaw_q.display.record import record, records_agree

KINDS = {
    "line": lambda ax, x, y: ax.plot(x, y),
    "line, sideways": lambda ax, x, y: ax.plot(y, x),
    "steps": lambda ax, x, y: ax.stairs(y, np.append(x, 2e6)),
    "scatter": lambda ax, x, y: ax.scatter(x, y),
    "scatter colours": lambda ax, x, y: ax.scatter(x, x, c=y, norm=LogNorm()),
    "bars": lambda ax, x, y: ax.bar(x, y, width=x / 10),
    "histogram": lambda ax, x, y: ax.hist(x, np.append(0.9 * x, 2e6), weights=y * x**4),
    "fill": lambda ax, x, y: ax.fill_between(x, 1e-35, y),
    "stems": lambda ax, x, y: ax.vlines(x, 1e-35, y),
    "error bars": lambda ax, x, y: ax.errorbar(x, y, y / 2, fmt="none"),
    "rules": lambda ax, x, y: [ax.axhline(level) for level in y],
    "image": lambda ax, x, y: ax.imshow([y], norm=LogNorm(), extent=(1, 9, 1, 9)),
    "mesh": lambda ax, x, y: ax.pcolormesh(x, [2, 3], [y, y], norm=LogNorm()),
    "inset": lambda ax, x, y: ax.inset_axes((0, 0, 0.5, 0.5)).loglog(x, y),
    "twin": lambda ax, x, y: ax.twinx().loglog(x, y),
}


def curve(size):
    x = np.geomspace(1, 1e6, size)
    return x, x**-5.0


def plotted(x, y, kind="line", scale="log", **settings):
    fig, ax = new_figure(xscale=scale, yscale=scale, **settings)
    KINDS[kind](ax, x, y)
    if kind in ("stems", "error bars"):  # On log axes, matplotlib 3.9 leaves them out of view.
        ax.set(xlim=(0.5, 2e6), ylim=(1e-36, 10))
    return record(fig)


def nudged(values, index, factor=1.01):
    values = values.copy()
    values[index] *= factor
    return values


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_plot_notices_one_percent_but_not_round_off(kind):
    x, y = curve(12)
    original = plotted(x, y, kind)
    assert not records_agree(original, plotted(x, nudged(y, 9), kind))
    assert not records_agree(original, plotted(x, y * 1.01, kind))
    assert records_agree(original, plotted(x, y * (1 + 1e-12), kind))


def test_each_step_of_a_staircase_is_noticed():
    x, y = curve(100)
    fig, ax = new_figure(xscale="log", yscale="log", ylim=(1e-31, 10))
    stairs = KINDS["steps"](ax, x, y)
    original = record(fig)
    for index in range(y.size):
        stairs.set_data(nudged(y, index))
        assert not records_agree(original, record(fig))


@settings(max_examples=20)
@given(st.integers(0, 10**5 - 1), st.sampled_from([0.99, 1.01]))
def test_one_point_in_a_hundred_thousand_is_noticed(index, factor):
    x, y = curve(10**5)
    assert not records_agree(plotted(x, y), plotted(x, nudged(y, index, factor)))


@pytest.mark.parametrize("size", [1, 2, 3, 5, 30, 1000])
def test_a_whole_curve_that_moves_within_fixed_limits_is_noticed(size):
    x, y = curve(size)
    view = {"xlim": (0.1, 1e7), "ylim": (1e-31, 10)}
    assert not records_agree(plotted(x, y, **view), plotted(x, y * 1.01, **view))


@settings(max_examples=20)
@given(st.integers(0, 2**32))
def test_noise_in_the_seventh_digit_of_every_point_is_forgiven(seed):
    x, y = curve(10**5)
    noise = 1 + 1e-7 * np.random.default_rng(seed).uniform(-1, 1, y.size)
    assert records_agree(plotted(x, y), plotted(x, y * noise))


def test_a_rounding_boundary_does_not_matter():
    assert records_agree("line ~0.9999 ~-0.0001", "line ~1.0000 ~0.0000")


def test_linear_axes_notice_a_rescaling_that_autoscaling_hides():
    x = np.linspace(0, 1, 50)
    assert not records_agree(plotted(x, x, scale="linear"), plotted(x, 1.01 * x, scale="linear"))


def test_round_off_below_the_axis_is_ignored():
    x, view = [1, 2, 3], {"ylim": (1e-9, 1)}
    records = [plotted(x, [0.1, 1e-3, dust], **view) for dust in (3e-17, 1e-16, 0, -2e-17)]
    assert all(records_agree(records[0], other) for other in records[1:])


def test_text_counts():
    assert not records_agree(plotted([1], [1], title="slope 1.03"), plotted([1], [1], title="1.04"))


def test_a_series_can_be_left_out():
    def with_timing(seconds):
        fig, ax = new_figure(ylim=(0, 9))
        ax.plot([1, seconds], gid="unrecorded")
        return record(fig)

    assert with_timing(2) == with_timing(3)
