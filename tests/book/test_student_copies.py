import subprocess
import sys

import nbformat
import pytest

from tools import notebooks, student_copies


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("students")
    student_copies.main([str(folder)])
    return folder


@pytest.mark.parametrize("path", notebooks.find(), ids=lambda path: path.stem)
def test_a_copy_loses_its_solutions_and_nothing_else(copies, path):
    original = notebooks.read(path)
    copy = notebooks.read(copies / path.relative_to(notebooks.BOOK))
    nbformat.validate(copy)
    kept = [cell for cell in copy.cells if cell.source != "# Your answer"]
    assert kept == [cell for cell in original.cells if "solution" not in notebooks.tags(cell)]
    text = "\n".join(cell.source for cell in copy.cells)
    assert "<summary>Solution" not in text
    assert len(copy.cells) - len(kept) >= text.count("### Exercise")


def test_no_copy_uses_a_name_that_only_a_solution_defined(copies):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F821"]
    run = subprocess.run([*command, *notebooks.find(copies)], capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_the_originals_cannot_be_overwritten(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(notebooks, "BOOK", tmp_path.resolve())
    with pytest.raises(SystemExit):
        student_copies.main([str(tmp_path)])
    assert "inside the book" in capsys.readouterr().err
