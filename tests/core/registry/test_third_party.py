"""The example plugin and the tutorial's, built and installed by pip and used by name."""

import json
import re
import shlex

import pytest

from cams_core import load_config
from cams_core.batch import PipelineJob
from support import ROOT
from support.installing import cams, installed, pip_install, run_pytest

EXAMPLE = ROOT / "examples" / "plugin"
SOURCES = ROOT / "examples" / "harbour-fire"
GUIDE = (ROOT / "docs" / "extend" / "plugins.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def example_site(tmp_path_factory):
    return pip_install(EXAMPLE, tmp_path_factory.mktemp("site"))


def test_the_example_works_from_configuration_alone(example_site):
    usual = cams("config").stdout
    with installed(example_site):
        assert cams("config").stdout == usual
        config = ("--config", EXAMPLE / "newsroom.toml")
        result = json.loads(cams("summarize", SOURCES, *config, "--format", "json").stdout)
        checked = cams("check", "--plugin", "newsroom", *config, "--strict")

    assert checked.exit_code == 0, checked.stdout
    claims = {claim["id"]: claim for claim in result["claims"]}
    chosen = [cluster for cluster in result["clusters"] if cluster["id"] in result["selected"]]
    assert len(chosen) >= 3
    for cluster in chosen:
        assert len({claims[key]["span"]["doc_id"] for key in cluster["claim_ids"]}) >= 2
    assert "Marlow Grain" in json.dumps(result.pop("documents"))
    assert "Marlow Grain" not in json.dumps([result["sentences"], result["config"]])
    assert "withheld" in {dropped["reason"] for dropped in result["dropped"]}


def test_a_batch_notices_a_changed_secret_that_can_change_results(example_site):
    def fingerprint(name):
        overrides = {"pipeline.wrappers": ["withhold"], "wrapper.withhold.names": [name]}
        return PipelineJob.of(load_config(overrides=overrides)).fingerprint

    with installed(example_site):
        assert fingerprint("Ada") == fingerprint("Ada") != fingerprint("Bo")


def test_the_example_passes_its_own_tests(example_site):
    assert " passed" in run_pytest(EXAMPLE, example_site)


def test_the_tutorial_works_as_written(tmp_path):
    project, site = tmp_path / "project", tmp_path / "site"
    project.mkdir()
    files = dict(re.findall(r'```\w+ title="(.+?)"\n(.*?)```', GUIDE, re.DOTALL))
    install, check, test, summarize = map(shlex.split, files.pop("commands").splitlines())
    for name, content in files.items():
        (project / name).write_text(content, encoding="utf-8")

    assert (install, test) == (["pip", "install", "."], ["pytest"])
    with installed(pip_install(project, site)):
        checked = cams(*check[1:])
        summary = cams(*(SOURCES if word == "SOURCES" else word for word in summarize[1:]))

    assert checked.stdout.endswith("1 passed, 0 skipped, 0 failed.\n")
    assert "6 passed" in run_pytest(project, site)
    assert "£4 million" in summary.stdout
    assert "firefighters" not in summary.stdout


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples" / "configs").glob("*.toml")), ids=lambda path: path.name
)
def test_each_example_configuration_resolves_and_changes_something(path):
    assert load_config(path).tables() != load_config().tables()
