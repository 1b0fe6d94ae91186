"""Run a command under strace (Linux), and save when it opened each file and how much it read.

These made the trace that comes with the package, with setuptools, setuptools_scm, wheel and cppy
installed. The sources were kiwisolver 1.5.1, markupsafe 3.0.4 and ujson 6.1.0.

    pip download -d sources --no-deps --no-binary kiwisolver,ujson,markupsafe \\
        kiwisolver ujson markupsafe
    python -m tools.record_reads powerlaw_q/data/build_trace.csv.gz \\
        pip wheel -q --no-index --no-deps --no-build-isolation --no-cache-dir sources/*
"""

import argparse
import gzip
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

# Follow children, stamp each call, name each descriptor's file, and omit failures and contents.
_STRACE = ["strace", "--seccomp-bpf", "-fyzqqttt", "-s0", "--trace=openat,read,pread64"]
_OPEN = re.compile(r"(\d+) +(\d+)\.(\d{6}) openat\(.* = \d+<(/.*)>")
_READ = re.compile(r"(\d+) +\S+ (?:read|pread64)\(\d+<(/.*?)>.* = (\d+)$")
_NOT_ON_DISK = ("/proc/", "/sys/", "/dev/")


def jobs(lines: Iterable[str]) -> list[tuple[int, int]]:
    """Return the microsecond of each opening of a file, and the bytes that its opener then read."""
    openings: list[list[int]] = []
    latest: dict[tuple[str, str], list[int]] = {}
    for line in lines:
        if (call := _OPEN.match(line)) and not call[4].startswith(_NOT_ON_DISK):
            openings.append([int(call[2] + call[3]), 0])
            latest[call[1], call[4]] = openings[-1]
        elif (call := _READ.match(line)) and (call[1], call[2]) in latest:
            latest[call[1], call[2]][1] += int(call[3])
    return sorted((moment, size) for moment, size in openings if size)


def main() -> None:
    """Record the command on the command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("output", type=Path, help="the gzipped CSV to write")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="what to run")
    arguments = parser.parse_args()
    if not arguments.command or not arguments.output.parent.is_dir():
        parser.error("give a file in a folder that exists, and then a command")
    if not shutil.which("strace"):
        parser.error("strace is not installed")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "calls")
        if subprocess.run([*_STRACE, "-o", log, *arguments.command]).returncode:
            parser.exit(1, "The command failed, so nothing was saved.\n")
        found = jobs(log.read_text("utf-8", "replace").splitlines())
    rows = "".join(f"{(moment - found[0][0]) / 1e6:.6f},{size}\n" for moment, size in found)
    arguments.output.write_bytes(gzip.compress(f"seconds,bytes\n{rows}".encode(), mtime=0))
    print(f"Saved {len(found):,} jobs in {arguments.output}.")


if __name__ == "__main__":
    main()
