"""Word files: the report, and comments in a copy of the draft."""

import io
import shutil
import subprocess
import zipfile
from itertools import pairwise

import docx
import pytest
from attrs import evolve
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from cams_core import InputError, Statement, render, result_to_json
from cams_core.reporting.rendering import is_report
from support.results import MARKUP, cams, judged_draft, mill_fire, one_quote
from support.word import W, WordFile


def test_a_summary_has_footnotes_a_table_of_disagreements_and_a_comment_on_each():
    word = WordFile(render(mill_fire(), "docx"))
    assert word.paragraphs[:4] == [
        "Summary of 4 sources",
        "The mill burned down on Monday.",
        "One report says twelve people were hurt, another 21. (see disagreement 1)",
        "Roads were shut.",
    ]
    assert "Supports a part: memo.docx, paragraph 4: “The mill burned.”" in word.footnotes[0]
    assert word.footnotes[2] == " news.txt, line 5: “Roads were shut.”"
    (table,) = word.document.tables
    assert [cell.paragraphs[0].text for cell in table.rows[1].cells] == [
        "1",
        "“Twelve people were hurt.”",
        "“In all 21 people were hurt.”",
    ]
    ((words, comment),) = word.comments
    assert words.startswith("One report") and "the sources disagree" in comment.text


def test_only_what_is_supported_gets_a_footnote_and_doubts_show_without_comments():
    word = WordFile(render(judged_draft(), "docx"))
    assert word.paragraphs[1:7] == [
        "Incomplete: scan.pdf could not be read.",
        "Here is my summary: (asserts nothing)",
        "Floods are excluded.",
        "The damage is £9 million. (contradicted)",
        "Roe put the damage at £4 million. (a source disagrees)",
        "Fire is covered. (not checked)",
    ]
    flood, _ = word.footnotes
    assert "(Tarn Mutual, 2025-03-11): Exclusions … “Flood damage" in flood
    contradicted, dissent, unchecked = (comment for _, comment in word.comments)
    assert "In doubt: £9 million\npolicy.txt has: £4 million" in contradicted.text
    assert "We put the damage at £5 million" in dissent.text
    assert unchecked.text == "Not checked"


def test_context_is_lighter_and_the_words_at_odds_are_marked_on_both_sides():
    word = WordFile(render(judged_draft(), "docx"))
    (_, comment), *_ = word.comments
    nearest, statement = comment.paragraphs[-1].runs, word.document.paragraphs[4].runs
    assert [run.text for run in nearest if run.italic] == [" … said Ann Roe."]
    marked = [run.text for run in (*statement, *nearest) if run.bold and run.font.color.rgb]
    assert marked == ["£9 million", " (contradicted)", "£4 million"]


def test_a_sources_markup_stays_text():
    nasty = MARKUP + ' <!--items--> w:id="next" </w:t> \ud800\uffff\x00'
    word = WordFile(render(one_quote(nasty, doc_id=nasty, title=nasty), "docx"))
    seen = nasty.translate(dict.fromkeys(map(ord, "\x1b\ud800\uffff\x00"), "\ufffd"))
    assert word.paragraphs[1] == seen
    assert word.footnotes == [f" {seen}, line 1: “{seen}”"]


def saved(document):
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def own_draft():
    document = docx.Document()
    document.add_heading("Claim 17")
    first = document.add_paragraph("Here is my summary: Floods are ")
    first.add_run("excluded. The dam").bold = True
    first.add_run("age is\t£9 million.")
    deleted = f'<w:del xmlns:w="{W}"><w:r><w:delText>Roe was wrong.</w:delText></w:r></w:del>'
    first._p.append(parse_xml(deleted))
    second = document.add_paragraph("Roe put the damage [3] at £4 million. Thanks.", "List Bullet")
    document.add_comment(second.runs, "Is this so?", author="Kim")
    document.add_table(1, 2).cell(0, 1).text = "Fire is covered."
    return saved(document)


