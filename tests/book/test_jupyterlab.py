"""One reader's session in real JupyterLab, in order: read, change α, run, slide, save, reopen."""

import re
import shutil

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from tests.browsing import jupyterlab
from tools import notebooks
from tools.page_cells import lacks_frames

pytestmark = pytest.mark.browser

OWN_CELLS = [
    """
factor = np.ones(1)
def own(load):
    wait = factor[0] * pq.MG1(pq.Exponential(1), rho=load).waiting_time.mean()
    fig, ax = new_figure(xlabel=f"own wait {wait:.2f}")
    return fig
explore(own, load=Slider("own load", [0.5, 1.5]))
""",
    "factor *= 100\nnew_figure = None",
    """
from powerlaw_q.display import Row, compare, verdict
with verdict("Table 9"):
    compare("The index", [Row("alpha", "1.5", alpha)])
""",
    'print("Run All went on.")',
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reader")
    primer = notebooks.read(notebooks.BOOK / "primer.ipynb")
    primer.cells += map(new_code_cell, OWN_CELLS)
    primer.cells += [new_markdown_cell("[Onwards](papers/roughan.ipynb#What-to-remember)")]
    notebooks.write(primer, folder / "primer.ipynb")
    (folder / "papers").mkdir()
    shutil.copy(notebooks.BOOK / "papers" / "roughan.ipynb", folder / "papers")
    return folder


@pytest.fixture(scope="module")
def lab(browser, folder, tmp_path_factory):
    with jupyterlab(browser, folder, tmp_path_factory.mktemp("jupyter")) as lab:
        lab.open("primer.ipynb")
        yield lab


def cell_with_slider(lab, label):
    return lab.notebook.locator(
        ".jp-Cell", has=lab.tab.locator(".widget-label", has_text=label)
    ).first


def assert_solutions_are_folded(lab):
    text = lab.notebook.inner_text()
    assert "# Solution" in text and "The opening figure" in text
    for hidden in "with solution", "the share for Pareto jobs", "def middling_run":
        assert hidden not in text


def test_a_stored_chapter_reads_before_it_is_run(lab):
    figure = lab.notebook.locator(".pq-explore").first
    expect(figure.locator("img")).to_be_visible()
    assert figure.locator("img").evaluate("image => image.naturalWidth") > 0
    expect(figure.locator(".pq-still")).to_be_visible()
    expect(figure.locator("input").first).to_be_hidden()
    for place in ".jp-MarkdownOutput", ".pq-caption", ".pq-table":
        expect(lab.notebook.locator(f"{place} mjx-container").first).to_be_attached()
    expect(lab.notebook.locator("details > summary", has_text="Hint").first).to_be_attached()
    assert lab.notebook.locator("mjx-merror").all_text_contents() == []
    assert_solutions_are_folded(lab)


def test_a_quiet_line_opens_into_its_evidence(lab):
    fold = lab.notebook.locator(".pq-fold-evidence").first
    expect(fold.locator(".pq-check")).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator(".pq-check")).to_be_visible()


def test_run_all_follows_a_changed_alpha_and_passes_a_verdict_that_no_longer_holds(lab):
    line = lab.notebook.locator(".cm-line", has_text="alpha = 1.5  #")
    line.click()
    for key in "Home", "Shift+End":
        lab.tab.keyboard.press(key)
    lab.tab.keyboard.insert_text("alpha = 2.6")
    lab.run_all()
    outputs = lab.notebook.locator(".jp-OutputArea-output")
    expect(outputs.get_by_text("Run All went on.")).to_be_attached()
    assert lab.notebook.locator("[data-mime-type$='jupyter.stderr']").all_inner_texts() == []
    expect(lab.notebook.locator(".pq-live").first).to_contain_text("α = 2.6, load ρ = 0.7")
    (notice,) = lab.notebook.locator(".pq-notice").all_inner_texts()
    assert "Table 9: this check was written for the paper's values" in notice
    assert_solutions_are_folded(lab)


def test_a_value_typed_between_two_stops_is_drawn(lab):
    cell = cell_with_slider(lab, "tail index")
    before = cell.locator("img").get_attribute("src")
    lab.type_value(cell.locator("input[type=number]").first, 1.637)
    expect(cell.locator(".pq-live")).to_contain_text("α = 1.637,")
    assert cell.locator("img").get_attribute("src") != before


def test_a_fast_drag_ends_on_its_last_value_and_skips_the_rest(lab):
    cell = cell_with_slider(lab, "tail index")
    cell.locator(".noUi-handle").first.hover()
    track, mouse = cell.locator(".noUi-base").first.bounding_box(), lab.tab.mouse
    mouse.down()
    mouse.move(track["x"] + track["width"] + 20, track["y"], steps=60)
    mouse.up()
    cell.evaluate("""cell => {
        window.seen = new Set();
        const note = () => seen.add(cell.querySelector(".pq-live .pq-still")?.textContent);
        new MutationObserver(note).observe(cell, {childList: true, subtree: true});
    }""")
    expect(cell.locator(".pq-live")).to_contain_text("α = 4,")
    assert lab.tab.evaluate("seen.size") <= 3, "pictures kept coming after the drag"


def test_a_refused_value_shows_its_message_and_later_cells_change_nothing(lab):
    cell = cell_with_slider(lab, "own load")
    lab.type_value(cell.locator("input[type=number]"), 1.2)
    expect(cell.locator(".pq-notice")).to_contain_text("steady state")
    expect(cell.locator("img")).to_have_count(0)
    lab.type_value(cell.locator("input[type=number]"), 0.75)
    expect(cell.locator("img")).to_have_attribute("alt", re.compile("own wait 3.00"))


def test_after_save_shutdown_and_reopen_every_picture_is_there(lab, folder):
    pictures = lab.notebook.locator(".pq-figure img")
    sources = "images => images.map(image => image.src)"
    before = pictures.evaluate_all(sources)
    lab.save_and_shut_down()
    lab.open("primer.ipynb")
    expect(pictures).to_have_count(len(before))
    assert pictures.evaluate_all(sources) == before
    assert all(picture.is_visible() for picture in pictures.all())
    lost = lab.notebook.get_by_text("model not found").first
    lost.scroll_into_view_if_needed()
    expect(lost).to_have_css("font-size", "0px")
    assert_solutions_are_folded(lab)
    assert lacks_frames(notebooks.read(folder / "primer.ipynb"))


def test_links_lead_to_a_section_and_to_another_chapter(lab):
    lab.notebook.get_by_role("link", name="notation", exact=True).click()
    expect(lab.notebook.locator("h2", has_text="Notation")).to_be_in_viewport()
    lab.notebook.get_by_role("link", name="Onwards").click()
    expect(lab.notebook.locator("h1", has_text="Primer")).to_have_count(0)
    expect(lab.notebook.locator("h2", has_text="What to remember")).to_be_in_viewport()
