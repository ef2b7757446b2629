import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core import Document, Extraction
from cams_core.provenance.locator import Locator
from cams_core.text import token_ranges
from support.pipelines import pipeline


def locate(text, quote, **options):
    return Locator(Document("d", text)).locate(quote, **options)


@pytest.mark.parametrize(
    ("source", "quote"),
    [
        (
            "the plan was “deeply ﬂawed” and isn’t final",
            'the plan was "deeply flawed" and isn\'t final',
        ),
        ("the  council\r\nvoted to\u00a0close the pool", "the council voted to close the pool"),
        (
            "the council voted last night to close the old pool",
            "the council voted last night to close the pool",
        ),
        ("the cafe\u0301 in Zu\u0308rich reopened", "the café in Zürich reopened"),
        ("The Council voted to close the pool", "the council voted to close the pol"),
        ("its well-known harbour was closed", "its wellknown harbor was closed"),
        ("about 1,200 homes lost power", "about 1200 homes lost power"),
        ("市议会昨晚投票决定关闭这座旧的游泳池", "市议会昨晚投票决定关闭这座旧游泳池"),
    ],
)
def test_an_inexact_quote_maps_to_the_raw_text(source, quote):
    before = "😀 İstanbul Straße e\u0301. "
    span = locate(f"{before}{source}. More follows here.", quote)
    assert (span.char_start, span.quote) == (len(before), source)


@pytest.mark.parametrize(
    ("source", "quote"),
    [
        (
            "The minister said that taxes would rise.",
            "The minister said that she would resign on Friday",
        ),
        ("The fire on Mill Road injured 12 people", "The fire on Mill Road injured 13 people"),
        ("The fire on Mill Road injured six people", "The fire on Mill Road injured ten people"),
        ("The company did not report the leak in time", "The company did report the leak in time"),
        ("The company did report the leak in time", "The company didn't report the leak in time"),
        (
            "The court held that the search was unlawful",
            "The court held that the search was lawful",
        ),
        ("In all 15 people were taken to hospital", "5 people were taken to hospital"),
        ("The company was fined $40 million in all", "The company was fined €40 million in all"),
        ("Anything at all.", "   "),
        ("Police said the firm lacked a permit for it", "Police said the firm had a permit for it"),
        ("Last year the profits of the firm rose.", "Last year the profits of the firm fell"),
        ("Rising costs were blamed by the board", "Falling costs were blamed by the board"),
        ("The board of the firm fired its chief", "The board of the firm hired its chief"),
        ("The dose caused hypotension in the trial", "The dose caused hypertension in the trial"),
        ("The oil had been shipped from Iraq in May", "The oil had been shipped from Iran in May"),
        ("In the spring of that year Ito sued Abe", "In the spring of that year Abe sued Ito"),
        ("The firm reported the leak to the port", "The firm rarely reported the leak to the port"),
    ],
)
def test_a_stub_or_a_quote_that_says_otherwise_is_refused(source, quote):
    assert locate(source, quote) is None


@pytest.mark.parametrize("quote", ["he resigned", "He  resigned"])
@pytest.mark.parametrize(("name", "index"), [("Ito", 0), ("Bauer", 1)])
def test_a_repeated_quote_is_placed_by_its_claim(quote, name, index):
    text = "Ito lost the vote and he resigned. Bauer was charged and he resigned."
    starts = [text.index("he resigned"), text.rindex("he resigned")]
    assert locate(text, quote, claim=f"{name} resigned.").char_start == starts[index]


@pytest.mark.parametrize("joint", [", and on", ". On"])
@pytest.mark.parametrize(("name", "find"), [("Piet Varga", str.index), ("Omar Diallo", str.rindex)])
def test_a_pronoun_goes_with_the_subject_not_the_nearest_name(joint, name, find):
    text = (
        "Piet Varga, who was criticised by Omar Diallo, said on Monday that he resigned. Omar "
        f"Diallo ran the pension fund for eleven long and hard years{joint} Friday he resigned."
    )
    found = locate(text, "he resigned", claim=f"{name} resigned.")
    assert found.char_start == find(text, "he resigned")


def test_the_range_being_read_is_preferred():
    assert locate("It rained. It rained.", "It rained", within=(11, 21)).char_start == 11


@given(st.text(min_size=1), st.data())
def test_any_run_of_tokens_is_found_with_exact_offsets(text, data):
    tokens = token_ranges(text)
    if tokens:
        first = data.draw(st.integers(0, len(tokens) - 1))
        last = data.draw(st.integers(first, len(tokens) - 1))
        start, end = tokens[first][0], tokens[last][1]
        span = locate(text, text[start:end], within=(start, end))
        assert (span.char_start, span.char_end) == (start, end)
        assert (span.tok_start, span.tok_end) == (first, last + 1)


def test_unmatched_quotes_are_counted_and_overlap_gives_no_duplicate():
    claims = [
        Extraction("The bridge closed.", "The bridge closed", "a"),
        Extraction("The bridge closed", "bridge closed on Monday", "a"),
        Extraction("It was sabotage.", "police suspect sabotage", "a"),
    ]
    given_claims = pipeline({"extract.use": "given"})
    result = given_claims.summarize({"a": "The bridge closed on Monday."}, claims=claims)
    assert [claim.text for claim in result.claims] == ["The bridge closed."]
    assert [dropped.text for dropped in result.dropped] == ["It was sabotage."]
    assert result.counts["quotes_unmatched"] == 1
