"""What every stored notebook must hold. nbval checks, separately, that its outputs are current."""

import ast
import re
import statistics
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup

from powerlaw_q.display.live import WIDGET_VIEW
from powerlaw_q.display.record import HEADING
from tools import exercises, notebooks
from tools.page_cells import lacks_frames

RESULTS = [(paper, *result) for paper in notebooks.PAPERS for result in notebooks.results(paper)]
PATHS = {path.stem: path for path in notebooks.find()}
AUDIT = {"check", "compare", "show", "explore", "verdict", "evidence", "erratum", "Row", "Claim"}
WIDEST_FIGURE = 610


@pytest.fixture(scope="module")
def book():
    return {name: notebooks.read(path) for name, path in PATHS.items()}


@pytest.fixture(params=PATHS)
def name(request):
    return request.param


@pytest.fixture
def notebook(name, book):
    return book[name]


def cells(notebook, kind):
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def prose(notebook):
    return "\n\n".join(cell.source for cell in cells(notebook, "markdown"))


def open_code(notebook):
    return [cell for cell in cells(notebook, "code") if not notebooks.folds(cell)]


def bundles(notebook):
    return [out.data for cell in cells(notebook, "code") for out in cell.outputs if "data" in out]


def assigned(node):
    """The names that code binds at the top level of a notebook."""
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    scopes = ast.FunctionDef | ast.Lambda | ast.ClassDef | ast.comprehension
    children = [] if isinstance(node, scopes) else ast.iter_child_nodes(node)
    return {name for child in children for name in assigned(child)}


def test_the_papers_have_44_results():
    assert len(set(RESULTS)) == 44


@pytest.mark.parametrize(("paper", "tag", "title"), RESULTS)
def test_each_result_has_one_cell_with_a_verdict(book, paper, tag, title):
    (cell,) = notebooks.tagged(book[paper], tag)
    titles = [fold["title"].partition(":")[0] for fold in notebooks.records(cell, "verdict")]
    assert titles.count(title) == 1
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


def test_no_errors_warnings_echoes_or_dead_widgets_are_stored(notebook):
    for cell in cells(notebook, "code"):
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr", cell.source
            assert " at 0x" not in output.get("data", {}).get("text/plain", ""), cell.source
    assert "widgets" not in notebook.metadata and not lacks_frames(notebook), "run make rerun"
    assert not any(WIDGET_VIEW in bundle for bundle in bundles(notebook))


def test_every_figure_has_a_record_and_alt_text_and_fits_a_phone(notebook):
    figures = [bundle for bundle in bundles(notebook) if "image/png" in bundle]
    assert figures
    assert all(figure["text/plain"].startswith(HEADING) for figure in figures), "use show"
    for bundle in bundles(notebook):
        for image in BeautifulSoup(bundle.get("text/html", ""), "html.parser").select("img"):
            alt = image["alt"]
            assert len(alt.split()) >= 5 and not re.search(r"^A plot of .* against|[$\\]", alt), alt
            assert int(image["width"]) <= WIDEST_FIGURE, alt


def test_colours_are_chosen_by_meaning(notebook):
    for cell in cells(notebook, "code"):
        assert not re.search(r'COLOURS|"#[0-9A-Fa-f]{3,6}"|"C\d"|"tab:', cell.source), cell.source


def test_text_reads_in_jupyterlab(notebook):
    assert not cells(notebook, "raw")
    directive = r"^\s*(```+|:::+)\{|(?<![\w}^_])\{[a-z:-]+\}`|^\([\w-]+\)=$"
    for cell in cells(notebook, "markdown"):
        assert not re.search(directive, cell.source, re.MULTILINE), cell.source


def test_links_name_sections_as_jupyterlab_does(name, book):
    for file, section in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)", prose(book[name])):
        target = PATHS[name].parent / file if file else PATHS[name]
        assert target.is_file(), file
        if section:
            text = prose(book[target.stem]) if target.suffix == ".ipynb" else target.read_text()
            headings = re.findall(r"^#+ (.+)", text, re.MULTILINE)
            assert unquote(section) in [heading.replace(" ", "-") for heading in headings]


def test_every_equation_that_the_text_names_is_numbered(notebook):
    label = r"(?:[A-Z]\.)?\d+[a-z]?\b|[A-Z]\b"
    lists = re.findall(
        rf"\bEqs?\.\s((?:{label})(?:(?:, | and | to |–)(?:{label}))*)", prose(notebook)
    )
    named = {number for found in lists for number in re.findall(label, found)}
    assert named <= set(re.findall(r"\\tag\{([^}]+)\}", prose(notebook)))


