import shutil
import subprocess
import sys

import numpy as np
import pytest

from cams_core import ConfigError
from cams_core.storage.fitted import read_fitted
from support import ROOT

PLUGINS = ROOT / "plugins"
SHIPPED = sorted(PLUGINS.glob("*/models/*/*.txt"))
SELECTOR = PLUGINS / "cams_lightgbm/models/selector-lightgbm"


def agrees_with_lightgbm(path):
    import lightgbm

    booster = lightgbm.Booster(model_file=path)
    names, random = booster.feature_name(), np.random.default_rng(0)
    infos = booster.dump_model()["feature_infos"]
    ranges = [
        [infos.get(name, {}).get(end, 0) for end in ("min_value", "max_value")] for name in names
    ]
    table = random.uniform(*np.transpose(ranges), (600, len(names))).astype(np.float32)
    table[200:400] = table[200:400].round()
    table[400:][random.random((200, len(names))) < 0.2] = np.nan
    found = read_fitted(path.parent, "shipped").predict(path.name, table[:, ::-1], names[::-1])
    return np.abs(found - booster.predict(table, num_threads=1)).max() < 1e-9


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_shipped_trees_score_as_in_lightgbm(path):
    assert agrees_with_lightgbm(path)


@pytest.mark.parametrize("least_in_a_leaf", [2, 400])
def test_so_do_deep_trees_with_missing_values_and_trees_of_one_leaf(tmp_path, least_in_a_leaf):
    import lightgbm

    random = np.random.default_rng(1)
    table = random.normal(size=(500, 4))
    labels = table.sum(axis=1) > 0.3
    table[random.random(table.shape) < 0.2] = np.nan
    settings = {"objective": "binary", "num_leaves": 90, "min_data_in_leaf": least_in_a_leaf}
    settings |= {"verbosity": -1, "num_threads": 1}
    lightgbm.train(settings, lightgbm.Dataset(table, labels), 8).save_model(tmp_path / "m.txt")
    (tmp_path / "card.json").write_text("{}")
    assert agrees_with_lightgbm(tmp_path / "m.txt")


def scores(folder, change):
    shutil.copytree(SELECTOR, folder)
    (folder / "model.txt").write_bytes(change((SELECTOR / "model.txt").read_bytes()))
    fitted = read_fitted(folder, "configured")
    names = fitted.card["features"]
    return fitted.predict("model.txt", np.eye(len(names), dtype=np.float32), names).tolist()


def test_a_model_saved_on_windows_scores_the_same(tmp_path):
    resaved = scores(tmp_path / "a", lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n"))
    assert resaved == scores(tmp_path / "b", lambda data: data)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[: data.index(b"Tree=3\n")] + data[data.index(b"Tree=5\n") :],
        lambda data: data.replace(b"left_child=", b"left_child=0 ", 1),
        lambda data: data.replace(b"split_feature=", b"split_feature=99", 1),
        lambda data: data.replace(b"objective=cross_entropy", b"objective=regression"),
        lambda data: bytes(range(256)) * 9,
    ],
)
def test_a_damaged_model_is_named(tmp_path, damage):
    with pytest.raises(ConfigError, match=r"model\.txt is missing or damaged"):
        scores(tmp_path / "a", damage)


def test_the_default_preset_runs_as_on_a_mac_and_under_any_code_page():
    program = """
import platform, sys, warnings
import torch
sys.modules["lightgbm"] = None
torch.backends.mps.is_available, platform.machine = lambda: True, lambda: "arm64"
warnings.filterwarnings("error", category=EncodingWarning, module="cams_.*")
import cams_core
sources = ["The fire killed 12 people in Tarn.", "The fire killed 40 people in Tarn."]
pipeline = cams_core.Pipeline.from_config(overrides=["selector.use=lightgbm"])
print(pipeline.summarize(sources).models, pipeline.attribute(sources[0], sources).text)
"""
    command = [sys.executable, "-X", "warn_default_encoding", "-c", program]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "'selector-lightgbm': 'shipped'" in done.stdout
