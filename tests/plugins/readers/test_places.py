"""A citation names a place that a person can find."""

import pytest

from cams_core import Block, Document, Location

OUTLINE = [
    ("title", "", "Home policy", None),
    ("paragraph", "", "Read it with care.", 0),
    ("heading", "", "Exclusions", 0),
    ("item", "4.2 ", "We do not pay for:", 2),
    ("item", "(a) ", "floods, and", 3),
    ("item", "(ii) ", "storms at sea.", 4),
    ("item", "• ", "rust.", 3),
    ("heading", "", "What to do when you have had a loss, and whom to call", 0),
    ("paragraph", "", "Stay calm.", 7),
    ("item", "2. ", "Call us:", 7),
    ("item", "b) ", "by day.", 9),
    ("turn", "Ann: ", "Thanks.", 2),
]


def policy():
    text, blocks = "", []
    for kind, lead, words, parent in OUTLINE:
        blocks.append(Block(kind, len(text), len(text + lead + words), parent, len(lead)))
        text += f"{lead}{words}\n"
    pages = (Location(0, "page 1"), Location(text.index("at sea"), "page 2"))
    return Document("policy.pdf", text, locations=pages, blocks=tuple(blocks))


@pytest.mark.parametrize(
    ("words", "place"),
    [
        ("with care", "page 1"),
        ("We do not", "page 1, clause 4.2"),
        ("storms", "page 1, clause 4.2(a)(ii)"),
        ("rust", "page 2, clause 4.2"),
        ("Stay calm", "page 2, under “What to do when you have had a loss…”"),
        ("by day", "page 2, under “What to do when you have had a loss…”, item 2(b)"),
        ("Thanks", "page 2, under “Exclusions”"),
    ],
)
def test_a_place_names_its_section_or_clause(words, place):
    document = policy()
    assert document.locate(document.text.index(words)) == place


def test_a_quote_over_two_pages_names_both():
    document = policy()
    first, last = document.text.index("storms"), document.text.index("sea")
    assert document.locate(first, last) == "page 1 to page 2, clause 4.2(a)(ii)"
