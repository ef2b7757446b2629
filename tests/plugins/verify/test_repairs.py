import pytest

from cams_core import ConfigError, Draft, Pipeline, Side, stages
from support.llm import ScriptedServer, answers
from support.verifying import assess, lacking, scene

pytestmark = pytest.mark.usefixtures("default_judge")

DOCUMENTS = {
    "herald.txt": "The storm closed the airport on Monday. The school roof collapsed overnight. "
    "Twelve people were hurt in the crash. Ferries will run again next week.",
    "post.txt": "The storm closed the airport. In all, 21 people were hurt in the crash.",
}
CLUSTERS = {
    "g1": ["The storm closed the airport on Monday.", "The storm closed the airport."],
    "g2": ["The school roof collapsed overnight."],
    "g3": ["Twelve people were hurt in the crash."],
    "g4": ["21 people were hurt in the crash."],
    "g5": ["Ferries will run again next week."],
}
ROOF = "The roof of the school fell in during the night."
PADDED = Draft("The school roof collapsed overnight and crushed a bus.", ("g2",))


def setting(*overrides, **more):
    return scene(DOCUMENTS, CLUSTERS, *overrides, conflicts=[("g3", "g4")], **more)


def verify(*drafts, options=(), regenerate=None):
    evidence, run = setting(*options)
    if regenerate:
        run.regenerate = lambda _, failed: [regenerate(draft) for draft in failed]
    return stages.verify(evidence, drafts, run), run


def dispute(first="twelve", second="21", sources=("herald.txt", "post.txt"), tail=""):
    texts = [f"{count} people were hurt in the crash" for count in (first, second)]
    text = f"According to {sources[0]}, {texts[0]}, but {sources[1]} says {texts[1]}{tail}."
    return Draft(text, ("g3", "g4"), sides=tuple(map(Side, texts, ("g3", "g4"), sources)))


@pytest.mark.parametrize("ranker", ["matcher", "nli"])
def test_a_miscited_sentence_is_recited_and_the_repair_recorded(ranker):
    (kept,), _ = verify(Draft(ROOF, ("g5",)), options=[f"verify.recite={ranker}"])
    (repair,) = kept.verification.repairs
    assert (kept.text, kept.cluster_ids) == (ROOF, ("g2",))
    assert (repair.action, repair.cluster_ids) == ("recite", ("g5",))
    assert "support" in repair.reason


def test_reciting_never_takes_one_side_of_a_conflict():
    kept, _ = verify(Draft("21 people were hurt in the crash.", ("g5",)), regenerate=lambda _: None)
    assert kept == ()


def test_overflow_is_regenerated_from_its_own_clusters():
    (kept,), _ = verify(PADDED)
    assert (kept.text, kept.cluster_ids) == ("The school roof collapsed overnight.", ("g2",))
    assert kept.verification.repairs[-1].action == "regenerate"
    assert kept.verification.repairs[-1].text == PADDED.text


@pytest.mark.parametrize("repairs", [0, 1, 2])
def test_a_sentence_is_dropped_after_its_repairs_run_out(repairs):
    def worse(draft):
        assert lacking(draft.verification)
        return Draft(draft.text.replace("a bus", "a bus and a bus"), draft.cluster_ids)

    kept, run = verify(PADDED, options=[f"verify.repairs={repairs}"], regenerate=worse)
    (dropped,) = run.dropped
    assert kept == ()
    assert (dropped.stage, len(dropped.verification.repairs)) == ("verify", repairs)


def test_a_repair_does_not_repeat_a_sentence():
    kept, run = verify(Draft(CLUSTERS["g2"][0], ("g2",)), PADDED)
    assert len(kept) == 1
    assert "repeats" in run.dropped[0].reason


def test_more_than_two_repairs_are_refused():
    with pytest.raises(ConfigError, match="repairs"):
        Pipeline.from_config(overrides=["verify.repairs=3"])


def test_an_idle_citation_is_removed():
    (kept,), _ = verify(Draft(ROOF, ("g2", "g5")))
    assert kept.cluster_ids == ("g2",)


@pytest.mark.parametrize(
    ("text", "partial"), list(zip(CLUSTERS["g1"], [("post.txt",), ()], strict=True))
)
def test_a_source_that_supports_only_a_part_is_marked(text, partial):
    (kept,), _ = verify(Draft(text, ("g1",)))
    assert (kept.claim_ids, kept.partial_sources) == (("c1", "c2"), partial)


@pytest.mark.parametrize("sources", [("herald.txt", "post.txt"), ("one report", "the Post")])
def test_a_conflict_sentence_passes_with_its_sources_names(sources):
    (kept,), _ = verify(dispute(sources=sources))
    assert (kept.cluster_ids, kept.verification.repairs) == (("g3", "g4"), ())


@pytest.mark.parametrize(
    "draft",
    [
        dispute("21", "twelve"),
        dispute(second="31"),
        dispute(sources=("post.txt", "herald.txt")),
        dispute(sources=("herald.txt", "the discredited post.txt")),
        dispute(tail=", and the driver was arrested"),
    ],
    ids=["figures swapped", "one side wrong", "sources swapped", "loaded name", "addition"],
)
def test_both_sides_go_together(draft):
    one_side = Draft(CLUSTERS["g3"][0], ("g3",))
    kept, run = verify(draft, regenerate=lambda _: one_side)
    assert kept == ()
    assert [dropped.cluster_ids for dropped in run.dropped] == [("g3", "g4")]


def test_none_lets_everything_through():
    assert verify(PADDED, options=["verify.use=none"])[0] == (PADDED,)


def test_the_llm_decomposes_all_sentences_in_one_call():
    facts = {ROOF: [ROOF], PADDED.text: ["The school roof collapsed.", "A bus was crushed."]}
    drafts = [Draft(ROOF, ("g2",)), PADDED, Draft(CLUSTERS["g5"][0], ("g5",))]
    with ScriptedServer(
        lambda call: answers("facts", [facts.get(s, [s]) for s in call.items])
    ) as server:
        evidence, run = setting(using=server.pipeline({"verify.use": "llm"}))
        found = run.component("verify").assess(evidence, drafts, run)
    assert [lacking(verification) for verification in found] == [[], ["A bus was crushed."], []]
    assert len(server.calls) == 1


def test_an_llm_that_leaves_the_addition_out_does_not_save_the_sentence():
    with ScriptedServer(lambda _: answers("facts", [["The school roof collapsed."]])) as server:
        evidence, run = setting(using=server.pipeline({"verify.use": "llm"}))
        assert not assess(evidence, run, PADDED).passed


def test_a_source_that_agrees_in_other_words_is_found_and_one_that_differs_is_not():
    documents = {
        "a.txt": "The school roof collapsed overnight, and the town library was flooded.",
        "b.txt": "The roof of the school fell in during the night.",
        "c.txt": "The school roof held overnight.",
    }
    evidence, run = scene(documents, {f"g{n}": [text] for n, text in enumerate(documents.values())})
    (kept,) = stages.verify(evidence, [Draft(documents["a.txt"], ("g0",))], run)
    assert (kept.cluster_ids, kept.partial_sources) == (("g0", "g1"), ("b.txt",))
