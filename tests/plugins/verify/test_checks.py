import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core import Draft, Judgment, load_config, stages
from cams_core.language import split_parts
from support.verifying import assess, lacking, scene

pytestmark = pytest.mark.usefixtures("default_judge")

REPORT = (
    "Fire chief Dana Whitlock spoke on Monday. She said the fire destroyed 14 homes. "
    "The storm closed the airport and flooded the harbour. The repairs will cost $4.9 million. "
    "Police allege that the caretaker took the money. The drug may protect the kidneys. "
    "The bridge reopened at noon, officials said. It is not true that the mayor resigned. "
    "The flood killed 3 horses and 11 sheep. The dam held, according to a county engineer."
)
HOMES = ("Dana Whitlock said the fire destroyed 14 homes.", "She said the fire destroyed 14 homes")
AIRPORT = "The storm closed the airport"
COST = "The repairs will cost $4.9 million."
THEFT = "Police allege that the caretaker took the money."


def judge(text, *claims, options=()):
    evidence, run = scene({"a.txt": REPORT}, {"g1": claims}, *options)
    return assess(evidence, run, Draft(text, ("g1",)))


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        ("Fourteen homes burned down, according to Dana Whitlock.", HOMES),
        ("Fire chief Dana Whitlock said the fire destroyed 14 homes.", HOMES),
        ("The repairs will cost nearly $5 million.", COST),
        ("The caretaker allegedly took the money.", THEFT),
        ("The bridge reopened at noon.", "The bridge reopened at noon, officials said."),
        (
            "The dam held, according to a county engineer.",
            ("The dam held, according to a county engineer.", "The dam held"),
        ),
    ],
)
def test_a_faithful_sentence_passes(text, claim):
    verification = judge(text, claim)
    assert verification.passed, verification.reason
    assert verification.support >= 0.5


@pytest.mark.parametrize(
    ("text", "claim", "named"),
    [
        ("Dana Whitlock said the fire destroyed 41 homes.", HOMES, "41"),
        ("The repairs will cost $4.9 billion.", COST, "$4.9 billion"),
        ("The storm closed the airport on Friday.", AIRPORT, "Friday"),
        ("The fire destroyed 14 homes, said Omar Reyes.", HOMES, "Omar Reyes"),
        ("The storm did not close the airport.", AIRPORT, "contradict"),
        ("The caretaker took the money.", THEFT, "caretaker"),
        ("The drug protects the kidneys.", "The drug may protect the kidneys.", "protects"),
    ],
)
def test_an_altered_sentence_fails_and_the_reason_says_where(text, claim, named):
    verification = judge(text, claim)
    assert not verification.passed
    assert named in verification.reason


@pytest.mark.parametrize(
    ("text", "added"),
    [
        ("The storm closed the airport and sank a trawler.", "sank a trawler"),
        ("The storm, which came from Iceland, closed the airport.", "which came from Iceland"),
    ],
)
def test_overflow_is_named_and_the_rest_is_credited(text, added):
    verification = judge(text, AIRPORT)
    assert not verification.passed
    assert lacking(verification) == [added]
    assert any(fact.supported for fact in verification.facts)


@pytest.mark.parametrize(
    ("claim", "quote"),
    [
        ("The storm closed the airport for want of sandbags and volunteers.", AIRPORT),
        ("The repairs will cost $9.4 million.", COST),
        ("The caretaker took the money.", "the caretaker took the money"),
        ("The mayor resigned.", "the mayor resigned"),
    ],
)
def test_a_claim_that_goes_beyond_its_quote_does_not_vouch_for_itself(claim, quote):
    assert not judge(claim, (claim, quote)).passed


def test_verbatim_wording_needs_no_model():
    evidence, run = scene({"a.txt": REPORT}, {"g1": [COST]})
    assert assess(evidence, run, Draft(COST, ("g1",))).passed
    assert run.counts["nli_pairs"] == 0


