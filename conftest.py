"""Settings for all tests: those in tests/, the doctests and the notebooks."""

import os

from hypothesis import HealthCheck, settings

pytest_plugins = ["tools.nbval_plugin"]

# Tests run side by side, and BLAS threads that compete for the cores only slow them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")
