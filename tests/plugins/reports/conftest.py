import pytest

from cams_core import render
from support.chromium import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page, or any HTML, in a new browser profile unless it is `beside` a page.

    A script error or a request fails the test.
    """
    contexts, faults = [], []

    def opened(result, quotes_only=False, beside=None, **device):
        path = tmp_path / f"{len(contexts)}.html"
        html = (
            result if isinstance(result, str) else render(result, "html", quotes_only=quotes_only)
        )
        path.write_text(html, "utf-8")
        contexts.append(beside.context if beside else browser.new_context(**device))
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
