"""Selection by the LLM, alone and together with wording."""

import pytest
from attrs import evolve

from cams_core import Claim, Cluster, Conflict, EmptySummaryError, Evidence, stages
from support.llm import Answer, in_turn, obliging, start

TEXTS = {
    "a": "The owner lives abroad.",
    "b": "By 9 May twelve workers were hurt.",
    "c": "Twenty-one workers were hurt.",
    "d": "The mill burned down.",
    "e": "The Orlen mill was destroyed by fire on 9 May.",
}
WRITING = {"rewrite.use": "llm"}


def prepared(server, overrides=(), **settings):
    run = start(server, {"select.use": "llm", **dict(overrides)}, documents=TEXTS, **settings)
    claims = [Claim(key, text, run.span(key, 0, len(text))) for key, text in TEXTS.items()]
    members = enumerate(["a", "b", "c", "de"], 1)
    clusters = tuple(Cluster(f"g{n}", TEXTS[ids[0]], tuple(ids)) for n, ids in members)
    differences = (run.span("b", 9, 15), run.span("c", 0, 10))
    conflict = Conflict(("g2", "g3"), 0.9, claim_ids=("b", "c"), differences=differences)
    return Evidence(run.topic.documents, tuple(claims), clusters, (conflict,)), run


def chosen(server, overrides=(), **settings):
    evidence, run = prepared(server, overrides, **settings)
    return " ".join(stages.select(evidence, run).cluster_ids), run


def naming(ids):
    return {"selected": [{"id": key} for key in ids.split()]}


def test_it_sees_the_budget_the_focus_and_every_wording_and_its_order_is_kept(serve):
    server = serve(lambda _: naming("g4 g1"))
    assert chosen(server, words=40, focus="Who is liable?")[0] == "g4 g1"
    lines = server.calls[0].prompt.splitlines()
    assert lines[:2] == ["Word limit: 40", "The reader's question: Who is liable?"]
    assert lines[-2:] == [f"[g4] {TEXTS['d']} (S4)", f"[g4] {TEXTS['e']} (S5)"]
    assert {"S5: e", "Disagreement:"} <= set(lines)


@pytest.mark.parametrize(
    ("overrides", "words", "expected"),
    [({}, 99, "g2 g3 g4"), ({}, 12, "g4"), ({"select.conflicts": "defer"}, 99, "g4")],
)
def test_a_conflict_is_taken_whole_or_not_at_all(serve, overrides, words, expected):
    ids, run = chosen(serve(lambda _: naming("g3 g99 g4 g4")), overrides, words=words)
    assert ids == expected
    assert "not offered" in run.warnings[0]


@pytest.mark.parametrize("answer", [Answer("", "content_filter"), "All of them.", naming("g99")])
def test_without_a_choice_the_most_reported_are_taken_and_that_is_said(serve, answer):
    ids, run = chosen(serve(lambda _: answer), words=9)
    assert ids == "g4 g1"
    assert "made no choice" in run.incomplete[0]


def test_a_budget_too_small_is_named(serve):
    with pytest.raises(EmptySummaryError, match="Raise --words"):
        chosen(serve(obliging), words=2)


def test_many_clusters_are_shortlisted_in_parts(serve):
    def script(call):
        return naming(min(call.listed)) if call.kind == "select" else obliging(call)

    server = serve(script)
    assert chosen(server, {"select.clusters_per_call": 2, **WRITING})[0] == "g1 g4"
    assert [call.kind for call in server.calls] == ["select", "select", "summarize"]


SUMMARY = (
    "The Orlen mill burned down on 9 May. [g4]\nIt was arson. [g99]\n"
    "According to b, twelve were hurt; according to c, twenty-one were hurt. [g2, g3]"
)


def test_one_call_chooses_and_words(serve):
    server = serve(lambda _: SUMMARY)
    evidence, run = prepared(server, WRITING)
    drafts = stages.rewrite(evidence, stages.select(evidence, run), run)
    assert [draft.text for draft in drafts] == [
        "The Orlen mill burned down on 9 May.",
        "According to b, twelve were hurt, but according to c, twenty-one were hurt.",
    ]
    assert (len(server.calls), [d.text for d in run.dropped]) == (1, ["It was arson."])


def test_a_side_that_loses_its_figure_returns_to_the_claims_words(serve):
    evidence, run = prepared(serve(lambda _: SUMMARY.replace("twelve", "some in May")), WRITING)
    assert "twelve workers" in stages.rewrite(evidence, stages.select(evidence, run), run)[1].text


@pytest.mark.parametrize("ids", [("g4",), ("g4", "g2", "g3", "g1")])
def test_a_selection_that_a_wrapper_changed_is_worded_anew_from_every_claim(serve, ids):
    server = serve(lambda call: SUMMARY if call.kind == "summarize" else obliging(call))
    evidence, run = prepared(server, WRITING)
    drafts = stages.rewrite(evidence, evolve(stages.select(evidence, run), cluster_ids=ids), run)
    assert tuple(key for draft in drafts for key in draft.cluster_ids) == ids
    assert TEXTS["d"] in server.calls[1].prompt
    assert TEXTS["e"] in server.calls[1].prompt


def test_a_model_that_cannot_do_both_at_once_is_asked_in_turn(serve):
    server = serve(in_turn("A mill burned.", naming("g4"), "The mill burned down. [g4]"))
    evidence, run = prepared(server, WRITING)
    (draft,) = stages.rewrite(evidence, stages.select(evidence, run), run)
    assert (draft.cluster_ids, run.incomplete) == (("g4",), [])
    assert [call.kind for call in server.calls] == ["summarize", "select", "rewrite"]
