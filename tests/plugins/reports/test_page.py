"""The page, driven in Chromium."""

import re

import pytest
from attrs import evolve
from playwright.sync_api import expect

from cams_core import Conflict, Document
from support.chromium import exported, press, texts
from support.results import (
    MARKUP,
    NEWS,
    checked_draft,
    judged_draft,
    mill_fire,
    one_quote,
    span,
    summary,
)

PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}


def test_a_sentence_shows_all_its_quotes_and_a_highlight_leads_back(show):
    page = show(mill_fire())
    page.click("#sentence-2")
    quotes = ["Twelve people were hurt.", "In all 21 people were hurt."]
    assert texts(page, ".item blockquote:visible") == quotes
    assert texts(page, "#sources mark.active") == quotes
    page.click("#sources mark:has-text('Fire destroyed')")
    expect(page.locator("#sentence-1")).to_be_focused()
    assert len(texts(page, ".item blockquote:visible")) == 4
    assert texts(page, ".quote.shown .where") == ["report.pdf, page 1"]


def test_highlights_are_exact_after_emoji_and_where_quotes_overlap(show):
    quotes = ["İß 火灾", "burned down on Monday.\r\nTwelve", "The mill burned", "👩‍🚒"]
    page = show(summary([NEWS], [[span(NEWS, quote)] for quote in quotes], [1, 2, 3, 4]))
    assert texts(page, ".source-text") == [NEWS.text.replace("\r", "")]
    for quote in quotes:
        assert "".join(texts(page, "#sources .active")) == quote.replace("\r", "")
        press(page, "j")
    shared = page.locator("#sources a[data-items='2 3']")
    for number in (2, 3):  # the first that cites it, unless the chosen one does
        shared.click()
        expect(page.locator(f"#sentence-{number}")).to_be_focused()
        press(page, "j")


def test_the_text_of_a_highlight_can_be_selected(show):
    page = show(mill_fire())
    box = page.locator("#sources mark:has-text('Roads')").bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 12, box["y"] + 8, steps=10)
    page.mouse.up()
    assert "oads were" in page.evaluate("String(getSelection())")
    assert texts(page, ".current .ordinal") == ["1"]


def test_a_source_full_of_markup_stays_text(show):
    name = '"><img src=y>.txt'
    result = one_quote(f"<b>😀</b> {MARKUP} </article>", MARKUP, name, title=MARKUP, source=MARKUP)
    page = show(evolve(result, id=MARKUP, warnings=(MARKUP,)))
    seen = MARKUP.replace("\x1b", "\ufffd")
    assert "".join(texts(page, "#sources .active")) == seen
    assert texts(page, ".text, blockquote, .warnings li") == [seen] * 3
    assert texts(page, "h3") == [name]
    assert page.locator("img, b").count() == 0
    assert page.evaluate("window.hacked") is None


def test_signals_disagreements_and_what_was_left_out(show):
    page = show(mill_fire())
    backing = ["2 independent sources + 1 in part", "1 source against 1", "1 source"]
    assert texts(page, ".backing") == backing
    assert texts(page, ".status") == ["Verified"] * 3
    assert texts(page, "#item-1 .tag") == ["Copy of news.txt", "Supports a part"]
    assert "It was: Roads were shut as" in page.text_content("#item-3 .checks")

    page.click("#item-2 .disputed")
    assert texts(page, ".disagreement mark") == ["Twelve", "21"]
    left, right = (side.bounding_box() for side in page.locator(".disagreement .quote").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] < right["x"]

    assert texts(page, ".share") == ["61%", "100%", "75%", "100%"]
    assert "no support for 'secret'" in page.inner_text(".dropped")
    page.click("#unused summary")
    assert texts(page, "#unused div > bdi") == ["A secret was kept.", "The mayor was abroad."]
    page.click("#unused a >> nth=1")
    assert texts(page, "#sources .shown") == ["The mayor was abroad."]


def test_the_differing_words_are_marked_in_every_quote_of_a_side(show):
    texts_of = {"a": "Twelve were hurt.", "b": "In all twelve were hurt.", "c": "21 were hurt."}
    a, b, c = documents = [Document(name, text) for name, text in texts_of.items()]
    result = summary(documents, [[span(a, a.text), span(b, b.text)], [span(c, c.text)]], [1])
    conflict = Conflict(("g1", "g2"), 0.9, differences=(span(a, "Twelve"), span(c, "21")))
    page = show(evolve(result, conflicts=(conflict,)))
    assert texts(page, "#item-1 .differs") == ["Twelve", "twelve"]


def test_everything_works_without_a_mouse_or_single_key_shortcuts(show):
    page = show(mill_fire())
    page.get_by_label("Single-key shortcuts").uncheck()
    page.reload()
    page.focus("#sentence-1")
    press(page, "r", "ArrowDown", "Tab", "Tab", "Space")
    assert texts(page, ".mark-label") == ["", "Confirmed", ""]
    expect(page.get_by_role("status")).to_have_text("Sentence 2 confirmed. 1 of 3 reviewed.")
    expect(page.get_by_role("button", name="Confirm", pressed=True)).to_have_count(1)
    expect(page.get_by_role("button", expanded=True)).to_contain_text("One report says")
    press(page, "Tab", "Tab", "Enter")
    expect(page.get_by_role("link", name="Twelve people were hurt.")).to_be_focused()
    press(page, "Escape")
    expect(page.locator("#item-2 .where").first).to_be_focused()
    page.get_by_role("link", name="Roads were shut.").press("Enter")
    expect(page.locator("#sentence-3")).to_be_focused()


