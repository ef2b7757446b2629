"""The embedder pools as the model's own files say."""

import json
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest

from cams_core import BackendUnavailableError, Pipeline, Topic
from cams_transformers.loading import model_folder
from cams_transformers.pooling import Pooling, pooling_of

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
TEXT = "The plant closed in May."


def embed(model, *texts):
    tables = {"embedder": {"model": str(model), "precision": "float32"}}
    run = Pipeline.from_config(tables, overrides=["pipeline.cache=false"]).start(Topic("t", ()))
    return run.embed(texts)


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    for file in model_folder(MODEL).iterdir():
        if file.is_file() and file.name != "modules.json":
            (folder / file.name).symlink_to(file)
    (folder / "pool").mkdir()

    def saved_with(pooling, *more):
        modules = [{"type": f"st.{name}", "path": "pool"} for name in ("Pooling", *more)]
        (folder / "modules.json").write_text(json.dumps(modules))
        (folder / "pool" / "config.json").write_text(json.dumps(pooling))
        return folder

    return saved_with


@pytest.fixture(scope="module")
def states():
    from transformers import AutoModel, AutoTokenizer

    folder = model_folder(MODEL)
    encoded = AutoTokenizer.from_pretrained(folder)(TEXT, return_tensors="pt")
    return AutoModel.from_pretrained(folder)(**encoded).last_hidden_state[0].detach().numpy()


@pytest.mark.parametrize(
    ("pooling", "pool"),
    [
        ({"pooling_mode": "cls"}, lambda s: s[0]),
        ({"pooling_mode_cls_token": True, "pooling_mode_mean_tokens": False}, lambda s: s[0]),
        ({"pooling_mode_lasttoken": True}, lambda s: s[-1]),
        ({"pooling_mode": ["max"]}, lambda s: s.max(axis=0)),
        ({"pooling_mode": "weightedmean"}, lambda s: np.arange(1, len(s) + 1) @ s),
    ],
)
def test_both_forms_of_the_pooling_file_are_followed(copy, states, pooling, pool):
    expected = pool(states) / np.linalg.norm(pool(states))
    np.testing.assert_allclose(embed(copy(pooling), TEXT)[0], expected, atol=1e-3)


@pytest.mark.parametrize("saved", [({}, "Dense"), ({"pooling_mode": ["cls", "mean"]},)])
def test_what_cannot_be_followed_is_refused(copy, saved):
    with pytest.raises(BackendUnavailableError, match="is not supported"):
        embed(copy(*saved), TEXT)


def test_a_text_is_cut_where_the_model_was_trained_to_stop():
    one, other = embed(MODEL, "word " * 260 + TEXT, "word " * 260 + "Cats nap all day.")
    np.testing.assert_allclose(one, other, atol=1e-5)


def test_a_file_that_a_mirror_lacks_is_asked_for_once(tmp_path, monkeypatch):
    (folder := tmp_path / "models--plain" / "snapshots" / ("0" * 40)).mkdir(parents=True)
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as hub:
        threading.Thread(target=hub.handle_request, daemon=True).start()
        url = f"http://127.0.0.1:{hub.server_port}/{{repo_id}}/{{revision}}/{{filename}}"
        monkeypatch.setattr("huggingface_hub.constants.HUGGINGFACE_CO_URL_TEMPLATE", url)
        monkeypatch.setattr("huggingface_hub.constants.HF_HUB_CACHE", str(tmp_path))
        monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", False)
        monkeypatch.setattr("huggingface_hub.constants.HF_HUB_DISABLE_IMPLICIT_TOKEN", True)
        assert pooling_of("plain", folder, prefixed=False) == Pooling()
    assert pooling_of("plain", folder, prefixed=False) == Pooling()
