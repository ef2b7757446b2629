import json

import pytest
from attrs import evolve

from cams_core import ConfigError, InputError, load_config
from cams_core.training import train
from support.clusters import GIVEN, gather, real, topic

SOURCES = {
    "a": [
        "A car ferry ran aground near Calder in thick fog late on Sunday.",
        "Two lifeboats took all the passengers off the listing ferry before dawn.",
    ],
    "b": [
        "Officials said that fog had left a car ferry stranded on rocks off Calder.",
        "The ferry's passengers, many of them cold and wet, were brought ashore by lifeboats.",
    ],
}
PAIRS = list(zip(*SOURCES.values(), strict=True))


def fit(out, topics, only=("matcher", "linkage")):
    return train(load_config(overrides=GIVEN), topics, out=out, only=only)


def scores(out):
    return real(f"pipeline.models={out}").start(topic(SOURCES)).match(PAIRS)


def evidence_topic():
    plain = topic(SOURCES)
    spans = [{"doc_id": c.doc_id, "pieces": [list(c.within)]} for c in plain.claims]
    return evolve(plain, extras={"evidence": [spans[0::2], spans[1::2]]})


@pytest.fixture
def trained(tmp_path):
    fit(tmp_path, [topic(SOURCES, same=[[0, 2], [1, 3]])], only=["matcher"])
    return tmp_path


def test_the_labels_decide_what_merges(tmp_path):
    for name, same, clusters in (("alike", [[0, 2], [1, 3]], 2), ("unlike", [[0]], 4)):
        fit(tmp_path / name, [topic(SOURCES, same=same)] * 30)
        assert len(gather(real(f"pipeline.models={tmp_path / name}"), SOURCES).clusters) == clusters
    assert max(scores(tmp_path / "unlike")) < 0.5 < min(scores(tmp_path / "alike"))


def test_evidence_teaches_both_models_and_the_cards_say_how(tmp_path):
    for directory in fit(tmp_path, [evidence_topic(), topic(SOURCES)]).values():
        card = json.loads((directory / "card.json").read_text())
        assert (card["topics"], card["same_fact_pairs"]) == (1, 2)
        assert card["features"] and "embedder" in card["backbones"]


@pytest.mark.parametrize(
    "labels",
    [{"same": [[0, 9]]}, {"same": [3]}, {"evidence": [[{"doc_id": "z", "pieces": [[0, 4]]}]]}],
)
def test_bad_labels_are_named(tmp_path, labels):
    with pytest.raises(InputError, match=f"Topic 't': `{next(iter(labels))}`"):
        fit(tmp_path, [topic(SOURCES, **labels)])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"shared"', '"mood"', "other features.*mood"),
        ('"format_version": 2', '"format_version": 3', "newer CAMS"),
        ('"bias"', "", "damaged"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(trained, old, new, message):
    path = trained / "matcher" / "weights.json"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(ConfigError, match=message):
        scores(trained)
