import subprocess
import sys

import numpy as np
import pytest

from cams_core import BackendUnavailableError, ConfigError, Pipeline, Topic
from cams_transformers.linear import has_int8, linear

PAIRS = [
    ("The plant closed in May after a long strike.", "The plant closed."),
    ("The plant closed in May.", "The plant is still open."),
    ("The plant closed. " * 60 + "Nobody was hurt.", "The mayor likes chess."),
]
needs_int8 = pytest.mark.skipif(not has_int8(), reason="this CPU has no AVX2")


def start(**nli):
    tables = {"nli": nli, "pipeline": {"cache": False}}
    return Pipeline.from_config(tables).start(Topic("t", ()))


def table(judgments):
    return np.array([[j.entailment, j.neutral, j.contradiction] for j in judgments])


@pytest.mark.parametrize("nli", [{}, {"model": "cross-encoder/nli-deberta-v3-small"}])
def test_labels_are_read_from_the_model(nli):
    assert table(start(**nli).entail(PAIRS[:2])).argmax(axis=1).tolist() == [0, 2]


def test_the_fast_path_gives_the_scores_of_the_stock_code():
    small = {"model": "cross-encoder/nli-deberta-v3-small", "precision": "float32"}
    fast, stock = (table(start(**small, fast=fast).entail(PAIRS)) for fast in (True, False))
    np.testing.assert_allclose(fast, stock, atol=1e-4)


def test_the_fast_path_gives_the_stock_vectors_and_similarities():
    texts = ["", "Closed.", *(premise for premise, _ in PAIRS)]

    def answers(fast):
        options = {"fast": fast, "precision": "float32"}
        tables = {"embedder": options, "similarity": options, "pipeline": {"cache": False}}
        run = Pipeline.from_config(tables).start(Topic("t", ()))
        return run.embed(texts), run.similarity(PAIRS), np.concatenate(run.embed_tokens(texts[1:]))

    for fast, stock, slack in zip(answers(True), answers(False), (1e-4, 1e-4, 1e-3), strict=True):
        np.testing.assert_allclose(fast, stock, atol=slack)


@needs_int8
def test_int8_sums_of_the_largest_values_do_not_overflow():
    import torch

    # Mixing turns a block's one channel into equal ones, all at the top of their range.
    spikes = torch.zeros(64, 64)
    spikes[:, ::32] = 1.0
    np.testing.assert_allclose(
        linear(spikes, torch.zeros(64), "int8")(spikes), spikes @ spikes.T, rtol=0.02
    )


@needs_int8
def test_int8_stays_near_float32_whatever_else_is_in_the_batch():
    claims = ["The plant closed.", "Workers may lose their jobs.", "The strike lasted a month."]
    pairs = [(premise[-80:], claim) for premise, _ in PAIRS for claim in claims]
    small = {"model": "cross-encoder/nli-deberta-v3-small"}
    exact, rounded = (table(start(**small, precision=p).entail(pairs)) for p in ("float32", "int8"))
    assert 0 < np.abs(exact - rounded).max() < 0.06
    alone = table(start(**small, precision="int8").entail(pairs[-1:]))
    np.testing.assert_allclose(alone, rounded[-1:], atol=0.02)


def test_int8_is_refused_where_it_cannot_run():
    with pytest.raises(BackendUnavailableError, match="int8 needs"):
        start(precision="int8", fast=False).entail(PAIRS)


def test_token_vectors_follow_the_core_tokens():
    run = start()
    doctor, physician, empty = run.embed_tokens(["😀 The doctor left", "A physician arrived", ""])
    assert (len(doctor), len(physician), len(empty)) == (4, 3, 0)
    assert (physician @ doctor[2]).argmax() == 1


