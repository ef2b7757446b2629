"""What `compare` finds, and what it passes over."""

import io
import re
import textwrap
from collections import Counter

import docx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cams_core import InputError, compare, validate
from support.files import column, pdf

CLAUSES = [
    "The Harbour lets berth 14 to the Owner on a non-exclusive basis, for one vessel of 12.5 m.",
    "The Owner pays within 30 days of the invoice. The Harbour may charge interest after that.",
    "The Owner may not live aboard or lend the berth to a third-party operator.",
    "Water is free. It is not for drinking.",
    "Either side may end this agreement by notice, except as set out in section 4. Fees stay due.",
]


def written(clauses, width=1000, label="", gap="\n\n"):
    numbered = (label.format(n, chr(96 + n)) + text for n, text in enumerate(clauses, 1))
    return gap.join(textwrap.fill(text, width) for text in numbered)


def found(old, new):
    result = compare(old, new)
    assert validate(result) == []
    return [
        (c.kind, *(" ".join(" ".join(s.quote for s in side).split()) for side in (c.old, c.new)))
        for c in result.changes
    ]


@pytest.mark.parametrize(
    ("was", "now", "marked"),
    [
        ("may charge", "must charge", ["may", "must"]),
        ("may not live", "may live", ["not"]),
        ("30 days", "90 days", ["30", "90"]),
        ("12.5 m", "125 m", ["12.5", "125"]),
        ("berth 14", "berth -14", ["-"]),
        ("basis, for", "basis for", [","]),
        ("the Owner on", "the owner on", ["Owner", "owner"]),
        ("non-exclusive", "exclusive", ["non-"]),
        ("section 4", "section 5", ["4", "5"]),
        ("is free", "costs £2", ["is free", "costs £2"]),
    ],
)
def test_the_smallest_edit_is_found_and_marked(was, now, marked):
    edited = [text.replace(was, now) for text in reversed(CLAUSES)]
    (change,) = compare(written(CLAUSES, label="{}. "), written(edited, 47, "({1}) ")).changes
    assert (change.kind, [span.quote for span in change.differences]) == ("changed", marked)
    assert was in change.old[0].quote
    assert now in " ".join(change.new[0].quote.split())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.5 GB are free.", "3.5 GB are free."),
        ("30 Day Returns\n\nAsk us.", "90 Day Returns\n\nAsk us."),
        ("A. Lee pays.", "B. Lee pays."),
        ("He will re-sign.", "He will resign."),
        ("It is 10² m.", "It is 102 m."),
        ("☐ Pets are allowed.", "☒ Pets are allowed."),
        ("Quay | Dead | Hurt\nTarn | 14 |  ", "Quay | Dead | Hurt\nTarn |  | 14"),
        ("Ann pays Bo in May.", "Bo pays Ann in May."),
        tuple(
            f"1. Rent is due monthly, and it is set out in clause\n{n}. It rises." for n in (2, 7)
        ),
    ],
)
def test_what_looks_like_layout_is_still_an_edit(old, new):
    assert [kind for kind, *_ in found(old, new)] == ["changed"]


@settings(derandomize=True, max_examples=120, deadline=None)
@given(
    st.permutations(CLAUSES),
    st.lists(st.integers(40, 110), min_size=2, max_size=2),
    st.lists(
        st.sampled_from(["", "{}. ", "({1}) ", "- ", "7.{} ", "Article {}. "]),
        min_size=2,
        max_size=2,
    ),
    st.sampled_from(["\n", "\n\n"]),
)
def test_moves_numbering_and_wrapping_are_no_changes(moved, widths, labels, gap):
    old = written(CLAUSES, widths[0], labels[0], gap)
    assert found(old, written(moved, widths[1], labels[1], gap)) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("The investi-\ngation goes on.", "The investigation goes on."),
        ("Quay  Fee\nTarn  40", "Quay | Fee\nTarn | 40"),
    ],
)
def test_split_words_and_the_bars_of_a_table_are_no_changes(old, new):
    assert found(old, new) == []


WORDS = st.lists(st.sampled_from(["may", "not", "pay", "Fees", "due.", "it,", "\n", "\n\n"]))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(WORDS, WORDS)
def test_outside_the_changes_both_versions_have_the_same_words(old, new):
    result = compare(" ".join(["Terms", *old]), " ".join(["Terms", *new]))
    left = {document.id: list(document.text) for document in result.documents}
    for change in result.changes:
        for span in change.differences or (*change.old, *change.new):
            left[span.doc_id][span.char_start : span.char_end] = " " * len(span.quote)
    before, after = (Counter(re.findall(r"\w+|\S", "".join(text))) for text in left.values())
    assert (before, validate(result)) == (after, [])


def test_changes_are_in_the_new_order_and_a_move_is_named():
    first, pay, live, water, end = CLAUSES
    storm = "In a storm the vessel may be moved. No notice is needed."
    old, new = written(CLAUSES), written([end, first, pay.replace("30", "90"), water, storm])
    assert found(old, new) == [
        ("changed", *(f"The Owner pays within {n} days of the invoice." for n in (30, 90))),
        ("removed", live, ""),
        ("added", "", storm),
    ]
    assert compare(old, new).warnings[0].endswith("Moved from line 9 to line 1.")


def test_of_two_equal_sentences_the_edited_one_is_cited():
    old = "Kayaks\n\nThe fee is due in May.\n\nYachts\n\nThe fee is due in May."
    (change,) = compare(old, old.replace("May", "June", 1)).changes
    assert change.old[0].char_start == change.new[0].char_start == 8


def test_one_text_in_five_formats_has_no_changes(tmp_path):
    word, saved = docx.Document(), io.BytesIO()
    for clause in CLAUSES:
        word.add_paragraph(clause, "List Number")
    word.save(saved)
    files = {
        "a.txt": written(CLAUSES, 55).encode("utf-16"),
        "a.md": written(CLAUSES, 30, "{}. ").replace("Owner", "**Owner**").encode(),
        "a.html": f"<ul><li>{'<li>'.join(CLAUSES)}</ul>".encode(),
        "a.docx": saved.getvalue(),
        "a.pdf": pdf(column(written(CLAUSES, 70, "{}. ").split("\n"))),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
        assert found(tmp_path / "a.txt", tmp_path / name) == []


def test_a_changed_row_comes_with_its_header(tmp_path):
    rows = "Quay,Fee\n" + "".join(f"Berth {n},40\n" for n in range(300))
    (tmp_path / "a.csv").write_text(rows)
    (tmp_path / "b.csv").write_text(rows.replace("Berth 7,40", "Berth 7,45"))
    (change,) = compare(tmp_path / "a.csv", tmp_path / "b.csv").changes
    assert [span.quote for span in (*change.old, *change.new)] == ["Berth 7 | 40", "Berth 7 | 45"]
    assert [span.quote for span in change.context] == ["Quay | Fee"] * 2


def test_an_empty_version_is_refused():
    with pytest.raises(InputError, match="no text"):
        compare("It closed.", " ")
