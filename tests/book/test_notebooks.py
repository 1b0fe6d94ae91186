"""What every stored notebook must hold. nbval checks, separately, that its outputs are current."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup

from powerlaw_q.display.record import HEADING
from powerlaw_q.display.sliders import WIDGET_VIEW
from powerlaw_q.display.verdicts import VERDICT
from tools import notebooks

RESULTS = [(paper, tag) for paper in notebooks.PAPERS for tag, _ in notebooks.results(paper)]


@pytest.fixture(scope="module")
def book():
    return {path.stem: notebooks.read(path) for path in notebooks.find()}


@pytest.fixture(params=[path.stem for path in notebooks.find()])
def notebook(request, book):
    return book[request.param]


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def bundles(notebook):
    return [out.data for cell in cells(notebook, "code") for out in cell.outputs if "data" in out]


def test_the_papers_have_44_results():
    assert len(set(RESULTS)) == 44


@pytest.mark.parametrize(("paper", "tag"), RESULTS)
def test_each_result_has_one_cell_with_a_verdict(book, paper, tag):
    (cell,) = notebooks.tagged(book[paper], tag)
    assert notebooks.outputs(cell, VERDICT), "the cell calls neither compare nor check"
    assert not {"solution", "hide-cell", "remove-cell", "remove-output"} & {*notebooks.tags(cell)}
    if "-fig-" in tag:
        assert notebooks.outputs(cell, "image/png"), "the cell shows no figure"


def test_nbval_compares_every_cell(notebook):
    nbformat.validate(notebook)
    code = cells(notebook, "code")
    # nbval passes over a cell with no execution count.
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        marks = " ".join([cell.source, *notebooks.tags(cell)])
        assert not re.search("nbval[-_]|PYTEST_VALIDATE|raises-exception", marks, re.IGNORECASE)


def test_no_errors_warnings_or_dead_widgets_are_stored(notebook):
    for cell in cells(notebook, "code"):
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr", cell.source
    assert "widgets" not in notebook.metadata, "store outputs with python -m tools.rerun"
    assert not any(WIDGET_VIEW in bundle for bundle in bundles(notebook))


def test_every_figure_has_a_record_and_alt_text(notebook):
    figures = [bundle for bundle in bundles(notebook) if "image/png" in bundle]
    assert figures
    for figure in figures:
        assert figure["text/plain"].startswith(HEADING), "use show or explore"
        alt = BeautifulSoup(figure["text/html"], "html.parser").img["alt"]
        assert len(alt.split()) >= 5 and not re.search(r"[$\\]", alt), alt


def test_text_reads_in_jupyterlab(notebook):
    assert not cells(notebook, "raw")
    directive = r"^\s*(```+|:::+)\{|(?<![\w}^_])\{[a-z:-]+\}`|^\([\w-]+\)=$"
    for cell in cells(notebook, "markdown"):
        assert not re.search(directive, cell.source, re.MULTILINE), cell.source


def test_cells_are_short_and_need_nothing_from_the_checkout(notebook):
    for cell in cells(notebook, "code"):
        assert not re.search(r"^\s*(from|import) (tools|tests)\b|sys\.path", cell.source, re.M)
        if "hide-input" not in notebooks.tags(cell):
            assert len(cell.source.splitlines()) <= 25, cell.source


@pytest.mark.parametrize("paper", notebooks.PAPERS)
def test_a_chapter_has_sliders_and_four_exercises(book, paper):
    assert any("pq-explore" in bundle.get("text/html", "") for bundle in bundles(book[paper]))
    assert len(exercises(book[paper])) >= 4


def test_each_exercise_has_a_hint_and_a_folded_solution_that_ran(notebook):
    for exercise in exercises(notebook):
        task = exercise[0].source
        assert any("<summary>Hint" in cell.source for cell in exercise), task
        solution = [cell for cell in exercise if "solution" in notebooks.tags(cell)]
        assert any(cell.get("outputs") for cell in solution), task
        for cell in solution:
            assert "hide-cell" in notebooks.tags(cell) or "<details>" in cell.source, task


def exercises(notebook):
    """Group the cells from each exercise's heading to the next."""
    groups = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and re.search("^### Exercise", cell.source, re.MULTILINE):
            groups.append([])
        if groups:
            groups[-1].append(cell)
    return groups
