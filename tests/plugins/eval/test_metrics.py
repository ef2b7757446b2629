"""Each metric on an example that is small enough to work out by hand."""

import math
from types import SimpleNamespace

import pytest
from pytest import approx

from cams_core import BackendError, Claim, Cluster, Conflict, Evidence, InputError, Side
from cams_eval.contracts import Cited, Summary
from support.llm import ScriptedServer, answers
from support.studies import FERRY, measure, span, topic, writes


def gold(*places):
    texts = {document["id"]: document["text"] for document in FERRY["documents"]}
    spans = []
    for place in places:
        doc_id, _, quotes = place.partition(":")
        pieces = [[at := texts[doc_id].index(q), at + len(q)] for q in quotes.split("...")]
        spans.append({"doc_id": doc_id, "pieces": pieces})
    return spans


ALIGNED = topic(
    statements=["A ferry sank.", "The port closed."],
    evidence=[gold("a:The ferry sank on Monday", "b:A ferry...Orlen"), gold("a:The port closed")],
)


def clustered(*groups, conflicts=()):
    def evidence(run):
        places = [place for group in groups for place in group]
        claims = tuple(Claim(place, place[2:], span(run, place)) for place in places)
        clusters = tuple(Cluster(f"g{n}", g[0][2:], tuple(g)) for n, g in enumerate(groups, 1))
        return Evidence(run.topic.documents, claims, clusters, conflicts)

    return evidence


def test_rouge_counts_stemmed_overlap():
    scores = measure("rouge", writes(("The ferries sank.",)))
    # 3 of 3 words and 2 of 2 pairs, against a reference of 8 words and 7 pairs.
    assert scores == approx({"rouge1": 6 / 11, "rouge2": 4 / 9, "rougeL": 6 / 11})


def test_alce_rewards_needed_citations_and_not_padding():
    scores = measure(
        "citations",
        writes(
            ("The ferry sank.", "a:The ferry sank", "a:The port closed"),  # the second is padding
            ("Divers came on Monday.", "b:Divers came", "a:on Monday"),  # both are needed
            ("Twelve people died.", "a:Twelve people"),  # not entailed
            ("The port closed.",),  # true, but cites nothing
        ),
    )
    wanted = {"recall": 2 / 4, "precision": 3 / 5, "irrelevant": 1 / 5, "undisputed": 2 / 4}
    wanted |= {"tokens": 12 / 4, "spans": 5 / 4, "uncited": 1 / 4, "partial": 0, "copies": 0}
    assert scores == approx(wanted | {f"shown_{key}": value for key, value in wanted.items()})


def test_citations_are_judged_alone_and_with_the_context_of_their_own_source():
    def summarize(trial):
        sank, divers, ferry = (span(trial.run, at) for at in ("a:sank", "b:Divers", "a:The ferry"))
        return Summary((Cited("The ferry sank.", (sank, divers), (), (ferry,), ("b",)),))

    scores = measure("citations", SimpleNamespace(summarize=summarize))
    assert [scores[key] for key in ("recall", "precision", "tokens")] == [0, 0, 2]
    assert [scores[f"shown_{key}"] for key in ("recall", "precision", "tokens")] == [1, 0.5, 4]
    assert scores["shown_irrelevant"] == scores["shown_partial"] == 0.5


def test_alce_accepts_two_citations_that_each_suffice():
    system = writes(("Ferry sank.", "a:ferry sank", "b:ferry sank"))
    assert measure("citations", system)["precision"] == 1


def test_recall_is_also_given_without_conflict_sentences():
    def summarize(trial):
        cited = (span(trial.run, "a:The port closed"),)
        disputed = Cited("One says 12, another 20.", cited, (Side("12", "g1"), Side("20", "g2")))
        return Summary((disputed, Cited("The port closed.", cited)))

    scores = measure("citations", SimpleNamespace(summarize=summarize))
    assert (scores["recall"], scores["undisputed"]) == (0.5, 1)


def test_the_judge_can_read_the_sentence_around_a_citation():
    system = writes(("The ferry sank on Monday.", "a:sank on Monday"))
    assert measure("citations", system)["recall"] == 0
    assert measure("citations", system, extent="sentence")["recall"] == 1


def test_localization_matches_one_to_one_at_each_threshold():
    found = [
        # IoU 3/5, a second try at the same gold span, and 3/5 against a span in two pieces.
        ["a:The ferry sank", "a:ferry sank on", "b:A ferry sank near Orlen"],
        ["a:port"],  # IoU 1/3
    ]
    system = SimpleNamespace(locate=lambda t: [[span(t.run, p) for p in row] for row in found])
    scores = measure("localization", system, ALIGNED)
    assert [scores[f"span_{rate}"] for rate in ("p", "r", "f1")] == approx([2 / 4, 2 / 3, 4 / 7])
    assert [scores["multi_p"], scores["multi_r"]] == approx([2 / 3, 1])
    assert [scores["span_r_03"], scores["span_r_07"]] == [1, 0]


def test_content_counts_statements_with_half_a_gold_span_cited():
    system = writes(("It sank.", "a:The ferry sank", "b:near"), ("A port.", "a:port"))
    scores = measure("content", system, ALIGNED)
    assert scores == {"words": 4, "empty": 0, "evidence": 1 / 2, "multi": 1 / 2}


