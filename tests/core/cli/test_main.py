import json
import subprocess
import sys
import tomllib

import pytest
from click.testing import CliRunner

from cams_core import result_to_json
from cams_core.cli.main import main
from support.pipelines import DOCUMENTS, pipeline


def cams(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.mark.parametrize("command", ["--help", "plugins", "config", "validate", "render"])
def test_light_commands_import_nothing_heavy(command, tmp_path):
    stored = tmp_path / "result.json"
    stored.write_text(result_to_json(pipeline().summarize(DOCUMENTS)))
    arguments = [command, stored] if command in ("validate", "render") else [command]
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cams_core", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rsplit("|", 1)[-1].strip() for line in done.stderr.splitlines()}
    assert "cams_core" in imported
    assert imported.isdisjoint({"torch", "transformers", "numpy", "openai", "anthropic", "dask"})


def test_no_built_in_plugin_is_broken():
    rows = json.loads(cams("plugins", "--format", "json").stdout)
    assert {row["status"] for row in rows} <= {"ok", "unavailable"}
    assert {"extract", "cluster", "select", "rewrite", "verify"} <= {row["kind"] for row in rows}


def test_flags_reach_the_configuration():
    question = 'Who said "no"?'
    printed = cams("config", "--words", 90, "--focus", question, "--no-cache").stdout
    settings = tomllib.loads(printed)["pipeline"]
    assert (settings["words"], settings["focus"], settings["cache"]) == (90, question, False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["summarize", "absent.txt"], "absent.txt"),
        (["sumarize"], "Did you mean 'summarize'"),
        (["config", "--preset", "locl"], "Did you mean 'local'"),
        (["config", "--set", "pipeline.wrods=3"], "Did you mean 'words'"),
    ],
)
def test_bad_usage_exits_2_with_one_message(arguments, message):
    done = cams(*arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr and "Traceback" not in done.stderr


def test_debug_shows_the_exception():
    assert "locl" in str(cams("config", "--preset", "locl", "--debug").exception)


def test_the_help_lists_every_command():
    listed = CliRunner().invoke(main, ["--help"]).stdout
    assert all(f"\n  {name} " in listed for name in main.list_commands(None))
