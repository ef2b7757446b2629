"""A real browser, for the review page and the annotators' page."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

_NAMES = ("/usr/bin/chromium", "chromium", "chromium-browser", "google-chrome", "chrome")

expect.set_options(timeout=30_000)


@contextmanager
def chromium():
    """Only one can be open in a process, so none may outlive its test module."""
    with sync_playwright() as playwright:
        found = [*map(shutil.which, _NAMES), playwright.chromium.executable_path]
        executable = next((path for path in found if path and Path(path).exists()), None)
        if executable is None:
            give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            give_up("Chromium is not installed, so the page cannot be driven.")
        yield playwright.chromium.launch(executable_path=executable)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def exported(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_bytes()
