import itertools
import json
from contextlib import suppress

import pytest

from cams_core import (
    CamsError,
    Component,
    Document,
    InputError,
    Pipeline,
    Registry,
    Topic,
    load_config,
)
from cams_core.training import train
from support.disk import failing_disk
from support.pipelines import offering


class Embedder:
    def __init__(self, model):
        self.model = model

    def embed(self, texts):
        return [[1.0] for _ in texts]


class Memorizer:
    """Its model is the list of the topics that it saw."""

    order = 1

    def fitted_name(self, run):
        return "memory"

    def examples(self, run):
        run.embed(["text"])
        return run.topic.extras.get("label")

    def fit(self, examples, directory, run):
        return {"seen": list(examples)}


REGISTRY = Registry.installed(
    {
        "memory": offering("trainer", Component("memory", lambda _: Memorizer())),
        "embedders": offering(
            "embedder", *(Component(name, lambda _, n=name: Embedder(n)) for name in ("one", "two"))
        ),
    }
)
TOPICS = [Topic(f"t{n}", (Document("a", "Text."),), extras={"label": f"t{n}"}) for n in range(9)]


@pytest.fixture(autouse=True)
def own_models(tmp_path, monkeypatch):
    monkeypatch.setenv("CAMS_MODEL_DIR", str(tmp_path / "user"))


def configured(embedder="one", **settings):
    tables = {"embedder": {"use": embedder}, "pipeline": settings}
    return load_config(tables, registry=REGISTRY)


def fit(config, topics=TOPICS, **options):
    return train(config, topics, only=["memory"], registry=REGISTRY, **options)["memory"]


def start(config, topic=TOPICS[0]):
    return Pipeline(config, registry=REGISTRY).start(topic)


def test_each_topic_gets_the_fold_that_never_saw_it(tmp_path):
    fit(configured(), out=tmp_path / "out", folds=3)
    for topic in TOPICS:
        seen = start(configured(models=str(tmp_path / "out")), topic).fitted("memory").card["seen"]
        assert seen and topic.id not in seen


def test_a_swapped_backbone_warns_until_the_model_is_refitted(tmp_path):
    shipped = fit(configured("one"), out=tmp_path / "shipped")
    before = start(configured("two"))
    assert before.fitted("memory", shipped).origin == "shipped"
    assert "embedder one, not two" in before.warnings[0]
    fit(configured("two"))
    after = start(configured("two"))
    assert (after.fitted("memory", shipped).origin, after.warnings) == ("refitted", [])
    assert start(configured("one")).fitted("memory", shipped).origin == "shipped"


def test_shipped_models_can_be_turned_off(tmp_path):
    shipped = fit(configured(), out=tmp_path / "shipped")
    assert start(configured(shipped_models=False)).fitted("memory", shipped) is None


def test_the_card_records_the_chosen_topics_and_their_terms():
    directory = fit(configured(), ids={"memory": ["t[12]"]}, data="Our own notes.")
    card = json.loads((directory / "card.json").read_text())
    assert (card["seen"], card["topics"], card["data"]) == (["t1", "t2"], 2, "Our own notes.")


def test_topics_without_labels_are_bad_input():
    with pytest.raises(InputError, match="no topic has labels"):
        fit(configured(), [Topic("t", (Document("a", "Text."),))])


def test_a_refit_that_fails_at_any_step_leaves_a_whole_model_and_the_users_notes(tmp_path):
    model = fit(configured(), TOPICS[:1], out=tmp_path / "out")
    (model / "notes.txt").write_text("mine")
    for step in itertools.count():
        with failing_disk(tmp_path, step) as disk, suppress(CamsError, OSError):
            fit(configured(), TOPICS[:2], out=tmp_path / "out")
        assert json.loads((model / "card.json").read_text())["topics"] in (1, 2)
        assert (model / "notes.txt").read_text() == "mine"
        if not disk.failed:
            break
    assert step > 4
    assert json.loads((model / "card.json").read_text())["topics"] == 2
    assert [path.name for path in model.parent.iterdir()] == ["memory"]


def test_another_tools_folder_with_a_card_is_not_replaced(tmp_path):
    (tmp_path / "memory").mkdir()
    (tmp_path / "memory" / "card.json").write_text('{"name": "theirs"}')
    with pytest.raises(InputError, match="not a CAMS model"):
        fit(configured(), out=tmp_path)
