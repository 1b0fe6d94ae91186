"""Sending laws and queues to other processes."""

from functools import cached_property
from typing import Any


def without_caches(self: object) -> dict[str, Any]:
    """A ``__getstate__`` that leaves cached tables behind, and keeps cached numbers."""
    return {
        name: value
        for name, value in vars(self).items()
        if isinstance(value, float)
        or not isinstance(getattr(type(self), name, None), cached_property)
    }
