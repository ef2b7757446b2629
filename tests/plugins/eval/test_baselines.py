import pytest
import transformers

from cams_core import BackendError, InputError, Pipeline
from cams_eval.baselines.controls import Postprocessed
from cams_eval.trial import Trial
from support.llm import Answer, ScriptedServer
from support.studies import build, pipeline, topic, write_lines, writes


def trial(name, tables=None, on=None, **options):
    return Trial(pipeline(tables), build("baseline", name, **options), on or topic())


def shown(summary):
    return [(s.text, *(f"{c.doc_id}:{c.quote}" for c in s.citations)) for s in summary.sentences]


def budget(words):
    return {"pipeline": {"words": words}}


def test_lead_takes_the_sources_in_turn():
    assert trial("lead", budget(10)).summary.text == (
        "The ferry sank on Monday. A ferry sank near Orlen."
    )


def test_lexrank_prefers_the_sentence_that_links_the_others():
    texts = ["Cats purr loudly.", "Dogs bark often.", "Cats fear dogs.", "Rain fell today."]
    on = topic(documents=[" ".join(texts)])
    assert trial("lexrank", budget(3), on).summary.text == "Cats fear dogs."


def test_the_oracle_selects_what_the_reference_says():
    assert trial("oracle", budget(4), topic(reference="The port closed.")).summary.text == (
        "The port closed."
    )
    with pytest.raises(InputError, match="reference"):
        _ = trial("oracle", on=topic(reference="")).summary


def test_posthoc_cites_only_above_its_threshold():
    assert all(sentence.citations for sentence in trial("posthoc", threshold=0).summary.sentences)
    joined = trial("extract-select-rewrite").summary
    assert "ferry sank" in joined.text
    assert not joined.cites


def test_the_bounds_cite_one_source_and_two():
    on = topic(statements=["The port was shut."])
    (one,), (two,) = (trial(name, on=on).located for name in ("retrieval", "cite-top-2"))
    assert "port closed" in one[0].quote
    assert [[s.doc_id for s in spans] for spans in (one, two)] == [["a"], ["a", "b"]]


def test_the_post_processor_recites_and_drops():
    system = writes(
        ("The port closed.", "b:Divers came later."),
        ("The ferry sank on Monday.",),
        ("The captain was arrested in Peru.", "a:The ferry sank on Monday."),
    )
    tables = {"verify": {"repairs": 1}}
    kept = shown(Trial(Pipeline.from_config(tables), Postprocessed(system), topic()).summary)
    assert [text for text, *_ in kept[:2]] == ["The port closed.", "The ferry sank on Monday."]
    assert kept[0][1].startswith("a:The port closed")
    assert "Peru" not in str(kept)


def test_the_end_to_end_llm_cites_the_passages_that_exist():
    reply = {"sentences": [{"text": "It sank.", "passages": ["P2", "P9"]}]}
    with ScriptedServer(lambda call: reply) as server:
        summary = trial("llm", {"llm": server.table()}).summary
    assert shown(summary) == [("It sank.", f"b:{topic().documents[1].text}")]


def test_an_llms_quotes_go_through_the_resolver():
    quotes = ["the  FERRY sank", "ferry sank near Orlen", "Ten people were hurt"]
    reply = {"sentences": [{"text": "It sank.", "quotes": quotes, "sources": ["S1"]}]}
    with ScriptedServer(lambda call: reply) as server:
        summary = trial("llm-quotes", {"llm": server.table()}).summary
    assert shown(summary) == [("It sank.", "a:The ferry sank", "b:ferry sank near Orlen")]


def test_a_failed_call_is_a_failure_and_not_an_empty_summary():
    with ScriptedServer(lambda call: Answer("Sorry.")) as server, pytest.raises(BackendError):
        _ = trial("llm", {"llm": server.table()}).summary


def test_attribute_first_writes_each_sentence_from_its_planned_spans():
    def script(call):
        if call.system.startswith("You highlight"):
            found = [("S1", "ferry sank"), ("S2", "Divers came"), ("S2", "ferry sank")]
            return {"spans": [{"source": source, "quote": quote} for source, quote in found]}
        if call.system.startswith("You plan"):
            return {"sentences": [{"highlights": ["H1", "H3"]}, {"highlights": ["H2", "H1"]}]}
        return {"sentences": [{"text": "Then." if "so far: First." in call.prompt else "First."}]}

    with ScriptedServer(script) as server:
        tried = trial("attribute-first", {"llm": server.table()}, topic(statements=["It sank."]))
        assert shown(tried.summary) == [
            ("First.", "a:ferry sank", "b:ferry sank"),
            ("Then.", "b:Divers came"),
        ]
        assert len(tried.located[0]) == 3
    assert sum(usage.calls for usage in tried.run.usage) == 4


def test_imported_citations_may_be_quotes_offsets_or_documents(tmp_path):
    citations = [
        {"doc_id": "a", "quote": "the port closed"},
        {"doc_id": "b", "char_start": 2, "char_end": 7},
        {"doc_id": "a", "quote": "never said"},
        {"doc_id": "b"},
    ]
    line = {"id": "ferry", "sentences": [{"text": "X.", "citations": citations}]}
    tried = trial("imported", path=str(write_lines(tmp_path / "out.jsonl", line)))
    whole = f"b:{topic().documents[1].text}"
    assert shown(tried.summary) == [("X.", "a:The port closed", "b:ferry", whole)]


def test_imported_plain_text_has_no_citation_scores(tmp_path):
    path = str(write_lines(tmp_path / "out.jsonl", {"id": "ferry", "summary": "It sank. It did."}))
    summary = trial("imported", path=path).summary
    assert (len(summary.sentences), summary.cites) == (2, False)
    with pytest.raises(InputError, match="no line"):
        _ = trial("imported", on=topic(id="other"), path=path).summary


def test_an_led_checkpoint_runs_and_its_checker_drops_what_it_invents(tmp_path):
    """The weights are random, so all that it writes is invented."""
    tokenizer = transformers.AutoTokenizer.from_pretrained("cross-encoder/stsb-distilroberta-base")
    tokenizer.add_tokens(["<doc-sep>"], special_tokens=True)
    sizes = {
        f"{side}_{size}": 1
        for side in ("encoder", "decoder")
        for size in ("layers", "attention_heads", "ffn_dim")
    }
    config = transformers.LEDConfig(
        vocab_size=len(tokenizer),
        d_model=8,
        attention_window=4,
        max_encoder_position_embeddings=32,
        **sizes,
    )
    transformers.set_seed(0)
    transformers.LEDForConditionalGeneration(config).save_pretrained(tmp_path)
    tokenizer.save_pretrained(tmp_path)
    options = {"model": str(tmp_path), "beams": 1}
    assert trial("seq2seq", budget(8), threshold=0, **options).summary.text
    assert not trial("seq2seq", budget(8), **options).summary.text
