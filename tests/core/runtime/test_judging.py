"""What the core does with any judge's rulings."""

import pytest

from cams_core import BackendError, Case, Document, Pipeline, Ruling, Topic, load_config
from cams_core.language import asserts

pytestmark = pytest.mark.usefixtures("default_judge")

SOURCE = "Sales rose from 40 to 55 vans. Ann Lee, Tom Hale and Ines Varga drove them on 4 May."


class Credulous:
    def __init__(self, ruling=lambda case: Ruling("supported", 1.0, case.passages)):
        self.ruling = ruling

    def judge(self, cases, run):
        return [self.ruling(case) for case in cases]


def ruled(statement, judge=None, cited=slice(None)):
    run = Pipeline.from_config().start(Topic("t", (Document("a.txt", SOURCE),)))
    run.component = lambda _: judge or Credulous()
    return run.judge([Case(statement, tuple(run.passages.all[cited]))])[0]


@pytest.mark.parametrize(
    "statement",
    [
        "Sales rose by 15 vans.",
        "Sales rose to fifty-five vans.",
        "Tom Hale drove on the fourth of May.",
        'Sales "rose from 40 ... vans".',
    ],
)
def test_what_is_given_or_follows_stands(statement):
    assert ruled(statement).verdict == "supported"


@pytest.mark.parametrize(
    ("statement", "verdict", "failing"),
    [
        ("Sales rose to 65 vans.", "partial", "65"),
        ("Sales rose by 55 vans.", "contradicted", "55"),
        ("Tom Hale drove on 5 May.", "partial", "5 May"),
        ("The vans were driven by Omar Reyes.", "partial", "Omar Reyes"),
        ("Sales “soared”.", "partial", "soared"),
    ],
)
def test_exact_things_overrule_any_judge(statement, verdict, failing):
    ruling = ruled(statement)
    assert ruling.verdict == verdict
    assert [statement[start:end] for start, end in ruling.failing] == [failing]


def test_support_must_rest_on_a_passage_of_the_case():
    other = ruled("Sales rose.").used[1]
    judge = Credulous(lambda _: Ruling("supported", 1.0, (other,)))
    assert ruled("Sales rose.", judge, slice(1)).verdict == "unsupported"


@pytest.mark.parametrize("answer", [None, Ruling("supported", float("nan"))])
def test_a_broken_judge_is_named(answer):
    with pytest.raises(BackendError, match="judge"):
        ruled("Sales rose.", Credulous(lambda _: answer))


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({}, "large"),
        ({"preset": "fast"}, "base"),
        ({"overrides": ["nli.model=mine"]}, "mine"),
        ({"overrides": ["nli.model=mine", "nli_verify.model=other"]}, "other"),
    ],
)
def test_the_judges_model(settings, named):
    assert named in load_config(**settings).choice("nli_verify").options.model


def test_a_pair_past_the_window_is_read_whole():
    run = Pipeline.from_config(preset="fast", overrides=["nli_verify.max_tokens=48"]).start(
        Topic("t", ())
    )
    filler, fact = "The tide came in and went out. " * 12, "A trawler sank in the storm."
    late, added = run.entail([(filler + fact, fact), (filler, filler + fact)], "nli_verify")
    assert late.entailment > 0.5 > added.entailment


@pytest.mark.parametrize(
    ("line", "asserted"),
    [
        ("You need a permit to park.", True),
        ("I want the launch moved to the spring.", True),
        ("I hope this helps.", False),
        ("Here is a summary of the report.", False),
        ("Let me know if you would like more detail.", False),
    ],
)
def test_only_talk_about_the_text_itself_is_left_unchecked(line, asserted):
    assert asserts(line) == asserted
