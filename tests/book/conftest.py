import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        names = [
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        ]
        program = next(filter(None, map(shutil.which, names)), None)
        if program is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("no Chromium: install it, or run `python -m playwright install chromium`")
        expect.set_options(timeout=PATIENCE_MS / 4)
        yield playwright.chromium.launch(executable_path=Path(program))


@pytest.fixture(scope="module")
def new_tab(browser):
    """Return a maker of tabs that block all requests outside `home` and note what goes wrong."""

    def make(home):
        tab = browser.new_page(viewport={"width": 1400, "height": 900}, reduced_motion="reduce")
        tab.set_default_timeout(PATIENCE_MS)
        tab.problems = []
        tab.route(lambda url: not url.startswith(home), lambda route: route.abort())
        tab.on("requestfailed", lambda request: tab.problems.append(f"no {request.url}"))
        tab.on("pageerror", lambda error: tab.problems.append(str(error)))
        return tab

    return make
