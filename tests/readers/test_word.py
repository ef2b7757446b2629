import io
import zipfile
from datetime import datetime

import docx
import pytest
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from cams_core import InputError
from readers.support import place, read, read_one, saved


def run(text):
    return f'<w:r><w:t xml:space="preserve">{text}</w:t></w:r>'


def with_paragraph(content):
    word = docx.Document()
    word.element.body.insert(0, parse_xml(f"<w:p {nsdecls('w')}>{content}</w:p>"))
    return word


def test_paragraphs_and_tables_in_order_without_the_header(tmp_path):
    word = docx.Document()
    word.sections[0].header.paragraphs[0].text = "Confidential"
    word.add_heading("Depot review", 0)
    word.add_paragraph("")
    word.add_paragraph("The depot closed.")
    word.add_table(2, 2).rows[1].cells[1].text = "Forty staff left."
    word.add_paragraph("It reopens in May.")
    word.core_properties.created = datetime(2025, 3, 4)
    document = read_one(tmp_path, "a.docx", saved(word.save))
    assert [(text, place(document, text)) for text in document.text.split("\n\n")] == [
        ("Depot review", "paragraph 1"),
        ("The depot closed.", "paragraph 2"),
        ("Forty staff left.", "table 1, row 2"),
        ("It reopens in May.", "paragraph 3"),
    ]
    assert (document.title, document.date, document.source) == ("Depot review", "2025-03-04", None)


def test_tracked_changes_are_accepted_and_hidden_text_stays_hidden(tmp_path):
    word = with_paragraph(
        "<w:del><w:r><w:delText>12</w:delText></w:r></w:del>"
        f"<w:ins>{run('21')}</w:ins><w:hyperlink>{run(' were')}</w:hyperlink>"
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t> not</w:t></w:r>"
        f"<w:sdt><w:sdtContent>{run(' hurt.')}</w:sdtContent></w:sdt>"
    )
    document = read_one(tmp_path, "a.docx", saved(word.save))
    assert (document.text, document.date) == ("21 were hurt.", None)


def test_struck_and_raised_text_does_not_change_a_figure(tmp_path):
    word = docx.Document()
    paragraph = word.add_paragraph("The toll is ")
    paragraph.add_run("9").font.strike = True
    paragraph.add_run("12").font.strike = False
    paragraph.add_run("3").font.superscript = True
    assert read_one(tmp_path, "a.docx", saved(word.save)).text == "The toll is 12³"


def test_footnotes_and_text_boxes_are_cited_as_such(tmp_path):
    box = f"<w:r><w:pict><w:txbxContent><w:p>{run('Boxed.')}</w:p></w:txbxContent></w:pict></w:r>"
    word = with_paragraph(run("Body.") + '<w:r><w:footnoteReference w:id="7"/></w:r>' + box)
    note = f'<w:footnote w:id="7"><w:p>{run("Noted.")}</w:p></w:footnote>'
    notes = f"<w:footnotes {nsdecls('w')}>{note}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes)
    word.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    document = read_one(tmp_path, "a.docx", saved(word.save))
    assert [(text, place(document, text)) for text in document.text.split("\n\n")] == [
        ("Body.", "paragraph 1"),
        ("Boxed.", "text box at paragraph 1"),
        ("Noted.", "footnote 1"),
    ]


def inflating():
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("word/document.xml", "w") as member,
    ):
        for _ in range(501):
            member.write(bytes(2**20))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "a.docx is encrypted"),
        (lambda: saved(docx.Document().save)[:5000], "a.docx is damaged"),
        (lambda: saved(docx.Document().save), "a.docx has no text"),
        (inflating, "a.docx unpacks to over the limit of 500 MB"),
    ],
)
def test_an_unreadable_word_file_is_named(tmp_path, make, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.docx", make())
