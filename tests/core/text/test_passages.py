"""The structure that bare text is given, as a model reads it."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core import Document, Pipeline, Topic, premise


def passages(text):
    return Pipeline.from_config().start(Topic("t", (Document("a.txt", text),))).passages.all


@pytest.mark.parametrize(
    ("text", "wanted", "read"),
    [
        (
            "Not covered\n\nFrost damage.\n\nCovered\n\nFire damage to the roof.",
            "Fire",
            "Covered: Fire damage to the roof.",
        ),
        (
            "You may not:\n- keep a dog;\n- sublet the flat.\n\nRent is due monthly.",
            "sublet",
            "You may not: sublet the flat.",
        ),
        (
            "Trial:\nInclusion:\n  Adults over 18\n  Type 2 diabetes\nExclusion:\n  Pregnancy",
            "Pregnancy",
            "Trial: Exclusion: Pregnancy.",
        ),
        (
            "Lender's note\n\nLast year\n\nOne kiln\nStaff of 9\nNo exports\n\n"
            "Targets\n\nTwo kilns\nStaff of 24\nSome exports\n\nAll depends on a loan.",
            "24",
            "Lender's note. Targets: Staff of 24.",
        ),
        (
            "\tBasic\tFull\nExcess\t£500\t£150\nLimit\t£9\t£20",
            "Excess",
            "Excess; Basic: £500; Full: £150.",
        ),
        ("Depot,Injuries\nTarn,14\nMarlow,3", "Marlow", "Depot: Marlow; Injuries: 3."),
        ("Gold: 1,000,000 fans\nDiamond: 10,000,000 fans", "10,", "Diamond: 10,000,000 fans."),
        (
            "Q. Did you sign it?\nA. Yes.\nQ. And you burnt it?\nA. No.",
            "burnt",
            "Q: And you burnt it? A: No.",
        ),
        (
            "The ferry left the harbour at noon and\nreached the island before the storm.",
            "island",
            "The ferry left the harbour at noon and reached the island before the storm.",
        ),
        ("The dam held.\n\nAdvertisement\n\nThe river fell.", "river", "The river fell."),
        (
            "It is sold in May. After that, Al pays.",
            "Al",
            "It is sold in May. After that, Al pays.",
        ),
        (
            "Ann Lee: we could perhaps sell it to the\nAl Ito: No.\nAnn Lee: Why?\nAl Ito: Cost.",
            "No.",
            "Al Ito: No.",
        ),
        ("Ana Ruiz spoke. She resigned.", "resigned", "Ana Ruiz spoke. She resigned."),
    ],
)
def test_a_passage_is_read_with_its_own_branch(text, wanted, read):
    assert premise([next(p for p in passages(text) if wanted in p.text)]) == read


LINES = [
    "Terms",
    "A: b.",
    "Q. Why?",
    "- item",
    "  set in",
    "Lead:",
    "a | b",
    "From: Al",
    "",
    "He is.",
]


@given(st.lists(st.sampled_from(LINES) | st.text(max_size=12), max_size=12).map("\n".join))
def test_passages_are_ranges_of_the_text_in_order(text):
    found = passages(text)
    assert all(own.text == text[own.start : own.end] for p in found for own in p.read_with)
    assert all(a.end <= b.start for a, b in itertools.pairwise(found))


def test_a_bound_at_the_start_of_a_wrapped_line_is_no_reply_mark():
    text = "The board must approve every contract with a value of\n> $5 million in a single year."
    assert [passage.line for passage in passages(text)] == [text.replace("\n", " ")]


def test_quoted_mail_loses_its_marks_even_before_a_figure():
    text = "> We met at the hotel and had a long lunch there for\n> 40 crowns a head."
    assert [passage.line for passage in passages(text)] == [
        "We met at the hotel and had a long lunch there for 40 crowns a head."
    ]
