"""Open a downloaded chapter in real JupyterLab: read it as stored, then run it."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from tools import notebooks

pytestmark = pytest.mark.browser

CHAPTER = notebooks.BOOK / "papers" / "greiner.ipynb"
SETTINGS = {
    # Draw every cell, not only those on the screen, and ask nothing about news.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
KERNEL_IS_IDLE = "jupyterapp.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"


@pytest.fixture(scope="module")
def lab(tmp_path_factory, new_tab):
    home, downloads = tmp_path_factory.mktemp("jupyter"), tmp_path_factory.mktemp("downloads")
    shutil.copy(CHAPTER, downloads)
    for name, values in SETTINGS.items():
        path = home / "lab" / "user-settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex()
    folders = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += ["--port=0", "--LabApp.extension_manager=readonly"]
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=downloads,
        env={**os.environ, **folders, "JUPYTER_TOKEN": token},
    ) as server:
        try:
            url = address(server, home)
            tab = new_tab(url)
            tab.goto(f"{url}lab/tree/{CHAPTER.name}?token={token}")
            tab.wait_for_function(f"() => window.jupyterapp && {KERNEL_IS_IDLE}")
            yield tab
            tab.close()
        finally:
            server.terminate()


def address(server, runtime):
    """Wait for the server to say where it listens."""
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        time.sleep(0.5)
        # The page that opens the server is written after the file that describes it.
        if any(runtime.glob("jpserver-*-open.html")):
            return json.loads(next(runtime.glob("jpserver-*.json")).read_text())["url"]
    pytest.fail("JupyterLab did not start")


def test_a_stored_chapter_reads_before_it_is_run(lab):
    figure = lab.locator(".pq-explore").first
    figure.scroll_into_view_if_needed()
    expect(figure.locator("img")).to_be_visible()
    assert figure.locator("img").evaluate("image => image.naturalWidth") > 0
    expect(figure.locator(".pq-still")).to_be_visible()
    expect(figure.locator("input").first).to_be_hidden()
    for place in ".jp-MarkdownOutput", ".pq-caption", ".pq-table":
        expect(lab.locator(f"{place} mjx-container").first).to_be_attached()
    expect(lab.locator("details > summary", has_text="Hint").first).to_be_attached()
    assert lab.locator("mjx-merror").all_text_contents() == []
    assert lab.get_by_text("Error displaying widget").count() == 0


def test_a_slider_redraws_through_the_kernel(lab):
    lab.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells').then(() => ran = 1)")
    lab.wait_for_function(f"() => window.ran && {KERNEL_IS_IDLE}", timeout=600_000)
    assert lab.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts() == []
    widget = lab.locator(".widget-vbox").first
    handle, picture = widget.get_by_role("slider").first, widget.locator("img")
    before = picture.get_attribute("src")
    at_start = float(handle.get_attribute("aria-valuenow")) == 0
    handle.press("ArrowRight" if at_start else "ArrowLeft")
    # The widget holds one picture only, so a new one can have come from nowhere but the kernel.
    expect(picture).not_to_have_attribute("src", before)
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
