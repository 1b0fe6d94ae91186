"""A progress bar that only a watching person sees, and that leaves no trace."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.2
BAR_WIDTH = 24


@contextmanager
def progress_bar(total: int, unit: str, wanted: bool) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with each amount of work finished, out of `total`."""
    write = _line_writer() if wanted else None
    started = time.monotonic()
    due, done, drawn = started + QUIET_SECONDS, 0, False

    def advance(amount: int) -> None:
        nonlocal due, done, drawn
        done += amount
        now = time.monotonic()
        if write and done and now >= due:
            due, drawn = now + REDRAW_SECONDS, True
            bar = "#" * (BAR_WIDTH * done // total)
            left = (now - started) * (total - done) / done
            write(
                f"[{bar:.<{BAR_WIDTH}}] {done / total:4.0%} of {total:,} {unit}, {left:.0f} s left"
            )

    try:
        yield advance
    finally:
        if write and drawn:
            write("")


def _line_writer() -> Callable[[str], None] | None:
    """Return a function that overwrites one line, or None if nobody is watching."""
    ipython = sys.modules.get("IPython")
    kernel = getattr(ipython.get_ipython(), "kernel", None) if ipython else None
    if kernel is not None:
        # Tools that execute notebooks to store or check their outputs cannot answer input().
        return _notebook_writer() if getattr(kernel, "_allow_stdin", False) else None
    return _terminal_writer() if sys.stderr and sys.stderr.isatty() else None


def _terminal_writer() -> Callable[[str], None]:
    width = 0

    def write(line: str) -> None:
        nonlocal width
        print(f"\r{line:{width}}\r", end="", file=sys.stderr, flush=True)
        width = len(line)

    return write


def _notebook_writer() -> Callable[[str], None]:
    # Text on stderr would be saved with the notebook; a display can be blanked afterwards.
    handle: Any = None

    def write(line: str) -> None:
        nonlocal handle
        bundle = {"text/plain": line}
        if handle is None:
            handle = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
        else:
            handle.update(bundle, raw=True)

    return write
