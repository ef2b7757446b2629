"""From files to a report, through the command line."""

import json
import re
import shutil

import pytest

from cams_core import read_documents, render, result_from_json, result_to_json
from cams_core.storage.files import atomic_writer
from support import ROOT
from support.pipelines import pipeline
from support.results import cams, checked_draft, mill_fire, span, summary

EXAMPLES = ROOT / "examples"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "sources").mkdir()
    (tmp_path / "sources" / "a.txt").write_text("The mill burned down on Monday.\n")
    return tmp_path / "sources"


@pytest.fixture
def echoing(monkeypatch):
    """In place of the models, a summary that quotes each document whole."""

    def process(_, topic, *task, **settings):
        facts = [[span(document, document.text.strip())] for document in topic.documents]
        return summary(topic.documents, facts, range(1, len(facts) + 1))

    monkeypatch.setattr("cams_core.Pipeline.process", process)


def test_a_pdf_a_word_file_and_a_web_page_give_one_summary_with_places(tmp_path):
    stored = tmp_path / "result.json"
    assert cams("summarize", EXAMPLES / "harbour-fire", "-o", stored).exit_code == 0
    result = result_from_json(stored.read_text("utf-8"))
    report = cams("render", stored).stdout
    for where, words in [
        ("gazette.html, paragraph 2", "A fire destroyed a grain warehouse"),
        ("port-statement.docx, paragraph 2", "A fire destroyed the Marlow Grain warehouse"),
        ("incident-report.pdf, page 2", "Investigators believe that the fire started"),
        ("radio-bulletin.txt, line 8", "Investigators believe that the fire started"),
    ]:
        assert re.search(rf"{where}.*\n.*{words}", report)
    assert max(len({span.doc_id for span in s.citations}) for s in result.sentences) >= 3
    assert '"Twelve" against "Twenty-one"' in report
    assert "Page 1 of 2" not in report


@pytest.mark.parametrize(
    "name", ["out.txt", "out.md", "out.json", "out.html", "out.csv", "out.docx"]
)
def test_a_report_among_the_sources_is_never_read_back(echoing, folder, name):
    assert cams("summarize", folder, "-o", folder / name).exit_code == 0
    first = (folder / name).read_bytes()
    assert cams("summarize", folder, "-o", folder / name).exit_code == 0
    assert (folder / name).read_bytes() == first
    assert cams("summarize", *folder.iterdir(), "-o", folder / name).exit_code == 0
    for paths in ([folder], folder.iterdir()):
        later = cams("summarize", *paths)
        assert (later.exit_code, later.stdout[:20]) == (0, "Summary of 1 source\n")
        assert f"{name} is a report that CAMS wrote" in later.stderr


def test_no_input_is_overwritten(echoing, folder, tmp_path):
    source, config, link = folder / "a.txt", tmp_path / "c.toml", tmp_path / "link.txt"
    config.write_text("# mine\n")
    link.symlink_to(source)
    for inputs, output in [
        ([source], source),
        ([folder], source),
        ([folder], link),
        ([folder, "--config", config], config),
    ]:
        before = output.read_bytes()
        done = cams("summarize", *inputs, "-o", output)
        assert (done.exit_code, output.read_bytes()) == (2, before)
        assert "would be overwritten" in done.stderr


def test_a_failed_write_leaves_the_old_file(folder):
    with pytest.raises(KeyboardInterrupt), atomic_writer(folder / "a.txt") as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in folder.iterdir()] == ["The mill burned down on Monday.\n"]


def test_a_draft_among_its_sources_cannot_support_itself(echoing, folder):
    (folder / "draft.txt").write_text("The mill was sold.")
    done = cams("attribute", folder / "draft.txt", folder, "--format", "json")
    assert [document["id"] for document in json.loads(done.stdout)["documents"]] == ["a.txt"]
    assert "draft.txt is the draft" in done.stderr
    shutil.copy(folder / "draft.txt", folder / "old.txt")
    (folder / "old.html").write_text("<p>The mill was <b>sold</b></p>")
    done = cams("attribute", folder / "draft.txt", *folder.iterdir(), "--format", "json")
    assert [document["id"] for document in json.loads(done.stdout)["documents"]] == ["a.txt"]
    assert "old.txt has the same text" in done.stderr
    assert done.exit_code == 0