@pytest.mark.parametrize(
    ("evidence", "cause"),
    [([gold("a:port")], "one list"), ([[{"doc_id": "z"}], []], "'z'"), (["x", "y"], "malformed")],
)
def test_faulty_gold_is_named(evidence, cause):
    with pytest.raises(InputError, match=cause):
        measure("content", writes(("x",)), topic(statements=["A.", "B."], evidence=evidence))


@pytest.mark.parametrize("options", [{}, {"nearest": 1}])
def test_summac_is_best_entailment_less_worst_contradiction(options):
    system = writes(("The port closed.",), ("Divers came not later.",), ("Divers came later.",))
    assert measure("summac", system, **options) == approx({"score": 1 / 3, "entailment": 2 / 3})


def test_a_conflict_is_surfaced_only_with_both_sides_rightly_cited():
    sides = [{"doc_ids": ["a"], "value": "Twelve"}, {"doc_ids": ["b"], "value": "twenty"}]
    on, a, b = topic(conflicts=[sides]), "a:Twelve people", "b:Twenty people"
    links = Conflict(("g1", "g2"), 1), Conflict(("g1", "g3"), 1)
    evidence = clustered([a], [b], ["b:Divers"], conflicts=links)
    both = measure("conflicts", writes(("Twelve or twenty.", a, b), evidence=evidence), on)
    assert (both.pop("linked"), both.pop("wrong")) == (1, 1)
    assert both == approx(
        {"stated": 1, "surfaced": 1, "attribution": 1, "recall": 1, "precision": 0.5, "f1": 2 / 3}
    )
    one_cited = measure("conflicts", writes(("Twelve or twenty.", a)), on)
    assert one_cited == {"stated": 1, "surfaced": 0, "attribution": 0.5}
    assert measure("conflicts", writes(("Twelve or twentyish.", a, b)), on)["stated"] == 0


def test_clustering_is_scored_against_the_alignments():
    sank, near, port = "a:The ferry sank on Monday", "b:A ferry sank", "a:The port closed"
    right = measure("clustering", writes(evidence=clustered([sank, near], [port])), ALIGNED)
    assert right == {"precision": 1, "recall": 1, "b3": 1, "over": 0, "split": 0, "multi": 1}
    wrong = measure("clustering", writes(evidence=clustered([sank], [near, port])), ALIGNED)
    assert wrong == approx(
        {"precision": 0, "recall": 0, "b3": 2 / 3, "over": 1 / 2, "split": 1 / 2, "multi": 0}
    )


def test_extraction_tells_a_fair_restoration_from_an_invented_one():
    def evidence(run):
        claims = (
            Claim("c1", "The port closed.", span(run, "a:The port closed")),
            Claim("c2", "Twelve people were hurt on Monday.", span(run, "a:Twelve people")),
            Claim("c3", "Divers came on Friday.", span(run, "b:Divers came")),
        )
        return Evidence(run.topic.documents, claims, ())

    scores = measure("extraction", writes(("x", "a:The port closed"), evidence=evidence), ALIGNED)
    wanted = {"claims": 1.5, "supported": 1 / 3, "kept": 1, "filled": 1 / 2, "recall": 1 / 2}
    assert {key: scores[key] for key in wanted} == approx(wanted)


def test_verification_counts_kept_sentences_that_the_judge_rejects():
    sentences = ("The port closed.", "a:port"), ("The port burned.", "a:port")
    scores = measure("verification", writes(*sentences, evidence=clustered(["a:port"])))
    assert scores == {"dropped": 0, "passed": 1 / 2}


def literal_judge(call):
    if call.kind == "decompose":
        return answers("facts", [item.split(" and ") for item in call.items])
    text = call.prompt.partition("</text>")[0]
    return answers("yes", [item.rpartition("Answer: ")[2] in text for item in call.items])


def test_factscore_is_the_supported_share_with_its_length_penalty():
    system = writes(("The port closed and Nobody came",), ("Divers came later",))
    with ScriptedServer(literal_judge) as server:
        plain = measure("factscore", system, llm=server.table(), gamma=0)
        penalized = measure("factscore", system, llm=server.table())
    assert plain == approx({"score": 2 / 3, "facts": 3})
    assert penalized["score"] == approx(2 / 3 * math.exp(1 - 10 / 3))


def test_coverage_by_an_llm_and_by_entailment():
    system = writes(("Divers came later.",))
    asked = [{"question": "Who came?", "answer": text} for text in ("Divers", "Police", "Nobody")]
    with ScriptedServer(literal_judge) as server:
        assert measure("coverage", system, llm=server.table()) == {"score": 1 / 2}
        divergent = measure("divergent", system, topic(answers=asked), llm=server.table())
    assert divergent == approx({"score": 1 / 3})
    assert measure("coverage", system, judge="nli") == {"score": 1 / 2}


def test_a_judge_that_skips_items_fails_the_topic_and_biases_nothing():
    on = topic(reference="It sank. It rose. It left.")
    with ScriptedServer(lambda call: answers("yes", [True])) as server, pytest.raises(BackendError):
        measure("coverage", writes(("Something else.",)), on, llm=server.table())
