"""Text, Markdown and CSV."""

import csv
import io
import re

import lxml.html
import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from cams_core import Conflict, Document, Location, Side, render, result_from_json, validate
from cams_core.reporting.rendering import is_report
from support.results import (
    MARKUP,
    REPORT,
    checked_draft,
    judged_draft,
    mill_fire,
    one_quote,
    span,
    summary,
)
from support.word import WordFile

FORMATS = ["text", "markdown", "json", "html", "csv"]

TEXT = """\
Summary of 4 sources
--------------------
The mill burned down on Monday. [1][2][3][4] (in part: 4)
One report says twelve people were hurt, another 21. [5][6] (see disagreement 1)
Roads were shut. [7]

Disagreements
-------------
1. "Twelve" against "21"
   news.txt, line 4
     "Twelve people were hurt."
   report.pdf, page 1 to page 2
     "In all 21 people were hurt."

Citations
---------
[1] news.txt, line 3
    "The mill burned down on Monday."
[2] wire.txt, line 1 (a copy of news.txt)
    "The mill burned down on Monday."
[3] report.pdf, page 1
    "Fire destroyed the mill on Monday."
[4] memo.docx, paragraph 4
    "The mill burned."
[5] news.txt, line 4
    "Twelve people were hurt."
[6] report.pdf, page 1 to page 2
    "In all 21 people were hurt."
[7] news.txt, line 5
    "Roads were shut."
"""


def test_text_gives_summary_citations_and_disagreements():
    assert render(mill_fire()).startswith(TEXT)


def test_context_is_shown_and_not_counted_as_a_source():
    draft = checked_draft()
    setting = span(REPORT, "Fire destroyed the mill on Monday.")
    result = evolve(draft, statements=(evolve(draft.statements[0], context=(setting,)),))
    assert "SUPPORTED: The mill burned down. [1][2] (context: 2)" in render(result)
    page = render(result, "html")
    assert '<span class="backing">1 source</span>' in page
    assert "Context only" in page


def test_text_gives_verdicts_and_what_lacks_support():
    assert render(checked_draft()).splitlines()[2:17] == [
        "SUPPORTED: The mill burned down. [1]",
        "PARTLY SUPPORTED: Roads were shut and schools closed.",
        "    No support for: schools closed",
        "    Nearest evidence, for a part: news.txt, line 5",
        '      "Roads were shut."',
        "CONTRADICTED: The mill burned on Friday.",
        "    Nearest evidence, against it: news.txt, line 3",
        '      "The mill burned down on Monday."',
        "UNSUPPORTED: Trains ran late.",
        "    Nearest evidence: news.txt, line 5",
        '      "Roads were shut."',
        "UNSUPPORTED: It snowed.",
        "",
        "In all: 1 supported, 1 partly supported, 2 unsupported, 1 contradicted.",
        "",
    ]


JUDGED = """\
Draft checked against 2 sources
-------------------------------
INCOMPLETE: scan.pdf could not be read.

NOT CHECKED: Here is my summary: (asserts nothing)
SUPPORTED: Floods are excluded. [1]
CONTRADICTED: The damage is £9 million.
    Reason: the figure differs
    In doubt: £9 million
    policy.txt has: £4 million
    Nearest evidence, against it: policy.txt, line 3 (Tarn Mutual, 2025-03-11)
      "The damage is £4 million" … said Ann Roe.
SUPPORTED: Roe put the damage at £4 million. [2] (a source disagrees)
    letter.txt has: £5 million
    Disagrees: letter.txt, line 1
      "We put the damage at £5 million in all."
NOT CHECKED: Fire is covered.

In all: 2 supported, 1 contradicted, 1 not checked.

Citations
---------
[1] policy.txt, line 2 (Tarn Mutual, 2025-03-11)
    Exclusions … "Flood damage is not covered."
[2] policy.txt, line 3 (Tarn Mutual, 2025-03-11)
    "The damage is £4 million" … said Ann Roe.
"""


def test_text_shows_what_was_judged_and_the_words_at_odds():
    assert render(judged_draft()).startswith(JUDGED)


