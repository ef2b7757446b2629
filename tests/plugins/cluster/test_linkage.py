import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core import ConfigError, Disagreement
from support.clusters import gather, groups, one_each, scripted, table


def sets(*members):
    return set(map(frozenset, members))


def disagreeing(*pairs):
    return lambda claims, run: [Disagreement(pair, 0.9) for pair in pairs]


def test_a_chain_of_matches_does_not_join_its_ends():
    pipeline, _ = scripted(table({"AB": 0.9, "BC": 0.8}))
    assert groups(gather(pipeline, one_each(*"ABC"))) == sets("AB", "C")


def test_a_weak_pair_is_carried_by_the_mean():
    pipeline, _ = scripted(table({"AB": 0.9, "BC": 0.8, "AC": 0.3}))
    assert groups(gather(pipeline, one_each(*"ABC"))) == sets("ABC")


def test_a_vague_claim_does_not_bridge_two_that_clash():
    pipeline, _ = scripted(table({"AB": 0.99, "BC": 0.98, "AC": 0.0}), threshold=0.3)
    assert groups(gather(pipeline, one_each(*"ABC"))) == sets("AB", "C")


def test_a_fact_in_more_sources_than_neighbours_is_one_cluster():
    pipeline, _ = scripted(lambda one, other: 0.9, neighbors=5)
    evidence = gather(pipeline, one_each(*(f"Wording {n}" for n in range(40))))
    assert len(evidence.clusters) == 1


def test_ids_and_members_follow_reading_order():
    pipeline, _ = scripted(table({"ZA": 0.9}))
    evidence = gather(pipeline, {"one": ["Z", "M"], "two": ["B", "A"]})
    found = [(cluster.id, cluster.claim_ids) for cluster in evidence.clusters]
    assert found == [("g1", ("c1", "c4")), ("g2", ("c2",)), ("g3", ("c3",))]


def test_repeats_are_scored_once_and_crowd_out_nothing():
    pipeline, asked = scripted(table({"AB": 0.9}), neighbors=2)
    evidence = gather(pipeline, {"one": ["A"] * 2000, "two": ["B", "C"]})
    assert [len(cluster.claim_ids) for cluster in evidence.clusters] == [2001, 1]
    assert len(asked) == 3


def test_the_matcher_is_asked_a_linear_number_of_pairs():
    pipeline, asked = scripted(lambda one, other: 0.9, neighbors=5)
    gather(pipeline, one_each(*(f"Wording {n}" for n in range(600))))
    assert len(asked) == len(set(asked)) < 600 * 15


@given(st.integers(0, 10**6), st.sampled_from(["context", "matcher"]))
def test_document_order_changes_nothing_and_disagreements_stay_apart(seed, link_by):
    dice = random.Random(seed)
    texts = "ABCDEFGH"
    scores = {a + b: dice.choice([0.02, 0.5, 0.9]) for a in texts for b in texts if a < b}
    opposed = dice.sample(texts, 2)

    def find(claims, run):
        return [Disagreement(tuple(c.id for c in claims if c.text in opposed), 0.9)]

    pipeline, _ = scripted(table(scores), find, link_by=link_by, neighbors=4)
    sources = [(f"d{n}", list(texts[n::3])) for n in range(3)]
    found = groups(gather(pipeline, dict(sources)))
    assert found == groups(gather(pipeline, dict(reversed(sources))))
    assert not any(group >= set(opposed) for group in found)


def test_in_context_a_claim_goes_with_its_best_match_in_a_source():
    scores = table({"AB": 0.9, "AC": 0.55, "BC": 0.55})
    sources = {"one": ["A"], "two": ["B", "C"]}
    assert groups(gather(scripted(scores)[0], sources)) == sets("ABC")
    assert groups(gather(scripted(scores, link_by="context")[0], sources)) == sets("AB", "C")