def test_an_attribution_shows_verdicts_and_exports_no_false_support(show):
    page = show(checked_draft())
    verdicts = ["Supported", "Partly supported", "Contradicted", "Unsupported", "Unsupported"]
    assert texts(page, ".status") == verdicts
    assert texts(page, ".doubted") == ["schools closed"]
    assert texts(page, ".backing")[1:4] == ["1 source, in part", "1 source against", "No source"]
    press(page, "j", "j", "j", "j", "n")
    expect(page.get_by_text("No passage of the sources comes close.")).to_be_visible()
    assert "The mill burned on Friday. (contradicted)\n" in exported(page, "Export text").decode()


def test_the_page_shows_what_was_judged_and_the_words_at_odds(show):
    page = show(judged_draft())
    expect(page.locator(".incomplete")).to_be_in_viewport()
    assert "4 statements: 2 supported, 1 contradicted, 1 not checked" in page.inner_text(".bar")
    assert texts(page, ".backing") == [
        "Asserts nothing",
        "1 source",
        "1 source against",
        "1 source",
        "",
    ]
    page.click("#sentence-3")
    assert texts(page, "#item-3 mark") == ["£9 million", "£4 million"]
    assert texts(page, "#item-3 .context") == [" … said Ann Roe."]
    assert texts(page, "#sources .beside") == ["said Ann Roe."]
    assert "Tarn Mutual, 2025-03-11" in page.inner_text("#item-3 figcaption")
    assert "[" not in page.inner_text("#item-3")
    assert texts(page, "#item-4 .disputed, #item-4 mark") == ["A source disagrees", "£5 million"]


def test_a_shared_page_works_without_its_sources(show):
    page = show(mill_fire(), quotes_only=True)
    press(page, "c", "n", "Escape")
    page.click("#item-2 blockquote >> nth=0")
    assert len(texts(page, ".item blockquote:visible")) == 2
    expect(page.get_by_text("ab" * 32)).to_be_visible()


def test_on_a_phone_nothing_overflows_and_a_quote_leads_to_its_source_and_back(show):
    page = show(evolve(mill_fire(), warnings=("w" * 300,)), **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    link = page.locator("#item-1 .where").nth(2)
    for back in (page.get_by_role("button", name="Back").tap, page.go_back):
        link.tap()
        expect(page.locator("#sources .shown")).to_be_in_viewport()
        back()
        expect(link).to_be_in_viewport()
    press(page, "n")
    expect(page.locator("#sources .shown")).to_be_in_viewport()


def test_print_and_a_browser_without_scripts_show_every_quote(show):
    page = show(evolve(mill_fire(), models={"nli": "a model"}))
    press(page, "m", "A", "s", "k")
    page.emulate_media(media="print")
    assert texts(page, ".remark:visible") == ["Ask"]
    assert len(texts(page, ".item blockquote:visible")) == 7
    assert page.locator(":is(button, textarea, #sources, #models):visible").count() == 0
    assert len(texts(show(mill_fire(), java_script_enabled=False), ".item blockquote:visible")) == 7


COLOURS = """() => [...document.querySelectorAll("body *")]
  .filter((e) => e.checkVisibility() && [...e.childNodes].some((n) => n.data?.trim()))
  .map((e) => {
    let back = e;
    while (getComputedStyle(back).backgroundColor == "rgba(0, 0, 0, 0)") back = back.parentElement;
    return [getComputedStyle(e).color, getComputedStyle(back).backgroundColor];
  })"""


def luminance(colour):
    channels = [int(value) / 255 for value in re.findall(r"\d+", colour)]
    red, green, blue = (c / 12.92 if c < 0.04 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_all_text_has_the_contrast_that_wcag_asks_for(show, scheme):
    page = show(checked_draft(), color_scheme=scheme)
    press(page, "r")
    pairs = {tuple(map(luminance, pair)) for pair in page.evaluate(COLOURS)}
    assert min((max(pair) + 0.05) / (min(pair) + 0.05) for pair in pairs) >= 4.5
    background = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (luminance(background) < 0.5) == (scheme == "dark")


def test_a_quote_deep_in_a_hundred_documents_comes_into_view(show):
    lines = [[f"Ship {d} called at port {n} and left." for n in range(20)] for d in range(100)]
    documents = [Document(f"{d}.txt", "\n\n".join(own)) for d, own in enumerate(lines)]
    facts = [[span(d, own[15])] for d, own in zip(documents, lines, strict=True)]
    page = show(summary(documents, facts, [1, 88]))
    press(page, "j")
    expect(page.locator("#sources .shown")).to_have_text(lines[87][15])
    expect(page.locator("#sources .shown")).to_be_in_viewport(ratio=1)


def test_a_sentence_stays_in_view_while_its_many_quotes_are_stepped_through(show):
    documents = [Document(f"{number}.txt", "The mill burned.") for number in range(20)]
    page = show(summary(documents, [[span(d, d.text) for d in documents]], [1]))
    press(page, *"n" * 19)
    expect(page.locator(".quote.shown")).to_contain_text("19.txt")
    expect(page.locator(".quote.shown")).to_be_in_viewport()
    expect(page.locator("#sentence-1")).to_be_in_viewport()


def test_a_result_shows_as_the_page_in_a_notebook(show):
    page = show(f"<meta charset=utf-8>{mill_fire()._repr_html_()}")
    frame = page.frame_locator("iframe")
    frame.locator("#sources mark", has_text="Roads").click()
    expect(frame.locator("#sentence-3")).to_have_attribute("aria-expanded", "true")
    frame.locator("#item-3").get_by_role("button", name="Reject").click()
    expect(frame.locator("#progress-text")).to_have_text("1 of 3 reviewed")
    expect(frame.locator("#kept")).to_contain_text("last until this page is closed")