def test_markdown_has_context_in_italics_and_the_words_at_odds_in_bold():
    page = as_html(render(judged_draft(), "markdown"))
    assert page[1].text_content() == "Incomplete: scan.pdf could not be read."
    contradicted = page.find("ul")[2]
    bold = [node.text for node in contradicted.iter("strong")]
    assert bold == ["Contradicted:", "£9 million", "£4 million"]
    assert [node.text for node in contradicted.iter("em")] == ["said Ann Roe"]


def test_csv_has_context_in_order_and_the_words_at_odds():
    gap, _, heading, flood, wrong, speaker, *_, dissent, unchecked = rows(judged_draft())
    assert (gap["status"], gap["text"]) == ("incomplete", "scan.pdf could not be read.")
    assert [row["role"] for row in (heading, flood, speaker)] == ["context", "whole", "context"]
    assert (flood["source"], flood["date"]) == ("Tarn Mutual", "2025-03-11")
    assert (wrong["failing"], wrong["differences"]) == ("£9 million", "£4 million")
    assert (dissent["role"], dissent["citation"]) == ("against", "")
    assert unchecked["status"] == "unchecked"


@pytest.mark.parametrize("name", ["text", "markdown", "html", "csv"])
def test_a_shared_report_keeps_context_dissent_and_its_gaps(name):
    shared = render(judged_draft(), name, quotes_only=True)
    assert all(words in shared for words in ("Exclusions", "said Ann Roe", "£5 million"))
    assert "incomplete" in shared.lower()


def test_a_summary_sentence_shows_its_context():
    result = one_quote("Costs\nThe repairs cost $40,000, Lee said.", "The repairs cost $40,000")
    context = tuple(span(result.documents[0], words) for words in ("Lee said.", "Costs"))
    result = evolve(result, sentences=(evolve(result.sentences[0], context=context),))
    assert '    Costs … "The repairs cost $40,000", Lee said.\n' in render(result)


@pytest.mark.parametrize("quotes_only", [False, True])
@pytest.mark.parametrize(
    ("place", "margin"),
    [
        ("sheet “Q 1”, row 5", "row 5"),
        ("00:01:06, Speaker 2", "00:01:06"),
        ("slide 3, notes", "slide 3"),
        ("text box at paragraph 2", "¶ 2"),
    ],
)
def test_every_report_gives_a_quotes_place(place, margin, quotes_only):
    result = one_quote("It closed.", locations=(Location(0, place),))
    shown = {name: render(result, name, quotes_only=quotes_only) for name in [*FORMATS, "docx"]}
    (shown["docx"],) = WordFile(shown["docx"]).footnotes
    assert [name for name, report in shown.items() if place not in report] == []
    assert quotes_only or f'data-place="{margin}"' in shown["html"]


def test_a_source_is_on_a_side_only_if_its_quote_gives_that_value():
    texts = ["12 died.", "Police said 12 died.", "Many died.", "12,000 fled; some died.", "9 died."]
    documents = [Document(name, text) for name, text in zip("abcde", texts, strict=True)]
    spans = [span(document, document.text) for document in documents]
    conflict = Conflict(
        ("g1", "g2"), 0.9, differences=(span(documents[0], "12"), span(documents[4], "9"))
    )
    result = evolve(summary(documents, [spans[:4], spans[4:]], [1]), conflicts=(conflict,))
    assert '   a, line 1; b, line 1\n     "12 died."\n   e, line 1\n' in render(result)


def test_a_source_on_several_sides_is_counted_once():
    a, b = Document("a", "9 died. 12 died."), Document("b", "14 died.")
    spans = (span(a, "9 died."), span(a, "12 died."), span(b, b.text))
    result = summary([a, b], [[each] for each in spans], [1])
    keys = ("g1", "g2", "g3")
    sides = tuple(Side("", key) for key in keys)
    sentence = evolve(result.sentences[0], cluster_ids=keys, citations=spans, sides=sides)
    assert ">3 accounts in 2 sources<" in render(evolve(result, sentences=(sentence,)), "html")