def test_jupyterlab_folds_what_the_book_folds(notebook):
    for cell in notebook.cells:
        assert cell.metadata.get("jupyter", {}) == notebooks.folds(cell), "run make rerun"
        if notebooks.folds(cell):
            assert cell.source.startswith("# "), f"JupyterLab shows this line: {cell.source[:80]}"


def test_cells_need_nothing_from_the_checkout_and_start_no_threads(notebook):
    for cell in cells(notebook, "code"):
        assert not re.search(r"^\s*(from|import) (tools|tests)\b|sys\.path", cell.source, re.M)
        assert not re.search(r"concurrent\.futures|threading|multiprocessing", cell.source)


def test_open_code_is_short_and_is_the_mathematics_alone(notebook):
    lengths = [len(cell.source.splitlines()) for cell in open_code(notebook)]
    assert max(lengths) <= 25 and statistics.median(lengths) <= 10
    for cell in open_code(notebook):
        for node in ast.walk(ast.parse(cell.source)):
            assert not isinstance(node, ast.Assert), cell.source
            assert not (isinstance(node, ast.Name) and node.id in AUDIT), cell.source
            assert not (isinstance(node, ast.keyword) and node.arg in ("alt", "caption")), node.arg


def test_with_the_folds_closed_few_marks_show(name, notebook):
    code = [cell for cell in cells(notebook, "code") if "solution" not in notebooks.tags(cell)]
    kinds = [fold["kind"] for cell in code for fold in notebooks.outputs(cell, notebooks.VERDICT)]
    assert set(kinds) <= {"verdict", "evidence"}, "a check, comparison or misprint is in no fold"
    results = sum(paper == name for paper, _, _ in RESULTS)
    assert len(kinds) + len(notebooks.tagged(notebook, "erratum")) <= results + 8


def test_one_early_cell_holds_the_parameters_and_none_rebinds_them(notebook):
    (cell,) = notebooks.tagged(notebook, "parameters")
    assert cell is open_code(notebook)[0] and notebook.cells.index(cell) < 8
    names = set(notebooks.literals(cell))
    assert len(cell.metadata["also"]) >= 2
    assert all(set(values) <= names for values in cell.metadata["also"])
    for other in cells(notebook, "code"):
        assert other is cell or not names & assigned(ast.parse(other.source)), other.source


@pytest.mark.parametrize("paper", notebooks.PAPERS)
def test_a_chapter_has_four_sliders_with_questions_and_four_exercises(book, paper):
    sliders = sum("pq-explore" in bundle.get("text/html", "") for bundle in bundles(book[paper]))
    assert 4 <= sliders <= prose(book[paper]).count("**Try it.**")
    assert len(exercise_cells(book[paper])) >= 4


def test_each_exercise_has_a_hint_and_a_folded_solution_that_ran(notebook):
    for exercise in exercise_cells(notebook):
        task = exercise[0].source
        assert any("<summary>Hint" in cell.source for cell in exercise), task
        solution = [cell for cell in exercise if "solution" in notebooks.tags(cell)]
        assert any(notebooks.records(cell, "check") for cell in solution), task
        for cell in solution:
            if cell.cell_type == "code":
                assert "hide-cell" in notebooks.tags(cell), task
                assert len(cell.outputs) == len(notebooks.records(cell, "solution")), task
            else:
                assert cell.source.startswith("<details>"), task


def test_a_numerical_exercise_names_its_numbers_and_its_answers(notebook):
    for exercise in exercise_cells(notebook):
        given = [cell for cell in exercise if "given" in notebooks.tags(cell)]
        answers = [
            entry["name"] for cell in exercise for entry in notebooks.records(cell, "answer")
        ]
        task = exercise[0].source
        assert bool(given) == bool(answers), task
        names = [name for cell in given for name in notebooks.literals(cell)]
        quoted = " ".join(re.findall(r"`[^`]+`", task))
        for name in names + answers:
            assert re.search(rf"\b{name}\b", quoted), f"{name} is not mentioned in {task}"
    exercises.vary(nbformat.from_dict(notebook), 1)


def exercise_cells(notebook):
    """Group the cells from each exercise's heading to the next heading."""
    groups, current = [], []
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and re.search("^#{2,3} ", cell.source, re.MULTILINE):
            current = []
            if re.search("^### Exercise", cell.source, re.MULTILINE):
                groups.append(current)
        current.append(cell)
    return groups
