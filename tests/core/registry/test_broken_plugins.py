"""A plugin that is broken or clashes is named with its remedy, and disturbs no other run."""

import json

import pytest

from cams_core import ConfigError, Registry, load_config
from support.installing import cams, install_entry_point, installed


def offering(components, hook="cams_extractors"):
    return (
        "from cams_core import Component, hookimpl\n"
        f"@hookimpl\ndef {hook}():\n    return [{components}]\n"
    )


MINE = 'Component("mine", lambda _: __name__)'


def rows_of(plugin):
    rows = json.loads(cams("plugins", "--format", "json").stdout)
    return [row for row in rows if row["plugin"] == plugin]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import no_such_module", "No module named 'no_such_module'"),
        ("def broken(:", "SyntaxError"),
        ("print('Loading...'); raise SystemExit(3)", "SystemExit"),
        (offering(MINE) + "CAMS_HOOK_VERSION = 2", "targets hook version 2, and this CAMS has 1"),
        (offering(MINE).replace("@hookimpl\n", ""), "no function marked with"),
        (offering(MINE, "cams_extracters"), "Did you mean 'cams_extractors'?"),
        (offering(MINE, "cams_run_extract"), "Run hooks belong on a wrapper"),
        (offering("1 / 0"), "ZeroDivisionError"),
        (offering("'mine'"), "a str in place of a Component"),
        (offering(f"{MINE}, {MINE}"), "offers the extract 'mine' 2 times"),
        (offering('Component("a:b", print)'), "without a colon"),
        (offering('Component("mine", print, options=dict)'), "not an attrs class"),
        (offering('Component("mine", print, needs=("absent.part",))'), "top-level modules"),
    ],
)
def test_a_broken_plugin(tmp_path, source, cause):
    usual = cams("config").stdout
    with installed(install_entry_point(tmp_path, "odd", source)):
        (row,) = rows_of("odd")
        untouched, using = cams("config"), cams("config", "--set", "extract.use=mine")
        checked = cams("check", "--plugin", "odd")

    assert row["status"] == "broken"
    assert cause in row["problem"]
    assert row["problem"].endswith("pip uninstall cams-odd")
    assert (untouched.stdout, untouched.stderr) == (usual, "")
    assert (using.exit_code, checked.exit_code) == (2, 1)
    assert cause in using.stderr
    assert cause in checked.stdout


def test_two_plugins_that_share_a_name_must_be_told_apart(tmp_path):
    for name in ("one", "two"):
        install_entry_point(tmp_path, name, offering(MINE))
    with installed(tmp_path):
        assert [row["status"] for row in rows_of("one") + rows_of("two")] == ["clash"] * 2
        assert cams("config").exit_code == 0
        with pytest.raises(ConfigError, match="Name 'one:mine' or 'two:mine'"):
            load_config(overrides={"extract.use": "mine"})
        assert Registry.installed().build("extract", "two:mine") == "cams_two"


def test_a_built_in_keeps_its_name_and_so_does_its_plugin(tmp_path):
    usual = cams("config").stdout
    source = offering('Component("clauses", lambda _: __name__)')
    install_entry_point(tmp_path, "rival", source)
    (tmp_path / "cams_rival-1.0.dist-info/entry_points.txt").write_text(
        "[cams]\nextract = cams_rival"
    )
    with installed(tmp_path):
        (row,) = rows_of("cams-rival.extract")
        result = cams("config")
        assert Registry.installed().build("extract", "cams-rival.extract:clauses") == "cams_rival"

    assert row["status"] == "clash"
    assert "'cams-rival.extract:clauses'" in row["problem"]
    assert result.stdout == usual
    assert result.stderr.count("The plain name means the built-in") == 1
