"""Files that release 0.1.0 wrote open whole. They are its real output: never regenerate them.

The texts are fictional and the study's labels scripted. The models were fitted with few trees.
"""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from cams_core import (
    Pipeline,
    load_config,
    read_documents,
    render,
    result_from_dict,
    result_to_json,
)
from cams_core.cli.main import main

WRITTEN = Path(__file__).with_name("release-0.1.0")
RESULTS = ["summary.json", "shared.json", "attribution.json", "unverified.json", "batch.jsonl"]


def cams(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def stored(name):
    return json.JSONDecoder().raw_decode((WRITTEN / name).read_text("utf-8"))[0]


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, (*path, key))
    else:
        yield path, value


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_keeps_every_value_and_renders(name):
    result = result_from_dict(stored(name))
    lost = set(leaves(stored(name))) - set(leaves(json.loads(result_to_json(result))))
    migrated = {"format_version", "job", "topic", *(["verdict"] * (name == "unverified.json"))}
    assert {path[-1] for path, _ in lost} <= migrated
    for kind in ("text", "markdown", "html", "csv"):
        for quotes_only in (False, True):
            assert "Tarn depot" in render(result, kind, quotes_only=quotes_only)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_valid_against_its_sources(name):
    done = cams("validate", WRITTEN / name, "--sources", WRITTEN / "sources")
    assert f"Results checked: 1. Faults: 0. Failed topics: {int('batch' in name)}." in done.stdout


def test_what_was_never_checked_or_read_no_longer_looks_so():
    assert {s.verdict for s in result_from_dict(stored("unverified.json")).statements} == {
        "unchecked"
    }
    unread = "'radio.txt' was not fully read (line 1): the server answered 500."
    assert result_from_dict(stored("summary.json") | {"warnings": [unread]}).incomplete == (unread,)


@pytest.mark.parametrize("preset", ["local", "claude", "vllm", "paper"])
def test_a_configuration_loads_with_its_choices(preset):
    path = WRITTEN / f"{preset}.toml"
    before, now = tomllib.loads(path.read_text("utf-8")), load_config(path).tables()
    before["matcher"]["use"] = before["matcher"].get("base", before["matcher"]["use"])
    for section, table in before.items():
        for key in {"use", "model", "words"} & table.keys():
            assert now[section][key] == table[key], (section, key)


@pytest.mark.parametrize("line", (WRITTEN / "every-key.jsonl").read_text("utf-8").splitlines())
def test_every_component_loads_with_every_key_and_choice_that_it_had(line):
    tables = load_config(json.loads(line)).tables()
    assert load_config(tables).tables() == tables


def test_the_configuration_in_a_result_assembles():
    assert Pipeline.from_config(stored("summary.json")["config"]).config.settings.words == 200


def test_a_batch_file_is_read_but_not_continued_by_another_release(tmp_path):
    out = Path(shutil.copy(WRITTEN / "batch.jsonl", tmp_path))
    assert "Tarn depot" in cams("render", out, "--id", "depot").stdout
    assert "every document is empty" in cams("render", out, "--id", "blank").stderr
    assert cams("batch", WRITTEN / "topics.jsonl", "--out", out).exit_code == 2
    assert out.read_bytes() == (WRITTEN / "batch.jsonl").read_bytes()


@pytest.mark.parametrize("name", sorted(path.name for path in (WRITTEN / "models").iterdir()))
def test_a_trained_model_is_used_or_the_run_says_how_to_refit_it(name, tmp_path):
    shutil.copytree(WRITTEN / "models" / name, tmp_path / name)
    selector = "xgboost" if name == "selector-xgboost" else "lightgbm"
    overrides = {"pipeline.models": str(tmp_path), "selector.use": selector, "verify.use": "none"}
    pipeline = Pipeline.from_config(WRITTEN / "local.toml", overrides=overrides)
    documents = read_documents([WRITTEN / "sources"])
    if name == "spans":
        result = pipeline.attribute(["The depot employs 80 people."], documents)
    else:
        result = pipeline.summarize(documents)
    assert all(item.citations for item in result.sentences or result.statements)
    set_aside = any(f"'{name}'" in text and "cams train" in text for text in result.warnings)
    assert result.models.get(name) == "configured" or set_aside


def test_a_study_gives_the_same_judgments_and_figures(tmp_path):
    study = shutil.copytree(WRITTEN / "study", tmp_path / "study")
    report = cams("study", "report", study).stdout
    assert "| one | 2 | 100.0 | 0 | 6.5 | 6.5 | 0 |" in report
    assert "0.53 on three labels" in report
    assert (study / "judgments.csv").read_bytes() == (WRITTEN / "judgments.csv").read_bytes()
