"""The book as a PDF: from the rendered pages, through pandoc, to Typst. It needs no TeX."""

import subprocess
import tempfile
from pathlib import Path

import pypandoc
import typst

from powerlaw_q import __version__
from tools.pdf import manuscript

_HERE = Path(__file__).parent


def write(html: Path, target: Path) -> None:
    """Write the book that was rendered into the folder `html` to the file `target`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        options = ["--from=html+tex_math_single_backslash", "--to=typst", "--wrap=none"]
        # A formula that pandoc cannot convert is only a warning, and would be printed as TeX.
        options += ["--fail-if-warnings", f"--lua-filter={_HERE / 'calls.lua'}"]
        pandoc = subprocess.run(
            [pypandoc.get_pandoc_path(), *options],
            input=manuscript.assemble(html, pictures=folder),
            capture_output=True,
            encoding="utf-8",
        )
        if pandoc.returncode:
            raise RuntimeError(f"pandoc could not convert the book:\n{pandoc.stderr}")
        source = folder / "book.typ"
        source.write_text((_HERE / "layout.typ").read_text("utf-8") + pandoc.stdout, "utf-8")
        # With Typst's own fonts alone, the pages are the same on every machine.
        pdf = typst.compile(source, ignore_system_fonts=True, sys_inputs={"version": __version__})
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(pdf)
