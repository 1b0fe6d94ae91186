"""The progress bar reaches a watching person and nobody else."""

import io
import subprocess
import sys

import pytest

import powerlaw_q as pq
from powerlaw_q.simulation import progress

QUEUE = pq.MG1(pq.Pareto(2.5), rho=0.5)
CELL = """
import powerlaw_q as pq
from powerlaw_q.simulation import progress
progress.QUIET_SECONDS, progress.REDRAW_SECONDS = 1e-6, 0
run = pq.simulate(pq.MG1(pq.Pareto(2.5), rho=0.5), 1000)
"""


class Terminal(io.StringIO):
    def isatty(self):
        return True


def written(monkeypatch, stream, quiet=1e-6, **options):
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
    monkeypatch.setattr(progress, "REDRAW_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", stream)
    pq.simulate(QUEUE, 1000, **options)
    return stream.getvalue()


def test_a_terminal_shows_the_bar_and_then_wipes_it(monkeypatch):
    bar, wipe = filter(None, written(monkeypatch, Terminal()).split("\r"))
    assert bar.startswith("100%") and "of 1,000 customers" in bar
    assert wipe == " " * len(bar)


def test_silent_if_short_or_unwanted_or_redirected(monkeypatch):
    assert written(monkeypatch, Terminal(), quiet=600) == ""
    assert written(monkeypatch, Terminal(), progress=False) == ""
    assert written(monkeypatch, io.StringIO()) == ""


def test_the_bar_starts_no_thread_and_leaves_the_start_method_open():
    script = f"""
import multiprocessing, sys, threading
sys.stderr.isatty = lambda: True
{CELL}
print(threading.active_count(), multiprocessing.get_start_method(allow_none=True))
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert b"100%" in ended.stderr
    assert ended.stdout.split() == [b"1", b"None"]


def test_a_kernel_shows_it_only_to_a_live_reader_and_blanks_it():
    manager = pytest.importorskip("jupyter_client.manager")
    kernel, client = manager.start_new_kernel()

    def outputs(live):
        messages = []
        client.execute_interactive(CELL, allow_stdin=live, output_hook=messages.append, timeout=120)
        return [m["content"] for m in messages if m["msg_type"] not in ("status", "execute_input")]

    try:
        assert outputs(live=False) == []
        bar, blank = outputs(live=True)
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    assert "100%" in bar["data"]["text/plain"]
    assert blank["data"] == {"text/plain": ""}
    assert blank["transient"] == bar["transient"]
