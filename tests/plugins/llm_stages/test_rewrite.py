import pytest

from cams_core import (
    Claim,
    Cluster,
    Conflict,
    Draft,
    Evidence,
    Fact,
    Selection,
    Verification,
    stages,
)
from support.llm import Answer, answers, in_turn, obliging, start

TEXTS = {
    "a.txt": "The mill burned down on 9 May.",
    "b.txt": "Twelve workers were hurt.",
    "c.txt": "Twenty-one workers were hurt.",
    "d.txt": "The mill [g3] was inspected on 2 May.",
    "e.txt": "The owner lives abroad.",
}
OWN_WORDS = ["twelve workers were hurt", "twenty-one workers were hurt"]


def prepared(server, overrides=(), **settings):
    run = start(server, {"rewrite.use": "llm", **dict(overrides)}, documents=TEXTS, **settings)
    claims = [
        Claim(f"c{n}", text, run.span(doc_id, 0, len(text)))
        for n, (doc_id, text) in enumerate(TEXTS.items(), 1)
    ]
    clusters = tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in enumerate(claims, 1))
    conflict = Conflict(("g2", "g3"), 0.9, claim_ids=("c2", "c3"))
    return Evidence(run.topic.documents, tuple(claims), clusters, (conflict,)), run


def rewrite(server, selected, overrides=(), **settings):
    evidence, run = prepared(server, overrides, **settings)
    return stages.rewrite(evidence, Selection(tuple(selected.split())), run), run


def test_the_prompt_has_the_selected_claims_alone_in_order_of_time(serve):
    server = serve(obliging)
    rewrite(server, "g1 g4", {"rewrite.wording": "cluster"}, words=40, focus="Was it safe?")
    assert server.calls[0].prompt.splitlines() == [
        "Word limit: 40",
        "The reader's question: Was it safe?",
        "Claims:",
        "[g4] The mill (g3) was inspected on 2 May.",
        "[g1] The mill burned down on 9 May.",
    ]


@pytest.mark.parametrize("mend", [True, False])
def test_a_marker_that_does_not_exist_is_mended_or_dropped(serve, mend):
    reply = (
        "Here is the summary:\nThe mill burned on 9 May. [g99]\nIt was arson. [g4]\n"
        "The owner is abroad. [g5, g99]"
    )
    drafts, run = rewrite(serve(lambda _: reply), "g1 g5", {"rewrite.mend_markers": mend})
    assert [draft.cluster_ids for draft in drafts] == [("g1",)] * mend + [("g5",)]
    assert "It was arson." in [dropped.text for dropped in run.dropped]


@pytest.mark.parametrize(
    "sentence",
    [
        "According to b.txt, twelve were injured; according to c.txt, twenty-one were injured.",
        "According to c.txt, twenty-one were injured; but according to b.txt, twelve were injured.",
        "According to c.txt, twelve were injured; according to b.txt, twenty-one were injured.",
    ],
)
def test_a_conflict_has_the_llms_words_under_the_true_sources(serve, sentence):
    server = serve(lambda _: f"{sentence} [g2, g3]")
    (draft,), _ = rewrite(server, "g2 g3")
    assert "[g3] twenty-one workers were hurt (source: c.txt)" in server.calls[0].prompt
    assert [(side.cluster_id, side.source, side.text) for side in draft.sides] == [
        ("g2", "b.txt", "twelve were injured"),
        ("g3", "c.txt", "twenty-one were injured"),
    ]
    assert "b.txt, twelve were injured" in draft.text
    assert draft.text.endswith("c.txt, twenty-one were injured.")


@pytest.mark.parametrize(
    "reply",
    [
        "The mill burned down on 9 May. [g1]",
        "The mill burned down on 9 May. [g1]\nTwelve workers were hurt. [g2]",
        "The mill burned down on 9 May, hurting twelve. [g1, g2]",
        "The mill burned down on 9 May. [g1]\nb.txt says twelve, but c.txt twenty-one. [g2, g3]",
        "The mill burned down on 9 May. [g1]\nUp to 21 workers were hurt. [g2, g3]",
    ],
)
def test_the_llm_cannot_settle_or_skip_a_conflict(serve, reply):
    drafts, _ = rewrite(serve(lambda _: reply), "g1 g2 g3")
    assert sorted(draft.cluster_ids for draft in drafts) == [("g1",), ("g2", "g3")]
    assert [side.text for draft in drafts for side in draft.sides] == OWN_WORDS


@pytest.mark.parametrize(("finish", "kept"), [("stop", 2), ("length", 1)])
def test_a_reply_without_markers_is_mended_except_where_it_broke_off(serve, finish, kept):
    reply = Answer("The owner lives abroad. The owner lives abroad, but", finish)
    drafts, _ = rewrite(serve(lambda _: reply), "g5")
    assert [draft.cluster_ids for draft in drafts] == [("g5",)] * kept


def test_a_cut_off_summary_is_written_in_halves(serve):
    cut = Answer("The mill", "length")
    server = serve(lambda call: cut if len(call.listed) > 1 else obliging(call))
    drafts, _ = rewrite(server, "g1 g5", words=40)
    assert [draft.cluster_ids for draft in drafts] == [("g1",), ("g5",)]
    assert server.calls[-1].prompt.startswith("Word limit: 20")


def test_one_call_regenerates_all_and_is_told_what_failed(serve):
    server = serve(in_turn(answers("sentence", ["The mill burned down. [g1, g99]"]), "No."))
    evidence, run = prepared(server)
    facts = (Fact("The mill burned.", 0.9, True), Fact("It was arson.", 0.1, False))
    failed = Verification(False, 0.2, facts)
    drafts = [
        Draft("Arson burned the mill.", ("g1", "g4"), verification=failed),
        Draft("The owner fled.", ("g5",)),
    ]
    assert run.regenerate(evidence, drafts) == [Draft("The mill burned down.", ("g1",)), None]
    assert 'Not supported: "It was arson."\n' in server.calls[0].prompt
    assert "did not repair: 1" in run.incomplete[0]


def test_a_failed_conflict_sentence_returns_to_its_claims_words(serve):
    server = serve(lambda _: "By b.txt, twelve died; by c.txt, twenty-one died. [g2, g3]")
    evidence, run = prepared(server)
    drafts = stages.rewrite(evidence, Selection(("g2", "g3")), run)
    assert "died" in drafts[0].text
    assert [side.text for side in run.regenerate(evidence, drafts)[0].sides] == OWN_WORDS


def test_a_side_under_a_name_that_was_not_given_falls_back_to_its_claim(serve):
    reply = "According to police, twelve were injured; according to c.txt, twenty-one were injured."
    (draft,), _ = rewrite(serve(lambda _: f"{reply} [g2, g3]"), "g2 g3")
    assert draft.text.lower().count("according to") == 2
    assert "police" not in draft.text
