"""Makes docs/review/report.png: the review page of a real run on the example sources.

    python benchmarks/screenshot.py

It needs the extras `dev` and `eval`, and Chromium on the PATH or installed by Playwright.
"""

import io
import shutil
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from cams_core import Pipeline, Result, read_documents, render

ROOT = Path(__file__).parents[1]
WORDS = 70


def best_backed(result: Result) -> int:
    """The number of the undisputed sentence with most sources."""
    backing = [0 if s.sides else len({c.doc_id for c in s.citations}) for s in result.sentences]
    return backing.index(max(backing)) + 1


def main() -> None:
    documents = read_documents([ROOT / "examples" / "harbour-fire"])
    result = Pipeline.from_config({"pipeline": {"words": WORDS}}).summarize(documents)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1360, "height": 800}, device_scale_factor=1.5)
        page.set_content(render(result, "html"))
        page.click(f"#sentence-{best_backed(result)}")
        page.mouse.move(0, 0)
        # Just tall enough for the first disagreement.
        bottom = page.evaluate(
            "document.querySelector('.disagreement').getBoundingClientRect().bottom"
            " + document.querySelector('main').scrollTop"
        )
        page.set_viewport_size({"width": 1360, "height": round(bottom) + 10})
        page.evaluate("document.querySelector('main').scrollTop = 0")
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    # A palette keeps the file small.
    picture.quantize().save(ROOT / "docs" / "review" / "report.png", optimize=True)


if __name__ == "__main__":
    main()
