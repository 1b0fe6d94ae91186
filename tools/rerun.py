"""Execute notebooks and store their outputs: ``python -m tools.rerun [PATH ...]``."""

import argparse
import sys
import time
from pathlib import Path

from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from tools import notebooks, setup_cell
from tools.execution import execute

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}


def rerun(path: Path) -> None:
    """Execute a notebook with this Python and store it. A notebook that fails is left as it was."""
    notebook = notebooks.read(path)
    if path.resolve() in notebooks.listed():
        setup_cell.put_in(notebook)
    execute(notebook, path.parent, "store")
    tidy(notebook)
    notebooks.write(notebook, path)


def tidy(notebook: NotebookNode) -> None:
    """Drop what changes from run to run, and have JupyterLab fold what the book folds."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.pop("jupytext", None)
    notebook.metadata.update(METADATA)
    for cell in notebook.cells:
        for key in "execution", "jupyter", "collapsed":
            cell.metadata.pop(key, None)
        if folds := notebooks.folds(cell):
            cell.metadata["jupyter"] = folds
        if "outputs_hidden" in folds:
            cell.metadata["collapsed"] = True


def main(arguments: list[str] | None = None) -> int:
    """Rerun the notebooks named, and return 1 if any of them failed."""
    parser = argparse.ArgumentParser(prog="python -m tools.rerun", description=rerun.__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="notebooks or folders (default: book)")
    paths: list[Path] = []
    for path in parser.parse_args(arguments).paths or [notebooks.BOOK]:
        found = notebooks.find(path) if path.is_dir() else [path]
        if not found or not all(p.is_file() and p.suffix == ".ipynb" for p in found):
            parser.error(f"{path} is neither a notebook nor a folder that holds one")
        paths += found
    status = 0
    for path in paths:
        start = time.perf_counter()
        try:
            rerun(path)
        except CellExecutionError as error:
            print(f"{path} failed, and is unchanged.\n{error}", file=sys.stderr)
            status = 1
        else:
            seconds, megabytes = time.perf_counter() - start, path.stat().st_size / 1e6
            print(f"{path.name}: {seconds:.0f} s, {megabytes:.1f} MB", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