def test_a_lone_surrogate_is_readable():
    assert start().embed(["broken \ud800 text"]).shape == (1, 384)


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    """Untrained checkpoints, with weights large enough for the input to matter."""
    import transformers as hf

    from cams_transformers.loading import model_folder

    tokenizer = hf.AutoTokenizer.from_pretrained(
        model_folder("sentence-transformers/all-MiniLM-L6-v2")
    )
    size = len(tokenizer)
    small = {"vocab_size": size, "num_hidden_layers": 2, "initializer_range": 0.5}
    bert = hf.BertConfig(hidden_size=12, intermediate_size=8, **small)
    distilled = hf.DistilBertConfig(dim=12, hidden_dim=8, **small)
    t5 = hf.T5Config(vocab_size=size, d_model=8, d_ff=8, num_layers=1, decoder_start_token_id=0)
    folders = {}
    for name, model in {
        "two-class": hf.BertForSequenceClassification(bert),
        "distilled": hf.DistilBertForSequenceClassification(distilled),
        "answerer": hf.BertForQuestionAnswering(bert),
        "seq2seq": hf.T5ForConditionalGeneration(t5),
    }.items():
        folders[name] = str(tmp_path_factory.mktemp(name))
        model.save_pretrained(folders[name])
        tokenizer.save_pretrained(folders[name])
    return folders


@pytest.mark.parametrize(
    ("name", "key", "order"),
    [("two-class", "labels", ["neutral", "entailment"]), ("seq2seq", "answers", ["1", "0"])],
)
def test_support_only_scorers_follow_their_label_order(tiny, name, key, order):
    one, other = (start(model=tiny[name], **{key: listed}) for listed in (order, order[::-1]))
    assert not one.component("nli").three_way
    scores = table(one.entail(PAIRS))
    assert not scores[:, 2].any()
    np.testing.assert_allclose(scores[:, 0], table(other.entail(PAIRS))[:, 1], atol=1e-5)


@pytest.mark.parametrize(
    ("section", "name"), [("nli", "two-class"), ("nli", "distilled"), ("answerer", "answerer")]
)
def test_the_fast_path_follows_the_stock_code_for_other_heads_and_models(tiny, section, name):
    def outputs(fast):
        tables = {section: {"model": tiny[name], "fast": fast, "precision": "float32"}}
        model = Pipeline.from_config(tables).start(Topic("t", ())).component(section)
        return np.concatenate([row.numpy() for row in model.outputs(model.encode(PAIRS))])

    np.testing.assert_allclose(outputs(True), outputs(False), atol=1e-4)


def test_the_default_embedder_runs_without_importing_transformers():
    script = """
import sys, cams_core as cams
pipeline = cams.Pipeline.from_config({"embedder": {"device": "cpu"}, "pipeline": {"cache": False}})
pipeline.start(cams.Topic("t", ())).embed(["a"])
sys.exit("transformers" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_labels_that_say_nothing_are_not_guessed(tiny):
    with pytest.raises(ConfigError, match=r"nli\.labels"):
        start(model=tiny["two-class"]).entail(PAIRS)


def test_an_encoder_without_a_classifier_is_refused():
    run = start(model="sentence-transformers/all-MiniLM-L6-v2", labels=["neutral", "entailment"])
    with pytest.raises(BackendUnavailableError, match="not trained for this use"):
        run.entail(PAIRS)


def test_a_model_that_cannot_be_had_is_named(tmp_path):
    with pytest.raises(BackendUnavailableError, match=r"Cannot get the model.*absent"):
        start(model=str(tmp_path / "absent")).entail(PAIRS)


def test_an_absent_device_is_named():
    with pytest.raises(BackendUnavailableError, match="cuda:99"):
        start(device="cuda:99").entail(PAIRS)


@pytest.mark.parametrize("section", ["embedder", "nli"])
def test_the_cache_key_has_the_precision_that_auto_chose(section, monkeypatch):
    def key(has_bfloat16):
        monkeypatch.setattr("torch.cpu._is_avx512_bf16_supported", lambda: has_bfloat16)
        run = Pipeline.from_config({section: {"device": "cpu"}}).start(Topic("t", ()))
        return run.assembly.identity(section)

    assert key(True) == key(True) != key(False)
