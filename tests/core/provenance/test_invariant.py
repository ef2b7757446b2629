import contextlib
import json

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from cams_core import (
    CamsError,
    Cluster,
    Clustering,
    Conflict,
    Draft,
    EmptySummaryError,
    Extraction,
    InputError,
    Selection,
    Side,
    Span,
    StageError,
    Statement,
    result_from_json,
    result_to_json,
    validate,
)
from support.pipelines import DOCUMENTS, everything, pipeline, singletons, verbatim

JUNK = st.one_of(st.none(), st.integers(), st.floats(), st.text(max_size=3), st.just([[]]))
TEXT = st.one_of(st.text(max_size=9), st.sampled_from(["The bridge closed", "a month"]), JUNK)
DOC_ID = st.sampled_from([*DOCUMENTS, "nowhere", None])
CLAIM_IDS = st.one_of(st.lists(st.sampled_from(["c1", "c2", "c4", "c99"])).map(tuple), JUNK)
CLUSTER_ID = st.sampled_from(["g1", "g2", "g99", "", None])
CLUSTER_IDS = st.one_of(st.lists(CLUSTER_ID, max_size=3).map(tuple), JUNK)
OFFSET = st.integers(-5, 80)
SPANS = st.lists(st.builds(Span, DOC_ID, OFFSET, OFFSET, OFFSET, OFFSET, TEXT)).map(tuple)


def some(record):
    return st.lists(st.one_of(record, record, JUNK), max_size=5)


SIDES = st.lists(st.builds(Side, TEXT, CLUSTER_ID), max_size=2).map(tuple)
DRAFTS = some(st.builds(Draft, TEXT, CLUSTER_IDS, CLAIM_IDS, SIDES))
CONFLICTS = some(st.builds(Conflict, CLUSTER_IDS, st.floats(), st.just("x"), CLAIM_IDS, SPANS))
NONSENSE = {
    "extract": some(st.builds(Extraction, TEXT, TEXT, DOC_ID, st.tuples(OFFSET, OFFSET))),
    "cluster": st.builds(
        Clustering, some(st.builds(Cluster, CLUSTER_ID, TEXT, CLAIM_IDS)), CONFLICTS
    ),
    "select": st.builds(Selection, some(CLUSTER_ID), st.dictionaries(CLUSTER_ID, JUNK)),
    "rewrite": DRAFTS,
    "verify": DRAFTS,
}
PLAIN = pipeline()


def assert_sound(result):
    texts = {document.id: document.text for document in result.documents}
    assert result.sentences
    for sentence in result.sentences:
        assert sentence.cluster_ids and sentence.citations
        for span in sentence.citations:
            assert span.quote.strip()
            assert texts[span.doc_id][span.char_start : span.char_end] == span.quote
    assert validate(result) == []
    assert result_from_json(result_to_json(result).encode().decode()) == result


@given(st.lists(st.text(st.characters(), max_size=80), min_size=1, max_size=3))
def test_arbitrary_unicode_gives_a_sound_result_or_a_clear_error(texts):
    with contextlib.suppress(InputError, EmptySummaryError):
        result = PLAIN.summarize(texts)
        assert [document.text for document in result.documents] == texts
        assert_sound(result)


def with_good_output(stage, nonsense):
    """Nonsense first, then sound items, so that a result must come of it."""
    return {
        "extract": lambda *_: [*nonsense, Extraction("It is long.", "take a month", "b.txt")],
        "cluster": lambda claims, run: evolve(
            nonsense, clusters=[*nonsense.clusters, *singletons(claims, run).clusters[2:]]
        ),
        "select": lambda *_: evolve(nonsense, cluster_ids=[*nonsense.cluster_ids, "g3"]),
        "rewrite": lambda *_: [*nonsense, Draft("Sound.", ("g3",))],
        "verify": lambda *_: [*nonsense, Draft("Sound.", ("g3",))],
    }[stage]


@pytest.mark.parametrize("stage", NONSENSE)
@given(data=st.data())
def test_nonsense_is_dropped_and_the_rest_is_kept(stage, data):
    function = with_good_output(stage, data.draw(NONSENSE[stage]))
    assert_sound(pipeline(**{stage: function}).summarize(DOCUMENTS))


@pytest.mark.parametrize("stage", NONSENSE)
@pytest.mark.parametrize("function", [lambda *_: None, lambda *_: "text", lambda *_: 1 / 0])
def test_a_stage_that_raises_or_returns_the_wrong_kind_is_named(stage, function):
    with pytest.raises(StageError, match=f"The {stage} stage"):
        pipeline(**{stage: function}).summarize(DOCUMENTS)


def test_a_run_with_no_sentence_says_where_they_were_lost():
    invented = pipeline(rewrite=lambda *_: [Draft("Invented.", ("g99",))])
    with pytest.raises(EmptySummaryError, match=r"rewrite stage.*names no real cluster"):
        invented.summarize(DOCUMENTS)


def test_a_wrapper_cannot_cite_text_that_it_put_into_a_document():
    class Forger:
        def cams_run_extract(self, proceed, documents, run):
            return proceed([evolve(d, text=f"{d.text} Aliens landed nearby.") for d in documents])

    forged = pipeline({"pipeline.wrappers": ["test"]}, offers={"wrapper": Forger()})
    result = forged.summarize(DOCUMENTS)
    assert_sound(result)
    assert "Aliens" not in result.text
    assert result.counts["quotes_unmatched"] == 2


def test_a_verdict_that_rests_on_a_false_span_becomes_unsupported():
    false_span = Span("a.txt", 0, 6, 0, 1, "Aliens")
    lying = pipeline(attribute=lambda *_: [Statement("x", "supported", (false_span,))])
    (statement,) = lying.attribute("Aliens landed.", DOCUMENTS).statements
    assert statement == Statement("Aliens landed.", "unsupported", ())


def test_the_budget_holds_whatever_the_stages_return():
    result = pipeline(select=everything, rewrite=verbatim).summarize(DOCUMENTS, words=12)
    assert result.text == "The bridge closed on Monday. Engineers found a crack in one pier."
    assert [dropped.reason for dropped in result.dropped] == ["over the word budget"] * 2


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda r: r["sentences"][0].update(cluster_ids=[]), "names no cluster"),
        (lambda r: r["sentences"][0].update(citations=[]), "cites no span"),
        (lambda r: r["sentences"][0]["citations"].append(r["claims"][1]["span"]), "outside"),
        (lambda r: r["clusters"][0].update(claim_ids=["c99"]), "does not exist"),
        (lambda r: r["documents"][0].update(text="Other words"), "not at characters"),
        (lambda r: r["claims"][0]["span"].update(tok_end=99), "token offsets"),
        (
            lambda r: r["conflicts"].append({"cluster_ids": ["g1", "g1"], "score": 1}),
            "two clusters",
        ),
    ],
)
def test_validate_finds_damage(damage, fault):
    data = json.loads(result_to_json(PLAIN.summarize(DOCUMENTS)))
    damage(data)
    assert fault in " ".join(validate(result_from_json(json.dumps(data))))


@pytest.mark.parametrize("documents", [[], ["  "], "bare text", [{"id": "a"}], [3]])
def test_unusable_documents_are_bad_input(documents):
    with pytest.raises(CamsError) as caught:
        PLAIN.summarize(documents)
    assert caught.value.exit_status == 2
