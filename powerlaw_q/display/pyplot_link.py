"""Keep pyplot's habits in a notebook: ``plt.show()`` finds our figures, and none shows twice."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure

_apart = ContextVar("apart", default=False)
_lent: list[Figure] = []


def create(kind: type[Figure], **settings: Any) -> Figure:
    """Return a new figure. In a notebook, pyplot knows of it until the cell ends."""
    shell: Any = get_ipython()
    if _apart.get() or not hasattr(shell, "kernel"):
        return kind(**settings)
    import matplotlib.pyplot as plt

    if not plt.get_fignums():
        # This loads the backend, which turns pyplot interactive; under ioff that would be undone.
        plt.draw_if_interactive()
    # Were pyplot interactive, it would show the figure unasked, before a later cell captions it.
    with plt.ioff():
        fig = plt.figure(FigureClass=kind, **settings)
    _lent.append(fig)
    shell.events.register("post_run_cell", _take_back)
    return fig


def withdraw(fig: Figure) -> None:
    """Make pyplot forget a figure, so that it does not show it again."""
    if fig.canvas.manager is not None and (plt := sys.modules.get("matplotlib.pyplot")):
        plt.close(fig)


@contextmanager
def apart() -> Iterator[None]:
    """Keep new figures from pyplot: the frames of a slider are none of its business."""
    token = _apart.set(True)
    try:
        yield
    finally:
        _apart.reset(token)


def _take_back(result: Any) -> None:
    while _lent:
        withdraw(_lent.pop())
