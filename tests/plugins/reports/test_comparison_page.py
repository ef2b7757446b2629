"""A comparison's page, in a browser."""

import io

import docx
from playwright.sync_api import expect

from cams_core import compare
from support.chromium import exported, press, texts

OLD = "\n\n".join(f"Berth {n} costs {n + 100} pounds a year." for n in range(80))
NEW = OLD.replace("105", "<b>5</b>").replace("170", "17")


def test_choosing_a_change_shows_it_in_both_versions(show):
    page = show(compare(OLD, NEW))
    assert texts(page, ".differs") == ["105", "<b>5</b>", "170", "17"]
    press(page, "j")
    for number, fee in ((1, 170), (2, 17)):
        passage = page.locator(f"#source-{number} .active")
        expect(passage).to_have_text(f"Berth 70 costs {fee} pounds a year.")
        expect(passage).to_be_in_viewport()
    press(page, "r")
    word = docx.Document(io.BytesIO(exported(page, "Export to Word")))
    listed = [p.text for p in word.paragraphs if "Changed" in p.text]
    assert listed == ["1. Changed: “costs 105 pounds” → “costs <b>5</b> pounds”"]


def test_the_exported_text_says_what_was_added_and_what_removed(show):
    page = show(compare(f"A deposit is held.\n\n{OLD}", f"{OLD}\n\nDogs are allowed."))
    lines = exported(page, "Export text").decode().splitlines()
    assert {"REMOVED: “A deposit is held.”", "ADDED: “Dogs are allowed.”"} <= set(lines)