def letters(data):
    """Each character of the main text, with the formatting of its run and paragraph."""
    styles = "../*[local-name()='rPr'] | ../../*[local-name()='pPr']"
    return [
        (letter, *(etree.tostring(s) for s in text.xpath(styles)))
        for text in WordFile(data).part("word/document.xml").iter("{*}t", "{*}delText", "{*}tab")
        for letter in text.text or ("\t" if text.tag.endswith("tab") else "")
    ]


def test_a_draft_gets_comments_on_its_statements_and_no_other_change():
    draft = own_draft()
    copy = render(judged_draft(), "docx", draft=draft)
    comments = WordFile(copy).comments
    assert [(words, c.author, c.paragraphs[0].text) for words, c in comments] == [
        ("Roe put the damage [3] at £4 million. Thanks.", "Kim", "Is this so?"),
        ("C", "CAMS: in doubt", "Incomplete: scan.pdf could not be read."),
        ("Floods are excluded.", "CAMS: supported", "Supported"),
        ("The damage is£9 million.", "CAMS: in doubt", "Contradicted"),
        (
            "Roe put the damage [3] at £4 million.",
            "CAMS: in doubt",
            "Supported, but the sources disagree",
        ),
        ("Fire is covered.", "CAMS: in doubt", "Not checked"),
    ]
    assert "As checked: Roe put the damage at £4 million." in comments[4][1].text
    assert letters(copy) == letters(draft)
    before, after = (zipfile.ZipFile(io.BytesIO(data)) for data in (draft, copy))
    assert before.namelist() == after.namelist()
    changed = {name for name in after.namelist() if after.read(name) != before.read(name)}
    assert changed == {"word/document.xml", "word/comments.xml"}


def test_checking_again_replaces_the_earlier_comments_but_for_those_with_a_reply():
    document = docx.Document(io.BytesIO(render(judged_draft(), "docx", draft=own_draft())))
    list(document.comments)[3].paragraphs[-1]._p.set("{urn:w14}paraId", "0A")
    replies = b'<x xmlns:w="urn:w15"><commentEx w:paraId="0B" w:paraIdParent="0A"/></x>'
    part = Part(PackURI("/word/commentsExtended.xml"), "application/xml", replies)
    document.part.relate_to(part, "http://schemas.microsoft.com/relationships/commentsExtended")
    copy = render(checked("Floods are excluded."), "docx", draft=saved(document))
    verdicts = [comment.paragraphs[0].text for _, comment in WordFile(copy).comments]
    assert verdicts == ["Is this so?", "Contradicted", "Unsupported"]
    assert letters(copy) == letters(own_draft())


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_shows_every_footnote_and_comment_in_its_place(tmp_path):
    report = render(mill_fire(), "docx")
    copy = render(checked("The mill burned down on Monday.", "Roads shut."), "docx", draft=report)
    files = {tmp_path / "report.docx": report, tmp_path / "copy.docx": copy}
    for path, data in files.items():
        path.write_bytes(data)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--convert-to", "fodt", *files], cwd=tmp_path, check=True)
    for path, data in files.items():
        shown, written = etree.parse(path.with_suffix(".fodt")), WordFile(data)
        notes = ["".join(note.itertext()) for note in shown.iter("{*}note-body")]
        assert ["".join(n.split()) for n in notes] == [
            "".join(n.split()) for n in written.footnotes
        ]
        assert len(shown.findall(".//{*}annotation")) == len(written.comments)


def checked(*texts):
    statements = tuple(Statement(text, "unsupported", ()) for text in texts)
    return evolve(judged_draft(), statements=statements, incomplete=())


SENTENCES = st.lists(st.sampled_from(["It fell.", "It fell fast.", "Ü😀 & <b>."]), min_size=1)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(SENTENCES, st.sets(st.integers(0, 60)))
def test_each_comment_covers_its_statement_wherever_the_runs_are_cut(sentences, cuts):
    text, document = " ".join(sentences), docx.Document()
    paragraph, cuts = document.add_paragraph(), sorted({0, *cuts, len(text)})
    for start, end in pairwise(cuts):
        paragraph.add_run(text[start:end]).italic = start % 2 == 0
    copy = render(checked(*sentences), "docx", draft=(draft := saved(document)))
    assert [words for words, _ in WordFile(copy).comments] == sentences
    assert letters(copy) == letters(draft)


