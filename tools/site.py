"""Write one folder that any static host can serve: ``python -m tools.site [FOLDER]``."""

import argparse
import contextlib
import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import build, pdf, slides, student_copies
from tools.hosting import WHEEL, Hosting, repository_address, site_address
from tools.notebooks import ROOT


def write(target: Path, hosting: Hosting) -> None:
    """Put the book, its PDF, its slides, the student notebooks and the wheel in `target`."""
    if target.exists() and any(target.iterdir()) and not (target / "students.zip").exists():
        raise FileExistsError(f"{target} holds files that are not the site; name another folder")
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        site = build.build(work, hosting)
        pdf.write(site, site / "book.pdf")
        slides.write(site / "slides")
        with contextlib.redirect_stdout(io.StringIO()):
            student_copies.write_copies(work / "students", address=hosting.address)
        shutil.make_archive(str(site / "students"), "zip", work, "students")
        shutil.copy(build_wheel(work), site)
        # Or GitHub Pages would hide the folders whose names begin with an underscore.
        (site / ".nojekyll").touch()
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(site, target)


def build_wheel(folder: Path) -> Path:
    """Build the package's wheel in `folder`, from a copy, so that no stale build gets into it."""
    source = folder / "source"
    litter = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "powerlaw_q", source / "powerlaw_q", ignore=litter)
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, source)
    options = ["--wheel", "--no-isolation", "--outdir", str(folder), str(source)]
    command = [sys.executable, "-m", "build", *options]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if run.returncode:
        raise RuntimeError(f"The wheel did not build:\n{run.stdout}{run.stderr}")
    return folder / WHEEL


def main(arguments: list[str] | None = None) -> None:
    """Write the site that the command line asks for."""
    parser = argparse.ArgumentParser(prog="python -m tools.site", description=write.__doc__)
    default = ROOT / "_build" / "site"
    parser.add_argument("folder", nargs="?", type=Path, default=default, help="(_build/site)")
    parser.add_argument("--address", type=site_address, help="where the site will be served")
    parser.add_argument("--repository", type=repository_address, help="for Colab and Binder")
    parser.add_argument("--branch", default="main", help="of that repository (main)")
    parser.add_argument("--colab-branch", help="a branch that holds the site's own notebooks")
    options = vars(parser.parse_args(arguments))
    folder, hosting = options.pop("folder").resolve(), Hosting(**options)
    print("Writing the site...", flush=True)
    build.warn_of_missing_frames()
    try:
        write(folder, hosting)
    except (OSError, RuntimeError, ValueError) as error:
        sys.exit(str(error))
    print(f"Wrote {folder}")
    if hosting.address is None:
        print("With no address, its notebooks cannot install the package: make site ADDRESS=...")


if __name__ == "__main__":
    main()
