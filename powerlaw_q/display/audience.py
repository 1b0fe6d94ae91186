"""Who is running the notebook: a reader, or a program that tests it or stores its outputs."""

import os
from typing import Literal, cast, get_args

from IPython.core.getipython import get_ipython

VARIABLE = "POWERLAW_Q_MODE"

#: ``reader``: sliders are live, and a failure in a fold is a notice. ``store``: every frame is
#: drawn, and a failure raises. ``check``: as ``store``, but only each slider's first frame.
Mode = Literal["reader", "store", "check"]


def mode() -> Mode:
    """Return the mode that the environment names, or else the one that suits this process."""
    if chosen := os.environ.get(VARIABLE):
        if chosen not in get_args(Mode):
            raise ValueError(f"{VARIABLE} must be one of {get_args(Mode)}, got {chosen!r}")
        return cast(Mode, chosen)
    # nbval's kernel inherits pytest's variable.
    return "store" if "PYTEST_CURRENT_TEST" in os.environ or get_ipython() is None else "reader"
