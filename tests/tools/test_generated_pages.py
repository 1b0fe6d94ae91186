import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from powerlaw_q.display.folds import judge
from powerlaw_q.display.verdicts import VERDICT
from tools import generated_pages, notebooks

CHECK = {"kind": "check", "title": "Two methods", "outcome": "agree exactly"}
ERRATUM = {"where": "Eq. 5", "printed": "$a$", "corrected": "$b$", "effect": "None.", "copy": True}


def comparison(title, reproduced, differing):
    counts = {"reproduced": reproduced, "differing": differing}
    return {"kind": "comparison", "title": title, "reasons": ["A slip."] * differing, **counts}


def fold(figure, *records, choice=""):
    summary = {"title": f"Figure {figure}", "outcome": judge(records, choice), "choice": choice}
    return {"kind": "verdict", "records": list(records), **summary}


def result(figures, *folds):
    outputs = [new_output("display_data", {VERDICT: fold}) for fold in folds]
    return new_code_cell(outputs=outputs, metadata={"tags": [f"argibay-fig-{n}" for n in figures]})


def book_with(folder, *cells):
    (folder / "papers").mkdir()
    notebooks.write(new_notebook(cells=list(cells)), folder / "papers" / "argibay.ipynb")
    return folder


def test_each_result_takes_its_verdict_from_its_cell(tmp_path):
    book = book_with(
        tmp_path,
        result([1], fold(1, CHECK)),
        result([2], fold(2, comparison("Slopes", 2, 1), CHECK)),
        result(
            [3, 4],
            fold(3, comparison("Figure 3: means", 2, 0), choice="The grid is ours."),
            fold(4, comparison("Figure 4: means", 0, 1)),
        ),
    )
    rows = [line for line in generated_pages.results(book).splitlines() if "(#argibay" in line]
    verdicts = ["checked", "differs in part", "reproduced, given our choice", "differs"]
    for number, (row, verdict) in enumerate(zip(rows, verdicts, strict=True), 1):
        assert f"[Figure {number}](#argibay-fig-{number})" in row and f" {verdict}</span>" in row
    assert all(part in rows[1] for part in ("2 of 3 reproduced", "A slip.", "1 further check"))
    assert "The grid is ours." in rows[2]


def test_a_result_without_a_comparison_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="argibay-fig-4"):
        generated_pages.results(
            book_with(tmp_path, *(result([n], fold(n, CHECK)) for n in (1, 2, 3)), result([4]))
        )


def erratum(entry):
    return new_markdown_cell(metadata={"tags": ["erratum"], "erratum": entry})


def test_an_erratum_links_to_its_cell_and_says_when_our_copy_may_be_at_fault(tmp_path):
    book = book_with(
        tmp_path,
        erratum(ERRATUM),
        result([1], fold(1, {**ERRATUM, "kind": "erratum", "copy": False})),
    )
    page = generated_pages.errata(book)
    assert "(#argibay-erratum-2)" in page and page.count("Corrected\n: $b$") == 2
    assert page.count("fault of our copy") == 1


def test_an_incomplete_erratum_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="argibay-erratum-1 lacks effect"):
        generated_pages.errata(book_with(tmp_path, erratum({**ERRATUM, "effect": ""})))
