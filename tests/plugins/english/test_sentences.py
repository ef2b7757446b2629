import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core.text.sentences import MAX_SENTENCE_CHARACTERS, sentence_spans
from support.claims import claims

REPORT = """Ferry inquiry opens

The inquiry opened at 3 p.m. Monday before Dr. Alice Monk of the U.S. Maritime Board. It heard \
that the ferry - built in 1988 and sold twice since then - had missed two inspections, and the \
owner has now withdrawn it from service.

"We were never told. Nobody called us," said Capt. Ivo Brandt. He has commanded the ferry since \
Jan. 5 of last year.

The board may not:
- suspend a licence without a hearing at which the holder of that licence is free to call witnesses;
- publish the names of the crew.

Northgate Shipping Co. declined to comment on the case. The hearing resumes in Room No. 4 on Friday.
"""


def sentences(text):
    return [" ".join(text[start:end].split()) for start, end in sentence_spans(text)]


@pytest.mark.parametrize(
    "expected",
    [
        ["Dr. Lee met Sgt. Pell at 3 p.m. Monday.", "They left the U.S. on Jan. 5."],
        ["It shut in May.", "Dr. Lee said no.", '"It was me."', "Ann Lee fell ill.", "Bob left."],
        ["He joined Acme Inc.", "The firm grew."],
        ["It closed at 6 p.m.", "The staff went home."],
        ["See Smith v. Jones, Art. 5 and Fig. 2.", "Temp. 39.0 C on arrival."],
        ['"Who signed it?" Ann Lee asked.', "Nobody answered."],
        ['"It was dark.', 'We saw nothing," he said.'],
        ["The plan of Rep. Ann Lee (R-Wis.) was rejected.", "John F. Moss agreed."],
        ["The dose was 2.5 mg, e.g. one tablet.", "It cost $4.90."],
    ],
)
def test_abbreviations_and_quotations_leave_sentences_whole(expected):
    assert sentences(" ".join(expected)) == expected


def test_headings_and_list_items_stand_apart():
    text = "# Findings\nThe pump failed.\n- No alarm\n2. Late repair\n(a) staff were absent\n"
    expected = ["Findings", "The pump failed.", "No alarm", "Late repair", "staff were absent"]
    assert sentences(text) == expected


def test_unpunctuated_lines_of_one_length_are_not_taken_for_wrapping():
    lines = [f"Pump {n} was inspected in March and found in good order" for n in range(4)]
    assert sentences("\n".join(lines)) == lines


def test_paragraphs_pasted_without_a_space_are_parted():
    assert sentences("The judge left.But he came back.") == ["The judge left.", "But he came back."]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("width", range(40, 101, 4))
def test_hard_wrapping_changes_no_claim(width, newline):
    lines = (textwrap.fill(line, width, break_on_hyphens=False) for line in REPORT.split("\n"))
    assert claims("\n".join(lines).replace("\n", newline)) == claims(REPORT)


def test_text_without_punctuation_is_cut_to_a_bounded_length():
    text = "and the line went on " * 2000
    pieces = sentences(text)
    assert max(map(len, pieces)) <= MAX_SENTENCE_CHARACTERS
    assert " ".join(pieces) == text.strip()


@given(st.text())
def test_spans_are_ordered_and_trimmed(text):
    reached = 0
    for start, end in sentence_spans(text):
        assert reached <= start < end
        assert text[start:end] == text[start:end].strip()
        reached = end