def test_standard_input_is_read_by_its_content(echoing):
    piped = (EXAMPLES / "harbour-fire" / "incident-report.pdf").read_bytes()
    assert "[1] stdin, page 1" in cams("summarize", "-", input=piped).stdout
    piped = (EXAMPLES / "harbour-fire" / "port-statement.docx").read_bytes()
    stored = cams("summarize", "-", "--format", "json", input=piped).stdout
    assert "[1] stdin, paragraph 1" in cams("render", "-", input=stored).stdout
    forced = cams("summarize", "-", "--reader", "markdown", input="It **closed**.")
    assert "It closed. [1]" in forced.stdout


def test_text_that_is_not_english_gets_one_warning():
    german = "Bei dem Brand wurden zwölf Menschen verletzt."
    result = pipeline().summarize({"a": german, "b": "Twelve people were hurt.", "c": german})
    assert [w for w in result.warnings if "English" in w] == [
        "The text of 'a', 'c' does not look English. "
        "The default models are English, so check the result closely."
    ]


def test_a_dry_run_estimates_and_writes_nothing(folder, tmp_path):
    server = ["--llm", "openai:any", "--base-url", "http://127.0.0.1:9/v1", "--dry-run"]
    for command in (["summarize"], ["attribute", EXAMPLES / "draft.txt"]):
        done = cams(*command, folder, *server, "-o", tmp_path / "out.txt")
        assert "Nothing was sent" in done.stdout
    assert not (tmp_path / "out.txt").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "htlm"], "Did you mean 'html'?"),
        (["-o", "out.pdf"], "CAMS writes no .pdf files"),
        (["-o", "nowhere/out.txt"], "does not exist"),
        (["--reader", "pfd"], "Did you mean 'pdf'?"),
    ],
)
def test_bad_usage_is_named(folder, arguments, message):
    done = cams("summarize", folder, *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_render_picks_one_result_of_a_batch(tmp_path):
    stored = tmp_path / "results.jsonl"
    stored.write_text(
        '{"id": "bad", "error": "no text"}\n' + result_to_json(checked_draft()), "utf-16"
    )
    assert "Pick one with --id" in cams("render", stored).stderr
    assert "It failed: no text" in cams("render", stored, "--id", "bad").stderr
    assert cams("render", stored, "--id", "t").stdout == render(checked_draft())
    assert cams("validate", stored).exit_code == 1


def test_an_altered_result_is_neither_valid_nor_rendered(tmp_path):
    stored = tmp_path / "result.json"
    stored.write_text(result_to_json(mill_fire()), "utf-8")
    assert cams("validate", stored).exit_code == 0
    stored.write_text(stored.read_text("utf-8").replace("In all 21", "In all 22", 1), "utf-8")
    checked, rendered = cams("validate", stored), cams("render", stored)
    assert (checked.exit_code, rendered.exit_code, rendered.stdout) == (1, 1, "")
    assert "has a quote that is not at characters 35 to 62" in checked.stdout


def test_shared_quotes_are_checked_against_the_files_by_hash(folder, tmp_path):
    (document,) = read_documents([folder])
    stored, source = tmp_path / "shared.json", (folder / "a.txt").rename(folder / "renamed.txt")
    shared = render(
        summary([document], [[span(document, "Monday")]], [1]), "json", quotes_only=True
    )
    stored.write_text(shared)
    assert cams("validate", stored, "--sources", folder).exit_code == 0
    stored.write_text(shared.replace("Monday", "Friday"))
    assert "has a quote that is not at" in cams("validate", stored, "--sources", folder).stdout
    source.write_text("The mill burned down on Friday.\n")
    assert "No file has the hash of 'a.txt'" in cams("validate", stored, "--sources", folder).stdout