def test_linking_by_cosine_needs_both_the_cosine_and_the_matcher():
    sources, scores = one_each(*"ABC"), table({"AB": 0.6})
    near, _ = scripted(scores, link_by="cosine", threshold=0.7)
    assert groups(gather(near, sources)) == sets("AB", "C")
    far, _ = scripted(scores, link_by="cosine", threshold=0.99)
    assert groups(gather(far, sources)) == sets(*"ABC")


@pytest.mark.parametrize("options", [{}, {"use": "none"}])
def test_a_disagreement_becomes_a_conflict_that_shows_its_claims(options):
    def find(claims, run):
        spans = run.span("d0", 0, 2), run.span("d1", 0, 2)
        return [Disagreement(("c2", "c1"), 0.8, "figure", spans)]

    pipeline, _ = scripted(lambda one, other: 1.0, find, **options)
    (conflict,) = gather(pipeline, one_each("12 were hurt.", "21 were hurt.")).conflicts
    assert (conflict.cluster_ids, conflict.claim_ids) == (("g1", "g2"), ("c1", "c2"))
    assert (conflict.kind, conflict.score) == ("figure", 0.8)
    assert [span.quote for span in conflict.differences] == ["12", "21"]


def test_the_same_words_stay_apart_if_they_disagree():
    pipeline, _ = scripted(lambda one, other: 1.0, disagreeing(("c1", "c2")))
    evidence = gather(pipeline, one_each("It opened today.", "It opened today."))
    assert [conflict.cluster_ids for conflict in evidence.conflicts] == [("g1", "g2")]


def test_a_repeated_figure_is_one_conflict_and_another_figure_is_a_second():
    def find(claims, run):
        figure = [run.span(claim.span.doc_id, 0, 2) for claim in claims]
        return [
            Disagreement(("c1", claims[n].id), score, "figure", (figure[0], figure[n]))
            for n, score in ((1, 0.7), (2, 0.9), (3, 0.6))
        ]

    pipeline, _ = scripted(table({}), find)
    evidence = gather(pipeline, one_each("12 hurt.", "21 hurt.", "21 in hospital.", "30 hurt."))
    assert [conflict.claim_ids for conflict in evidence.conflicts] == [("c1", "c3"), ("c1", "c4")]


def test_a_disagreement_about_unknown_claims_is_left_out():
    pipeline, _ = scripted(table({}), disagreeing(("c1", "c9"), ("c1", "c1"), ("c1", "c2")))
    assert len(gather(pipeline, one_each(*"AB")).conflicts) == 1


def test_none_merges_not_even_repeats():
    pipeline, asked = scripted(lambda one, other: 1.0, use="none")
    assert len(gather(pipeline, one_each(*"AAB")).clusters) == 3
    assert not asked


@pytest.mark.parametrize(
    ("best", "others"),
    [
        ("Mayor Ana Ruiz resigned on Monday after the audit.", ["She resigned after the audit."]),
        ("Police allege that Tom Hale took the money.", ["Tom Hale took the money from the safe."]),
        ("The storm closed the port of Calder for two days.", ["Storm Closes Calder Port"]),
        (
            "The storm closed the port of Calder for two days.",
            [
                "The port of Calder was closed by the storm.",
                "A storm that tore up fences and flooded cellars closed the port for two days.",
            ],
        ),
    ],
)
def test_wording(best, others):
    pipeline, _ = scripted(lambda one, other: 0.9)
    for texts in ([best, *others], [*others, best]):
        assert [cluster.text for cluster in gather(pipeline, one_each(*texts)).clusters] == [best]


def test_a_disputed_cluster_is_worded_with_the_value_at_issue():
    vague, exact = "Several people were hurt in the crash in Calder on Monday.", "12 were hurt."
    pipeline, _ = scripted(table({(vague, exact): 0.9}), disagreeing(("c2", "c3")))
    assert gather(pipeline, one_each(vague, exact, "21 were hurt.")).clusters[0].text == exact


@pytest.mark.parametrize("option", [{"threshold": 0}, {"neighbors": 0}, {"min_cosine": 2}])
def test_an_option_out_of_range_is_named(option):
    with pytest.raises(ConfigError, match=next(iter(option))):
        scripted(table({}), **option)
