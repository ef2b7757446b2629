import pytest

from cams_core import Claim, Cluster, Conflict, Document, Evidence, Pipeline, Topic, stages
from cams_core.testing import conformance_tests

test_conformance = conformance_tests(plugin="newsroom", strict=True)


def selected(doc_ids_of_clusters, **links):
    """The clusters chosen from some that the listed documents state."""
    documents = tuple(Document(name, "The pier shut.") for name in "abc")
    run = Pipeline.from_config(overrides={"select.use": "corroborated"}).start(
        Topic("t", documents)
    )
    claims, clusters = [], []
    for number, doc_ids in enumerate(doc_ids_of_clusters, 1):
        own = [Claim(f"c{number}{name}", "It shut.", run.span(name, 0, 14)) for name in doc_ids]
        claims += own
        clusters.append(Cluster(f"g{number}", "It shut.", tuple(claim.id for claim in own)))
    evidence = Evidence(documents, tuple(claims), tuple(clusters), **links)
    return run.component("select").select(evidence, run).cluster_ids


def test_the_most_widely_stated_fact_comes_first_and_a_lone_one_not_at_all():
    assert selected(["a", "ab", "abc"]) == ("g3", "g2")


def test_a_reprint_is_not_a_second_source():
    assert selected(["ab", "ac"], copies=(("a", "b"),)) == ("g2",)


def test_a_disputed_fact_is_left_out():
    assert selected(["ab", "c", "bc"], conflicts=(Conflict(("g1", "g2"), 0.9),)) == ("g3",)


@pytest.mark.parametrize(
    ("sentence", "withheld"),
    [
        ("The judge thanked ZOE Marsh for her evidence.", True),
        ("The court read out Zoë Marsh's letter.", True),
        ("Witnesses should write to desk@example.org this week.", True),
        ("Witnesses should call 020 7946 0958 this week.", True),
        ("Zoe Marshall paid a fine of 1,000,000 pounds on 2024-05-01.", False),
    ],
)
def test_what_is_withheld(sentence, withheld):
    tables = {
        "pipeline": {"wrappers": ["withhold"]},
        "wrapper": {"withhold": {"names": ["Zoë Marsh"]}},
    }
    run = Pipeline.from_config(tables).start(Topic("t", (Document("a", sentence),)))
    assert len(stages.extract(run)) == (0 if withheld else 1)
    assert [dropped.reason for dropped in run.dropped] == ["withheld"] * withheld
