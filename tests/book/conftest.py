import functools
import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browsing import PATIENCE_MS, launch_chromium, open_tab


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        if chromium is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("no Chromium: install it, or run `python -m playwright install chromium`")
        expect.set_options(timeout=PATIENCE_MS / 4)
        yield chromium


@pytest.fixture(scope="module")
def new_tab(browser):
    return functools.partial(open_tab, browser)
