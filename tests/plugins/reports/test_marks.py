"""A reviewer's marks and notes, and the files that leave the page, in Chromium."""

import json
import zipfile
from io import BytesIO

import pytest
from attrs import evolve
from playwright.sync_api import expect

from cams_core import Document, render
from cams_core.reporting.rendering import is_report
from support.chromium import exported, press, texts
from support.results import MARKUP, judged_draft, mill_fire, one_quote, span, summary
from support.word import WordFile

NOTE = MARKUP.replace("\x1b", "") + ' $& w:id="next" <!--items--> 😀'


def marks(page):
    return "".join(label[:1] or "-" for label in texts(page, ".mark-label"))


def note(page, text):
    press(page, "m")
    page.keyboard.insert_text(text)
    press(page, "Escape")


def button(page, number, name):
    return page.locator(f"#item-{number}").get_by_role("button", name=name)


def load(page, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load marks").click()
    chooser.value.set_files({"name": "m.json", "mimeType": "application/json", "buffer": content})
    return expect(page.get_by_role("alert"))


def test_keys_act_on_the_sentence_last_touched_and_a_reload_keeps_the_place(show):
    documents = [Document(f"{number}.txt", f"Ship {number} left.") for number in range(12)]
    page = show(summary(documents, [[span(d, d.text)] for d in documents], range(1, 13)))
    for number in range(1, 7):
        button(page, number, "Confirm").click()
    press(page, "r")
    assert marks(page) == "CCCCCR------"
    page.focus("#sentence-11")
    press(page, "Shift+Tab", "r")
    page.reload()
    expect(page.locator("#item-11.current")).to_be_in_viewport()
    press(page, "c")
    assert marks(page) == "CCCCCR---RC-"


def test_a_double_click_leaves_one_mark(show):
    page = show(mill_fire())
    button(page, 1, "Reject").dblclick()
    button(page, 2, "Reject").dblclick()
    assert marks(page) == "RR-"


def test_two_tabs_keep_each_others_marks(show):
    first = show(mill_fire())
    second = show(mill_fire(), beside=first)
    press(first, "c", "r")
    expect(second.locator("#progress-text")).to_have_text("2 of 3 reviewed")
    button(second, 3, "Confirm").click()
    expect(first.locator("#progress-text")).to_have_text("3 of 3 reviewed")
    first.reload()
    assert marks(first) == "CRC"


def test_typing_a_note_marks_nothing_and_what_asserts_nothing_is_not_counted(show):
    page = show(judged_draft())
    press(page, "c", *"mcurj")
    page.reload()
    assert (marks(page), texts(page, ".remark")[1]) == ("C----", "curj")
    expect(page.locator("#progress-text")).to_have_text("0 of 4 reviewed")


@pytest.mark.parametrize("quotes_only", [False, True])
def test_a_saved_review_goes_to_a_colleague_and_comes_back(show, quotes_only):
    mine = show(mill_fire(), quotes_only)
    expect(mine.locator("#kept")).to_contain_text("stay in this browser")
    press(mine, "r")
    note(mine, NOTE)
    sent = exported(mine, "Save review")
    assert is_report(sent) and (b"secret" in sent) != quotes_only

    theirs = show(sent.decode())
    assert (marks(theirs), texts(theirs, ".remark")) == ("R--", ["", NOTE, ""])
    assert texts(theirs, ".source-text") == texts(mine, ".source-text")
    press(theirs, "u", "j", "c")
    theirs.reload()
    returned = show(exported(theirs, "Save review").decode(), beside=mine)
    assert (marks(returned), texts(returned, ".remark")[1]) == ("-C-", NOTE)
    assert marks(mine) == "R--" and returned.evaluate("window.hacked") is None


def test_a_shared_copy_starts_unmarked_and_loads_exported_marks(show):
    full = show(mill_fire())
    note(full, "Too vague")
    press(full, "r", "c")
    file = exported(full, "Export marks")
    assert [entry["mark"] for entry in json.loads(file)["marks"]] == ["rejected", "confirmed", None]
    shared = show(mill_fire(), quotes_only=True, beside=full)
    assert marks(shared) == "---"
    note(shared, "Ask Kim")
    button(shared, 3, "Confirm").click()
    load(shared, b"Not JSON").to_contain_text("no file that Export marks wrote")
    load(shared, file).to_have_text("Loaded: 3 of 3 reviewed.")
    assert (marks(shared), texts(shared, ".remark")[0]) == ("RCC", "Ask Kim\nToo vague")
    load(show(one_quote("It closed.")), file).to_contain_text("for another report")


def test_the_exported_text_is_numbered_anew_and_keeps_every_caveat(show):
    page = show(mill_fire())
    press(page, "j", "r")
    note(page, "Which roads?")
    text = exported(page, "Export text")
    assert is_report(text)
    assert text.decode().splitlines()[2:5] == [
        "The mill burned down on Monday. [1][2][3][4] (in part: [4])",
        "Roads were shut. [5]",
        "    Reviewer: Which roads?",
    ]
    assert text.endswith(b'[5] news.txt, line 5\n    "Roads were shut."\n')
    press(page, "k", "c")
    text = exported(page, "Export text").decode()
    assert "[5][6] (see disagreement 1)" in text and '1. "Twelve" against "21"' in text


def test_the_reviewed_text_goes_to_word_with_the_notes_as_comments(show):
    page = show(judged_draft())
    files = (exported(page, "Export to Word"), render(judged_draft(), "docx"))
    untouched, written = (zipfile.ZipFile(BytesIO(data)) for data in files)
    assert [*map(untouched.read, written.namelist())] == [*map(written.read, written.namelist())]

    press(page, "r", "r")
    note(page, f"{NOTE}\nSee\x07the letter.")
    press(page, "c")
    word = WordFile(exported(page, "Export to Word"))
    assert word.paragraphs[2] == "The damage is £9 million. (contradicted)"
    assert len(word.footnotes) == 1
    assert [(words, c.text) for words, c in word.comments if c.author == "Reviewer"] == [
        ("The damage is £9 million.", f"Confirmed.\n{NOTE}\nSee the letter.")
    ]


def test_a_saved_answer_is_not_named_a_summary(show):
    page = show(evolve(mill_fire(), task="ask", question="Who was hurt?"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Save review").click()
    assert download.value.suggested_filename == "answer-reviewed.html"
