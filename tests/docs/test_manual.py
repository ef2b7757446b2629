"""The manual's examples run, and its links lead somewhere. docs/contributing.md gives the rules."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt

from cams_core import load_config
from cams_core.cli.main import main
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PLACEHOLDER = re.compile(r"(?<![\w.-])[A-Z]{3,}(?![\w-])")
NEEDS_MORE = re.compile(r"\A# Needs |\$DATA|benchmarks/")
SETTING_UP = {"make", "pip", "pytest", "export", "source"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    return [(token.info, token.content) for token in tokens(page) if token.type == "fence"]


def commands(block):
    """Each command's words, and whether a reader can run it as it stands."""
    for paragraph in block.replace("\\\n", " ").split("\n\n"):
        for line in paragraph.splitlines():
            if words := shlex.split(line, comments=True):
                needs_more = NEEDS_MORE.search(paragraph) or PLACEHOLDER.search(" ".join(words))
                yield words, not needs_more and words[0] not in SETTING_UP


def without_redirection(words):
    return (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)


def run(words):
    words, output = without_redirection(words)
    assert words[0] in ("cams", "python"), f"Say what {words} needs"
    assert not any("://" in word for word in words), f"Say which server {words} needs"
    if words[0] == "cams":  # in this process, where the models are loaded
        done = CliRunner().invoke(main, words[1:])
        assert done.exit_code == 0, (words, done.stderr)
    else:
        done = subprocess.run([sys.executable, *words[1:]], capture_output=True, text=True)
        assert done.returncode == 0, (words, done.stderr)
    if output:
        Path(output).write_text(done.stdout, encoding="utf-8")


@each_page
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for service in ("ANTHROPIC", "OPENAI"):
        monkeypatch.setenv(f"{service}_BASE_URL", "http://127.0.0.1:9")
        monkeypatch.setenv(f"{service}_API_KEY", "dummy")
    shutil.copytree(ROOT / "examples", "examples")
    names = {"__name__": "example"}
    for language, block in blocks(page):
        assert language, f"This block names no language, so nothing would run it:\n{block}"
        if language == "python":
            exec(block, names)
        elif language == "sh":
            for words, complete in commands(block):
                if complete:
                    run(words)


@each_page
def test_every_command_has_real_flags_keys_and_scripts(page):
    lines = [words for kind, block in blocks(page) if kind == "sh" for words, _ in commands(block)]
    for program, *words in (without_redirection(line)[0] for line in lines):
        if program == "make":
            assert f"\n{words[0]}:" in (ROOT / "Makefile").read_text(encoding="utf-8")
        elif program == "python" and words[0] != "-m":
            assert (ROOT / words[0]).exists()
        elif program == "cams":
            command = main
            while isinstance(command, click.Group):
                command = command.get_command(click.Context(command), words.pop(0))
            given, _, _ = command.make_parser(click.Context(command)).parse_args(words)
            given = {key: value for key, value in given.items() if isinstance(value, str | list)}
            if any(parameter.name == "preset" for parameter in command.params):
                keys = [key for key in given.get("assignments", ()) if not PLACEHOLDER.search(key)]
                load_config(
                    preset=given.get("preset", "local"), llm=given.get("llm"), overrides=keys
                )


def anchors(page):
    found = tokens(page)
    titles = (found[n + 1].content for n, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    """The file and the heading that each link within the project names."""
    for token in (child for block in tokens(page) for child in block.children or ()):
        target = token.attrs.get("href") or token.attrs.get("src")
        if target and "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


@each_page
def test_every_link_leads_to_a_file_and_its_heading(page):
    for path, anchor in links(page):
        assert path.exists()
        assert not anchor or anchor in anchors(path), f"{path.name} has no heading {anchor}"


def test_the_index_names_every_page():
    index = ROOT / "docs" / "README.md"
    assert set(PAGES) - {path for path, _ in links(index)} <= {index, ROOT / "README.md"}
