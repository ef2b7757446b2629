import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cams_core import Document, Extraction, InputError, Topic, stages
from support.claims import claims, extracted, pipeline

STORY = ["The bridge was closed on Monday after an inspection.", "Repairs will take six weeks."]


@pytest.mark.parametrize(
    "furniture",
    [
        "Council closes bridge over safety fears",
        "By Ann Lee",
        "Home | News | Sport",
        "Advertisement",
        "## Background",
        "Sign up for our daily newsletter.",
        "Download the Harbour Post app for more.",
        "Check out the pictures below.",
        "Table 2: Crossings of the bridge, by month.",
        "A photograph of the deck, with the old ferry behind it.",
        "Thank you for your patience.",
        "Click here to see the map.",
        "RELATED: Ten bridges that failed.",
        "Engineers inspect the deck. (Tom Hale/Harbour Post)",
        "Mayor Ann Lee speaks during a visit to the bridge on May 4, 2021.",
        "Tom Hale contributed to this report.",
        "Copyright 2021 Harbour Post. All rights reserved.",
        "These pages were added to the Wayback Machine.",
    ],
)
def test_page_furniture_gives_no_claim(furniture):
    assert claims(f"{STORY[0]}\n\n{furniture}\n\n{STORY[1]}") == STORY


@pytest.mark.parametrize(
    "statement",
    [
        "The advertisement misled consumers about the price.",
        "Subscribers were charged twice in March.",
        "Source: contaminated well water at the north farm.",
        "The gunman told staff to click on the link before he fired.",
        "THE SUPPLIER IS NOT LIABLE FOR ANY LOSS OF DATA.",
        "Deadline: 5 May 2025.",
        "The court held that the copyright had expired.",
        "The rule appears in the code on January 1, 2025.",
        "WARNING - Do not take this medicine with alcohol or with any other sedative.",
    ],
)
def test_statements_that_resemble_furniture_are_kept(statement):
    assert claims(f"{STORY[0]}\n\n{statement}\n\n{STORY[1]}") == [STORY[0], statement, STORY[1]]


@pytest.mark.parametrize(
    "dateline", ["HALVERN, Feb. 6 (Northline Wire) - ", "PERTH — ", "(CNN) ", "Updated | "]
)
def test_a_dateline_is_no_part_of_a_claim(dateline):
    assert claims(dateline + STORY[0]) == STORY[:1]


def test_what_was_skipped_is_one_record_a_document():
    menu = "".join(f"Section {letter}\n\n" for letter in "ABCDEFGH")
    _, run = extracted([menu + " ".join(STORY * 3)])
    (record,) = run.dropped
    assert (record.reason, record.doc_id) == ("boilerplate", "0.txt")
    assert record.text.startswith("Section A | Section B") and record.text.endswith("and 3 more")


def test_skipping_can_be_turned_off():
    text = f"Advertisement\n\n{STORY[0]}"
    assert claims(text, "extract.skip_boilerplate=false") == ["Advertisement.", STORY[0]]


@pytest.mark.parametrize("text", ["Prices rose.", "Bridge Closed", "no effusion", "Subscribe now."])
def test_a_tiny_input_gives_a_claim(text):
    assert [claim.lower().rstrip(".") for claim in claims(text)] == [text.lower().rstrip(".")]


def test_a_tiny_document_among_others_gives_a_claim():
    found, _ = extracted([" ".join(STORY), "Prices rose.", "the bridge is still closed"])
    assert {claim.span.doc_id for claim in found} == {"0.txt", "1.txt", "2.txt"}


@pytest.mark.parametrize(
    "sentences",
    [
        ["Die Brücke wurde am Montag gesperrt, und die Reparatur dauert sechs Wochen.", "Er ging."],
        ["大桥周一关闭。", "维修需要六周。"],
        ["Мост закрыли в понедельник.", "Ремонт займёт шесть недель."],
    ],
)
def test_other_languages_are_cut_into_sentences(sentences):
    assert claims(" ".join(sentences)) == sentences


def test_a_repeated_sentence_is_one_claim():
    assert claims("The pump failed. " * 3000) == ["The pump failed."]


def test_the_sentences_extractor_changes_no_word():
    sentence = (
        "However, he robbed the bank on Friday at noon and fled in a taxi that he had stolen."
    )
    assert claims(f"Headline here\n\n{sentence}", "extract.use=sentences") == [sentence]


def test_given_claims_keep_their_text():
    given = Extraction("The bridge is shut.", "The bridge was closed", "a")
    topic = Topic("t", (Document("a", STORY[0]),), claims=(given,))
    (claim,) = stages.extract(pipeline("extract.use=given").start(topic))
    assert (claim.text, claim.span.quote) == (given.claim, given.quote)


def test_given_without_claims_says_what_to_do():
    with pytest.raises(InputError, match=r"topic 't' has none.*extract.use=clauses"):
        extracted(STORY, "extract.use=given")


PIECES = (
    "Dr.|Ann Lee|Lee|he|She|it|They|his|said|says|told|according to|that|who|which|and|But|when"
    '|after|although|However,|was|has|left|saying|the firm|a deal|not|if|in May|,|,|.|.|;|:|-|"'
    "|“|”|'|(|)|?|\n|\n\n|\n- |'s|[1]|😀|İ|12"
).split("|")


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=50).map(" ".join))
@example('"The firm does not know if he ever boarded a plane at the airport," according to')
@example(": , and")
def test_any_text_gives_exact_quotes(text):
    found, run = extracted([text], "extract.split_above=0")
    assert run.counts["quotes_unmatched"] == run.counts["quotes_fuzzy"] == 0
    assert all(claim.span.quote in text for claim in found)
