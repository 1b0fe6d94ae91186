"""Figures, sliders and comparison tables that work in Jupyter and in the rendered book.

Needs the ``notebooks`` extra. Each helper shows its output and returns nothing. Outside Jupyter
it prints the plain-text form. Captions and table cells may hold ``$maths$``, ``**bold**`` and
code between backticks.
"""

try:
    from powerlaw_q.display.figures import COLOURS, DASHES, legend, new_figure, show
    from powerlaw_q.display.sliders import Slider, explore
    from powerlaw_q.display.tables import table
    from powerlaw_q.display.verdicts import Claim, Row, check, compare
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"powerlaw_q.display needs {error.name}: install powerlaw_q with its [notebooks] extra",
        name=error.name,
    ) from error

__all__ = [
    "COLOURS",
    "DASHES",
    "Claim",
    "Row",
    "Slider",
    "check",
    "compare",
    "explore",
    "legend",
    "new_figure",
    "show",
    "table",
]