def test_a_statement_is_found_though_it_is_joined_to_its_lead_in_or_its_row():
    document = docx.Document()
    document.add_paragraph("The policy that we hold covers\u00a0these:")
    for words in ("Fire, but not flood [2];", "flood;", "(c) the cost of [4] repairs.", "Goods"):
        document.add_paragraph(words, "List Number")
    document.add_paragraph("in\ttransit", "List Number 2")
    document.add_paragraph("The policy that we hold covers these flood risks.[1] It fell [1] by 4.")
    cells = ["Kind of loss", "Excess to pay", "Limit a year", *"Fire 5 9 Hail 5 7".split()]
    for cell, words in zip(document.add_table(3, 3)._cells, cells, strict=True):
        cell.text = words
    lead = "The policy that we hold covers these"
    covered = {
        f"{lead}: fire, but not flood.": "Fire, but not flood",
        f"{lead}: 2. flood.": "flood;",
        f"{lead}: the cost of repairs.": "the cost of [4] repairs.",
        "4. Goods": "Goods",
        f"{lead}: Goods: in transit": "intransit",
        f"{lead} flood risks.": f"{lead} flood risks.",
        "It fell by 4.": "It fell [1] by 4.",
        "Kind of loss: Hail; Excess to pay: 5; Limit a year: 7": "Hail57",
        "Fire | 5 | 9": "Fire59",
    }
    copy = render(checked(*covered), "docx", draft=(draft := saved(document)))
    assert [words for words, _ in WordFile(copy).comments] == list(covered.values())
    assert letters(copy) == letters(draft)


def test_a_statement_in_a_footnote_or_with_no_place_still_gets_its_comment():
    draft = render(one_quote("It closed. The pier fell in May.", "The pier fell in May."), "docx")
    result = checked("The pier fell in May.", "a.txt, line 1", "Zebras grazed by the quay.")
    _, (noted, in_note), (_, lost) = WordFile(render(result, "docx", draft=draft)).comments
    assert noted == "" and "As checked: a.txt, line 1" in in_note.text
    assert "As checked: Zebras grazed by the quay." in lost.text


@pytest.mark.parametrize(
    ("result", "name", "draft", "message"),
    [
        (judged_draft(), "docx", b"Plain text", "no Word file"),
        (checked("Zebras grazed by the quay."), "docx", None, "not the draft that was checked"),
        (mill_fire(), "docx", None, "Only a checked draft"),
        (judged_draft(), "html", None, "cannot comment on a draft"),
    ],
)
def test_a_wrong_draft_is_refused(result, name, draft, message):
    with pytest.raises(InputError, match=message):
        render(result, name, draft=draft or own_draft())


def test_both_kinds_of_file_are_known_as_reports():
    assert is_report(render(mill_fire(), "docx"))
    assert is_report(render(judged_draft(), "docx", draft=own_draft()))
    assert not is_report(own_draft()) and not is_report(b"PK is a name.")


def test_the_commands_write_word_files_and_leave_the_draft_alone(tmp_path, monkeypatch):
    result = evolve(judged_draft(), incomplete=())
    monkeypatch.setattr("cams_core.Pipeline.process", lambda *_, **__: result)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "draft.docx").write_bytes(draft := own_draft())
    (tmp_path / "a.txt").write_text("The mill burned.")
    (tmp_path / "r.json").write_text(result_to_json(result), "utf-8")
    assert cams("attribute", "draft.docx", "a.txt", "-o", "1.docx").exit_code == 0
    assert cams("render", "r.json", "--draft", "draft.docx", "-o", "2.docx").exit_code == 0
    for name in ("1.docx", "2.docx"):
        copy = WordFile((tmp_path / name).read_bytes())
        assert (copy.paragraphs[0], len(copy.comments)) == ("Claim 17", 5)
    assert cams("render", "r.json", "--format", "docx").stdout_bytes == render(result, "docx")
    assert cams("render", "r.json", "--draft", "draft.docx", "-o", "draft.docx").exit_code == 2
    assert (tmp_path / "draft.docx").read_bytes() == draft
