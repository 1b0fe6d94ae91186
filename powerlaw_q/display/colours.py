"""The book's colours, after Okabe and Ito, and what each one means."""

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from powerlaw_q.checks import whole

#: Colour-blind safe colours, after Okabe and Ito: blue, vermilion, green, pink, orange, sky blue,
#: black and grey. Lines take them in this order unless they are given a `Colour`.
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


class Colour:
    """The colours by their meaning, which is the same throughout the book."""

    #: Blue. A light tail: exponential, gamma, Poisson.
    LIGHT = COLOURS[0]
    #: Vermilion. A power tail.
    HEAVY = COLOURS[1]
    #: Green. A power tail that is cut off, damped or bounded.
    TAMED = COLOURS[2]
    #: Purple. An asymptote, an approximation, or a numerical method under test.
    APPROXIMATE = "#AA4499"
    #: Amber. The one big job or term.
    FOCUS = COLOURS[4]
    #: Sky blue. A repair, a better estimator or a cure.
    REMEDY = COLOURS[5]
    #: Black. A limit, a target or a true value.
    GUIDE = COLOURS[6]
    #: Grey. Simulated or measured values, where they are set against theory.
    SAMPLED = COLOURS[7]


def shades(colour: str, count: int) -> list[str]:
    """Return `count` shades of a colour, from dark to pale, for a family of curves.

    Examples
    --------
    >>> from powerlaw_q.display import Colour, shades
    >>> shades(Colour.HEAVY, 3)
    ['#803800', '#d55e00', '#e69e66']
    """
    count = whole("count", count)
    reach = min(0.55, 0.3 + 0.1 * (count - 2)) if count > 1 else 0
    rgb = np.array(to_rgb(colour))
    steps = np.linspace(-reach, reach, count)
    return [to_hex(tuple(rgb + step * (rgb if step < 0 else 1 - rgb))) for step in steps]
