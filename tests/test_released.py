"""The notebooks of each release still run against today's package."""

import subprocess

import nbformat
import pytest

from tools.execution import execute
from tools.notebooks import ROOT

RELEASES = ["78ef7a4"]
NOTEBOOKS = ["primer", "beyond/your_data", "beyond/open_questions"]
NOTEBOOKS += [f"papers/{paper}" for paper in ("roughan", "heyman", "argibay", "greiner")]


@pytest.mark.thorough
@pytest.mark.parametrize("name", NOTEBOOKS)
@pytest.mark.parametrize("release", RELEASES)
def test_a_released_notebook_passes_its_own_checks(release, name, tmp_path):
    if subprocess.run(["git", "cat-file", "-e", release], cwd=ROOT).returncode:
        pytest.skip(f"this copy has no history back to {release}")
    command = ["git", "show", f"{release}:book/{name}.ipynb"]
    text = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    notebook = nbformat.reads(text.decode(), as_version=4)
    execute(notebook, tmp_path, "check")
    assert any(
        "image/png" in out.get("data", {}) for c in notebook.cells for out in c.get("outputs", [])
    )
