"""Stop a notebook with one sentence, where a derivation does not cover the reader's values."""

from powerlaw_q.display.output import words


class NotCovered(ValueError):
    """Parameters that a derivation does not cover."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


def require(covered: bool, why: str) -> None:
    """Stop unless `covered`, with the sentence `why` and, in Jupyter, no traceback.

    Raises
    ------
    ValueError

    Examples
    --------
    >>> from powerlaw_q.display import require
    >>> rho = 0.8
    >>> require(0 < rho < 1, "The queue has a steady state only if rho is below 1.")
    """
    why = words("why", why)
    if not covered:
        raise NotCovered(why)
