import json

import numpy as np
import pytest

from cams_core import ConfigError, InputError, Pipeline, Topic
from support import ROOT
from support.installing import cams

pytest.importorskip("xgboost")

NAMES = ["size", "position", "noise[<0]"]
FEATURES = np.random.default_rng(0).random((400, 3), dtype=np.float32)
LABELS = (FEATURES[:, 0] > 0.6).astype(np.float32)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "selector-xgboost"


def start(folder):
    tables = {"selector": {"use": "xgboost"}, "pipeline": {"models": str(folder.parent)}}
    return Pipeline.from_config(tables).start(Topic("t", ()))


def fit(folder, labels=LABELS, topics=10):
    folder.mkdir()
    groups = [row % topics for row in range(len(labels))]
    start(folder).component("selector").fit(FEATURES, NAMES, labels, groups, folder)
    (folder / "card.json").write_text(json.dumps({"features": NAMES}))


def score(folder, features=FEATURES, names=NAMES):
    run = start(folder)
    return run.component("selector").score(features, names, run)


def test_with_no_model_it_gives_the_command_that_makes_one(folder):
    with pytest.raises(ConfigError, match=r"cams train .* --set selector.use=xgboost"):
        score(folder)


@pytest.mark.parametrize("topics", [1, 10])
def test_columns_are_matched_by_name(folder, topics):
    fit(folder, topics=topics)
    scores = score(folder, FEATURES[:, ::-1], NAMES[::-1])
    assert ((scores > 0.5) == LABELS).mean() > 0.97
    with pytest.raises(ConfigError, match=r"other features \(length, position\)"):
        score(folder, names=["size", "length", NAMES[2]])


def test_training_stops_early_where_there_is_nothing_to_learn(folder):
    fit(folder, np.random.default_rng(1).permutation(LABELS))
    model = json.loads((folder / "model.json").read_text())
    assert len(model["learner"]["gradient_booster"]["model"]["trees"]) < 50


@pytest.mark.parametrize("content", [b"", b"{}", b'{"learner": ', b"\x80\x04K\x01."])
def test_a_damaged_model_is_named(folder, content):
    fit(folder, topics=1)
    (folder / "model.json").write_bytes(content)
    with pytest.raises(ConfigError, match=r"model.json is missing or damaged"):
        score(folder)


def test_labels_that_are_all_alike_are_refused(folder):
    with pytest.raises(InputError, match="same label"):
        fit(folder, np.zeros_like(LABELS))


def test_it_is_usable_as_soon_as_cams_train_has_run(tmp_path, monkeypatch):
    monkeypatch.setenv("CAMS_MODEL_DIR", str(tmp_path / "models"))
    source = ROOT / "examples" / "harbour-fire" / "radio-bulletin.txt"
    topic = {
        "id": "fire",
        "documents": [source.read_text(encoding="utf-8")],
        "reference": "A fire destroyed a grain warehouse. About 300 residents were evacuated.",
    }
    (tmp_path / "topics.jsonl").write_text(json.dumps(topic))
    use = ("--set", "selector.use=xgboost")

    before = cams("summarize", source, *use)
    trained = cams("train", tmp_path / "topics.jsonl", "--only", "selector", *use)
    result = json.loads(cams("summarize", source, *use, "--format", "json").stdout)

    assert (before.exit_code, trained.exit_code) == (2, 0)
    assert result["sentences"]
    assert result["models"]["selector-xgboost"] == "refitted"
    assert {path.name for path in tmp_path.glob("models/*/*/*")} == {"card.json", "model.json"}
