import os
import shutil
from pathlib import Path

import pytest

from cams_core import render

_BROWSERS = ("/usr/bin/chromium", "chromium", "chromium-browser", "google-chrome", "chrome")


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        found = [*map(shutil.which, _BROWSERS), playwright.chromium.executable_path]
        executable = next((path for path in found if path and Path(path).exists()), None)
        if executable is None:
            give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            give_up("Chromium is not installed, so the page cannot be driven.")
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page, or any HTML. A script error or a request fails the test."""
    contexts, faults = [], []

    def opened(result, quotes_only=False, **device):
        path = tmp_path / "report.html"
        html = (
            result if isinstance(result, str) else render(result, "html", quotes_only=quotes_only)
        )
        path.write_text(html, "utf-8")
        contexts.append(browser.new_context(**device))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda entry: entry.type == "error" and faults.append(entry.text))
        page.on("request", lambda sent: sent.url != path.as_uri() and faults.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []
