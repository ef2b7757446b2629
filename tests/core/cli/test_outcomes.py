"""What a command counts as a source, and what its exit status says of the result."""

import json
from email.message import EmailMessage

import pytest
from attrs import evolve
from click.testing import CliRunner

from cams_core import Pipeline, Statement, read_documents, render, result_to_json
from cams_core.cli.main import main
from support.pipelines import DOCUMENTS, pipeline


def cams(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), **options)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Sources, for commands that need no model. A statement's first word is its verdict."""
    quick, process = pipeline(), Pipeline.process

    def without_models(_, topic, task="summarize", **settings):
        result = process(quick, topic)
        cited = result.sentences[0].citations
        statements = [Statement(s, s.split()[0].lower(), cited) for s in topic.statements]
        return evolve(
            result,
            task=task,
            statements=tuple(statements),
            sentences=() if statements else result.sentences,
        )

    monkeypatch.setattr(Pipeline, "process", without_models)
    (tmp_path / "sources").mkdir()
    for name, text in DOCUMENTS.items():
        (tmp_path / "sources" / name).write_text(text)
    return tmp_path / "sources"


def attached(name, content):
    message = EmailMessage()
    message["From"], message["Subject"] = "ann@example.org", "The bridge"
    message.set_content("The detour is long.")
    message.add_attachment(content, "application", "octet-stream", filename=name)
    return message.as_bytes()


def test_a_report_is_no_source_in_any_guise(folder):
    result = pipeline().summarize({"x": "The mayor resigned."})
    report = render(result)
    (folder / "noted.txt").write_text(f"Warning: something.\n{report}")
    (folder / "pasted.html").write_text("".join(f"<p>{line}</p>" for line in report.splitlines()))
    (folder / "sent.eml").write_bytes(attached("r.txt", report.encode()))
    (folder / "resaved.csv").write_text(render(result, "csv").replace(",", ";"), "utf-8")
    (folder / "batch.txt").write_text(f'{{"id": "t", {result_to_json(result)[1:]}')
    done = cams("summarize", *folder.iterdir(), "-", input=report)
    assert done.exit_code == 0
    assert "mayor" not in done.stdout
    assert done.stderr.count("is a report that CAMS wrote") == 6


def test_nor_is_the_draft_or_a_report_within_another_file(folder, tmp_path):
    draft = tmp_path / "draft.txt"
    draft.write_text("Supported is the mayor.")
    report = render(pipeline().summarize({"x": "The mayor resigned."}))
    (folder / "sent.eml").write_bytes(attached("final.txt", draft.read_bytes()))
    texts = ["The ferry is late.", report, draft.read_text()]
    (folder / "saved.json").write_text(json.dumps([{"text": text} for text in texts]))
    done = cams("attribute", draft, folder, "--format", "json")
    read = [document["text"].strip() for document in json.loads(done.stdout)["documents"]]
    assert sorted(read) == sorted([*DOCUMENTS.values(), "The detour is long.", texts[0]])
    assert (done.exit_code, done.stderr.count("It was left out.")) == (0, 3)


def test_a_report_can_be_the_draft(folder, tmp_path):
    (tmp_path / "draft.txt").write_text(render(pipeline().summarize(DOCUMENTS)))
    assert cams("attribute", tmp_path / "draft.txt", folder, "--dry-run").exit_code == 0


@pytest.mark.parametrize(
    ("name", "content", "status"),
    [
        ("memo.docx", b"PK\x03\x04 cut short", 4),
        ("sent.eml", attached("memo.pdf", b"%PDF-1.7 cut short"), 4),
        ("empty.txt", b"\n", 0),
    ],
)
def test_an_unread_source_shows_in_the_result_and_the_status(folder, name, content, status):
    (folder / name).write_bytes(content)
    stored = folder.parent / "result.json"
    assert cams("summarize", folder, "-o", stored).exit_code == status
    result = json.loads(stored.read_text())
    assert [name in warning for warning in result["warnings"]] == [True]
    assert result["incomplete"] == (result["warnings"] if status else [])
    assert cams("render", stored, "--quotes-only").exit_code == status
    assert cams("validate", stored).exit_code == bool(status)
    in_python = pipeline().summarize(read_documents([folder]))
    assert list(in_python.incomplete) == result["incomplete"]


@pytest.mark.parametrize(
    ("verdicts", "status"),
    [("contradicted", 0), ("contradicted,partial", 3), ("Partial", 3), ("unsuported", 2)],
)
def test_fail_on_sets_the_status_after_writing_the_report(folder, tmp_path, verdicts, status):
    (tmp_path / "draft.txt").write_text("Supported is this one. Partial is that one.")
    done = cams("attribute", tmp_path / "draft.txt", folder, "--fail-on", verdicts)
    assert done.exit_code == status
    assert ("Partial is that one" in done.stdout) == (status != 2)
    assert ("Failed: 1 partial." in done.stderr) == (status == 3)


def test_fail_on_is_refused_where_nothing_would_be_checked(folder, tmp_path):
    (tmp_path / "draft.txt").write_text("Unchecked is this one.")
    flags = "--fail-on", "unsupported", "--set", "verify.use=none"
    done = cams("attribute", tmp_path / "draft.txt", folder, *flags)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "nothing is checked" in done.stderr


@pytest.mark.parametrize("key", ["text", "title", "date", "source"])
def test_a_document_that_was_altered_in_a_result_is_a_fault(folder, tmp_path, key):
    stored = tmp_path / "result.json"
    cams("summarize", folder, "-o", stored)
    assert cams("validate", stored, "--sources", folder).exit_code == 0
    result = json.loads(stored.read_text())
    result["documents"][0][key] = f"{result['documents'][0][key]} The mayor resigned."
    stored.write_text(json.dumps(result))
    done = cams("validate", stored, "--sources", folder)
    assert done.exit_code == 1
    assert f"'a.txt' differs from its file in `{key}`" in done.stdout


@pytest.mark.parametrize(
    ("key", "change"), [("blocks", {"kind": "note"}), ("locations", {"label": "page 9"})]
)
def test_so_is_one_whose_structure_or_places_were(folder, tmp_path, key, change):
    (folder / "a.html").write_text("<h1>Ferry</h1><p>The ferry is late.</p>")
    stored = tmp_path / "result.json"
    cams("summarize", folder / "a.html", "-o", stored)
    assert cams("validate", stored, "--sources", folder).exit_code == 0
    result = json.loads(stored.read_text())
    result["documents"][0][key][-1] |= change
    stored.write_text(json.dumps(result))
    assert f"its file in `{key}`" in cams("validate", stored, "--sources", folder).stdout


def test_neither_a_results_source_nor_a_read_only_file_is_replaced(folder, tmp_path):
    stored, signed = tmp_path / "result.json", tmp_path / "signed.txt"
    cams("summarize", folder, "-o", stored)
    signed.write_text("Keep this.")
    signed.chmod(0o444)
    for output, reason in ((folder / "a.txt", "is a source"), (signed, "is read-only")):
        before, done = output.read_bytes(), cams("render", stored, "-o", output)
        assert (done.exit_code, output.read_bytes()) == (2, before)
        assert reason in done.stderr