def test_the_literal_recipe_asks_the_model_about_bare_quotes():
    literal = ("verify.premise=quotes", "verify.exhaustive=true", "verify.guards=false")
    evidence, run = scene({"a.txt": REPORT}, {"g1": [COST]}, *literal)
    assert assess(evidence, run, Draft(COST, ("g1",))).passed
    assert run.counts["nli_pairs"] == 1
    text = "Fire chief Dana Whitlock said the fire destroyed 14 homes."
    assert not judge(text, HOMES, options=literal).passed


def test_without_the_overflow_check_a_sentence_is_one_fact():
    text = "The storm closed the airport and sank a trawler."
    options = ["verify.exhaustive=true", "verify.overflow=false"]
    assert lacking(judge(text, AIRPORT, options=options)) == [text]


@pytest.mark.parametrize(
    ("text", "claim", "passes"),
    [
        ("Fourteen homes burned down, according to Dana Whitlock.", HOMES, True),
        ("The storm did not close the airport.", AIRPORT, False),
        (
            "The storm did not close the airport.",
            ("The storm did not close the airport.", AIRPORT),
            False,
        ),
    ],
)
def test_a_support_only_model_is_enough(text, claim, passes):
    evidence, run = scene({"a.txt": REPORT}, {"g1": [claim]})
    entail = run.entail
    run.entail = lambda pairs, role: [
        Judgment(j.entailment, 1 - j.entailment, 0.0) for j in entail(pairs, role)
    ]
    assert assess(evidence, run, Draft(text, ("g1",))).passed == passes


def test_an_addition_past_the_models_reach_is_still_seen():
    text = f"{AIRPORT}. " * 120 + "The storm sank a trawler."
    assert not judge(text, AIRPORT).passed


@pytest.mark.parametrize(
    ("sentence", "statements"),
    [
        (
            "Police said the man fled and hid in a barn.",
            ["Police said the man fled.", "Police said the man hid in a barn."],
        ),
        ("Ana Ruiz, a nurse, was fired.", ["Ana Ruiz was fired.", "Ana Ruiz is a nurse."]),
        ("Cats and dogs were rescued.", ["Cats and dogs were rescued."]),
        (
            "The mill closed because orders fell.",
            ["The mill closed.", "The mill closed because orders fell."],
        ),
    ],
)
def test_facts_stand_alone(sentence, statements):
    assert [part.statement for part in split_parts(sentence)] == statements


INQUIRY = (
    "Commissioner William Evans said the inquiry was over. Evans said he was tired. "
    "Evans signed the report. Mrs. Evans sold the house. The family settled in Evans."
)


@pytest.mark.parametrize(
    ("text", "quote", "passes"),
    [
        ("William Evans signed the report.", "Evans signed the report.", True),
        ("Peter Evans signed the report.", "Evans signed the report.", False),
        ("William Evans sold the house.", "Mrs. Evans sold the house.", False),
    ],
)
def test_a_restored_name_is_judged_by_the_sources_words(text, quote, passes):
    evidence, run = scene({"a.txt": INQUIRY}, {"g1": [(text, quote)]})
    run.regenerate = lambda _, failed: [None] * len(failed)
    kept = stages.verify(evidence, [Draft(text, ("g1",))], run)
    assert len(kept) == passes
    assert all("William Evans" in draft.context[0].quote for draft in kept)


def test_the_papers_recipe_keeps_a_sentence_whose_quote_lacks_its_subject():
    paper = load_config(preset="paper").tables()["verify"] | {"use": "nli"}
    options = [f"verify.{key}={str(value).lower()}" for key, value in paper.items()]
    claim = ("The storm flooded the harbour.", "flooded the harbour")
    assert judge(claim[0], claim, options=options).passed


@given(
    st.text()
    | st.lists(st.sampled_from(', and who was the ; " fell Ana after'.split())).map(" ".join)
)
def test_any_text_has_a_first_part_that_leans_on_no_other(text):
    assert split_parts(text)[0].role == "clause"
