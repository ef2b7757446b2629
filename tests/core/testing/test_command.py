"""What `cams check` runs, what it leaves alone, and what it says."""

import json
import re

import pytest

from cams_core import Registry
from cams_core.testing import conformance_tests
from support.installing import cams, install_entry_point, installed
from support.sound import plugin

SOURCE = """
from attrs import frozen
from cams_core import BackendUnavailableError, Component, hookimpl
from support.sound import Models

built = []

@frozen
class Sized:
    size: int

def remote(_):
    built.append("remote")
    return Models()

class NoDevice(Models):
    def embed(self, texts):
        raise BackendUnavailableError("There is no GPU.")

@hookimpl
def cams_embedders():
    return [
        Component("sound", lambda _: Models()),
        Component("remote", remote, remote=True),
        Component("lacking", lambda _: Models(), needs=("no_such_module",)),
        Component("sized", lambda _: Models(), options=Sized),
        Component("gpu", lambda _: NoDevice()),
    ]

@hookimpl
def cams_nli_models():
    return [Component("crashes", lambda _: 1 / 0), Component("hollow", lambda _: object())]
"""


@pytest.fixture(scope="module", autouse=True)
def mixed(tmp_path_factory):
    with installed(install_entry_point(tmp_path_factory.mktemp("site"), "mixed", SOURCE)):
        yield __import__("cams_mixed")


def line_of(result, name):
    return next(line for line in result.stdout.splitlines() if f" {name} " in line)


def test_what_cannot_run_is_skipped_with_its_reason_and_nothing_remote_is_built(mixed):
    mixed.built.clear()
    result = cams("check", "embedder", "--plugin", "mixed")

    assert (result.exit_code, mixed.built) == (0, [])
    assert result.stdout.endswith("Components: 1 passed, 4 skipped, 0 failed.\n")
    assert "another machine" in line_of(result, "embedder:remote")
    assert "needs no_such_module" in line_of(result, "embedder:lacking")
    assert "--set embedder.size=VALUE" in line_of(result, "embedder:sized")
    assert line_of(result, "embedder:gpu").startswith("skipped")
    assert "There is no GPU." in result.stdout
    assert cams("check", "embedder:gpu", "--strict").exit_code == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ["embedder:remote"],
        ["embedder:sized", "--set", "embedder.size=3"],
        ["embedder", "--plugin", "mixed", "--set", "embedder.use=remote"],
    ],
)
def test_naming_or_configuring_a_component_runs_it(arguments):
    name = "embedder:sized" if "sized" in arguments[0] else "embedder:remote"
    assert line_of(cams("check", *arguments), name).startswith("passed")


def test_no_llm_runs_unless_it_is_named():
    outcomes = json.loads(cams("check", "llm", "--format", "json").stdout)
    assert {outcome["status"] for outcome in outcomes} == {"skipped"}
    assert all(re.search("only when named|^It needs", outcome["detail"]) for outcome in outcomes)


@pytest.mark.parametrize(
    ("name", "problem"),
    [("crashes", "ZeroDivisionError"), ("hollow", "It has no model, three_way, judge")],
)
def test_a_bad_factory_is_one_failure(name, problem):
    result = cams("check", f"nli:{name}", "--format", "json")
    first, *rest = json.loads(result.stdout)
    assert (result.exit_code, first["check"], first["status"]) == (1, "starts", "failed")
    assert problem in first["detail"]
    assert {outcome["status"] for outcome in rest} == {"skipped"}


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [(["embeder"], "embedder"), (["embedder:sond"], "sound"), (["--plugin", "mixd"], "mixed")],
)
def test_a_misspelt_target_is_bad_usage(arguments, hint):
    result = cams("check", *arguments)
    assert result.exit_code == 2
    assert f"Did you mean '{hint}'?" in result.stderr


def test_the_pytest_form_fails_and_skips_as_the_command_does():
    def run_all(target, **keywords):
        test = conformance_tests(target, **keywords)
        for case in test.pytestmark[0].args[1]:
            test(case)

    registry = Registry.installed({"toys": plugin("reader", "suffixes", ("TOY",))})
    with pytest.raises(pytest.fail.Exception, match="lower case"):
        run_all("reader:toy", registry=registry)
    with pytest.raises(pytest.skip.Exception, match="no GPU"):
        run_all("embedder:gpu")
    with pytest.raises(pytest.fail.Exception, match="no GPU"):
        run_all("embedder:gpu", strict=True)
    run_all("embedder:sized", overrides={"embedder.size": 3})