def test_a_sentence_that_nothing_checked_says_so():
    result = one_quote("It closed.")
    unchecked = evolve(result, sentences=(evolve(result.sentences[0], verification=None),))
    assert "It closed. [1] (not checked)" in render(unchecked)


def test_differing_words_are_found_when_the_conflict_names_none():
    result = mill_fire()
    result = evolve(result, conflicts=(evolve(result.conflicts[0], differences=()),))
    assert '1. "Twelve" against "In all 21"' in render(result)


def as_html(markdown):
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return lxml.html.fromstring(parser.render(markdown))


def test_markdown_numbers_every_citation_and_marks_the_differing_words():
    page = as_html(render(mill_fire(), "markdown"))
    markers = re.findall(r"\[(\d+)\]", " ".join(p.text_content() for p in page.findall("p")))
    references = [item.text_content().split()[0] for item in page.find("ul")]
    assert markers == list("1234567")
    assert references == [f"[{number}]" for number in markers]
    assert [strong.text for strong in page.find("ol").iter("strong")] == ["Twelve", "21"]


MARKS = st.sampled_from([*"\\`*_[]()<>#+-=|~!&:.$ \n1a", "1. ", "12) ", "<b>", "&lt;", "http://a"])


@given(st.lists(MARKS, max_size=12).map("".join).filter(str.strip))
def test_a_sources_markdown_stays_text(text):
    page = as_html(render(one_quote(text, doc_id=text, title=text), "markdown"))
    assert {node.tag for node in page.iter()} == {"div", "h1", "h2", "p", "ul", "li"}
    assert len(page.findall(".//li")) == 2
    assert "“" + re.sub(r"\s+", " ", text) + "”" in page.find("ul").text_content()


@pytest.mark.parametrize("name", FORMATS)
def test_no_report_carries_terminal_controls(name):
    nasty = MARKUP + "\x07\x9b\u202e\ud800"
    result = evolve(one_quote(nasty, doc_id=nasty, title=nasty), warnings=(nasty,))
    report = render(result, name)
    assert not re.search("[\x1b\x07\x9b\ud800]", report)
    assert name == "json" or "\u202e" not in report


def test_a_sources_own_bracketed_number_is_no_citation():
    assert "It closed.(7) [1]\n" in render(one_quote("It closed.[7]"))


def rows(result):
    return list(csv.DictReader(io.StringIO(render(result, "csv").removeprefix("\ufeff"))))


def test_csv_has_a_row_for_each_citation_and_for_each_uncited_statement():
    assert [(r["item"], r["status"], r["citation"], r["role"]) for r in rows(checked_draft())] == [
        ("1", "supported", "1", "whole"),
        ("2", "partial", "", "part"),
        ("3", "contradicted", "", "against"),
        ("4", "unsupported", "", "nearest"),
        ("5", "unsupported", "", ""),
    ]
    row = rows(mill_fire())[2]
    assert (row["document"], row["place"], row["sha256"]) == ("report.pdf", "page 1", "ab" * 32)


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "\t=", " ="])
def test_csv_holds_no_formula(start):
    (row,) = rows(one_quote(start + "SUM(1)", doc_id="=a.txt"))
    assert row["text"] == row["quote"] == f"'{start.strip()}SUM(1)"
    assert row["document"] == "'=a.txt"


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("result", [mill_fire(), checked_draft()], ids=["summary", "draft"])
def test_quotes_only_leaks_nothing_uncited(result, name):
    shared = render(result, name, quotes_only=True)
    assert "Roads were shut" in shared
    assert not re.search("mayor|secret|火灾", shared)


def test_a_shared_result_is_valid_and_keeps_places_and_hashes():
    shared = result_from_json(render(mill_fire(), "json", quotes_only=True))
    assert validate(shared) == []
    assert render(shared).startswith(TEXT)
    assert all(len(document.sha256) == 64 for document in shared.documents)
    assert "ab" * 32 in render(shared)


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_report_is_recognized_as_one(name, encoding):
    assert is_report(render(mill_fire(), name).encode(encoding))
    assert not is_report("Summary of 4 sources\nMy own notes on CAMS.".encode(encoding))
