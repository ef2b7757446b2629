import io
import socket
import zipfile
from datetime import datetime

import docx
import pytest

from cams_core import InputError
from support.files import place, read, read_one, saved
from support.office import archive, blocks, texts, word, xml

MAIN = "word/document.xml"


def run(text, properties=""):
    return f"<r><rPr>{properties}</rPr><t>{text}</t></r>"


def p(content, properties=""):
    return f"<p><pPr>{properties}</pPr>{content if '<' in content else run(content)}</p>"


def table(*rows):
    def cell(content):
        return f"<tc>{content if '<' in content else p(content)}</tc>"

    return f"<tbl>{''.join('<tr>' + ''.join(map(cell, row)) + '</tr>' for row in rows)}</tbl>"


@pytest.fixture
def read_word(tmp_path):
    return lambda body, **parts: read_one(tmp_path, "a.docx", word(body, **parts))


def test_paragraphs_lists_and_tables_in_order_and_the_header_aside(tmp_path):
    made = docx.Document()
    made.sections[0].header.paragraphs[0].text = "Confidential"
    made.add_heading("Depot review", 0)
    made.add_paragraph("")
    made.add_heading("Duties", 1)
    made.add_paragraph("The tenant pays the rent.", "List Number")
    made.add_paragraph("The landlord repairs the roof.", "List Number")
    made.add_paragraph("Keep left", "List Bullet")
    made.add_paragraph().add_run("Casualties").bold = True
    rows = made.add_table(2, 3).rows
    values = ["Depot", "Killed", "Injured", "Tarn", "", "14"]
    for cell, text in zip([*rows[0].cells, *rows[1].cells], values, strict=True):
        cell.text = text
    made.core_properties.created = datetime(2025, 3, 4)
    document = read_one(tmp_path, "a.docx", saved(made.save))
    assert blocks(document) == [
        ("title", "Depot review"),
        ("heading", "Duties"),
        ("item", "1. The tenant pays the rent."),
        ("item", "2. The landlord repairs the roof."),
        ("item", "• Keep left"),
        ("heading", "Casualties"),
        ("header", "Depot | Killed | Injured"),
        ("row", "Tarn |  | 14"),
        ("furniture", "Confidential"),
    ]
    assert [block.lead for block in document.blocks[2:5]] == [3, 3, 2]
    assert [place(document, w) for w in ("tenant", "Tarn")] == ["paragraph 3", "table 1, row 2"]
    assert (document.title, document.date, document.source) == ("Depot review", "2025-03-04", None)


def test_clauses_are_numbered_as_word_shows_them(read_word):
    levels = [("decimal", "%1."), ("decimal", "%1.%2"), ("lowerLetter", "(%3)")]
    rules = "".join(
        f'<lvl ilvl="{n}"><start val="1"/><numFmt val="{style}"/><lvlText val="{text}"/></lvl>'
        for n, (style, text) in enumerate(levels)
    )
    numbering = (
        f'<abstractNum abstractNumId="0">{rules}</abstractNum>'
        '<num numId="1"><abstractNumId val="0"/></num><num numId="2"><abstractNumId val="0"/>'
        '<lvlOverride ilvl="0"><startOverride val="7"/></lvlOverride></num>'
    )

    def clause(depth, key=1, content="Pay.", mark=""):
        return p(content, f'<numPr><ilvl val="{depth}"/><numId val="{key}"/></numPr>{mark}')

    deleted = clause(1, 1, "<del><r><delText>No.</delText></r></del>", "<rPr><del/></rPr>")
    body = "".join(map(clause, [0, 1, 2, 2])) + deleted + "".join(map(clause, [1, 2, 0, 1]))
    document = read_word(body + clause(0, 2) + clause(0, 2) + p("9.1\tTyped."), numbering=numbering)
    markers = [document.text[b.start : b.start + b.lead].strip() for b in document.blocks]
    assert markers == "1. 1.1 (a) (b) 1.2 (a) 2. 2.1 7. 8. 9.1".split()


def field(*turns):
    mark = '<r><fldChar fldCharType="{}"/></r>'
    return "".join(turn if "<" in turn else mark.format(turn) for turn in turns)


@pytest.mark.parametrize(
    ("content", "shown"),
    [
        (f"<del><r><delText>12</delText></r></del><ins>{run('21')}</ins>", "21"),
        (f"<hyperlink>{run('2')}</hyperlink><sdt><sdtContent>{run('1')}</sdtContent></sdt>", "21"),
        (run("not ", "<vanish/>") + run("9", "<strike/>") + run("2", '<strike val="0"/>'), "2"),
        (run("not ", '<rStyle val="Aside"/>') + run("2"), "2"),
        (run("10") + run("-3", '<vertAlign val="superscript"/>'), "10⁻³"),
        ('<r><sym font="Symbol" char="F02D"/></r>' + run("20"), "−20"),
        (run("50 ") + '<r><sym font="Symbol" char="F06D"/></r>' + run("g"), "50 µg"),
        (run("50 ") + run("m", '<rFonts ascii="Symbol"/>') + run("g"), "50 µg"),
        (f"<oMath>{run('p=0.03')}</oMath>", "p=0.03"),
        (f"<oMath><f><num>{run('a+1')}</num><den>{run('2')}</den></f></oMath>", "(a+1)/2"),
        (f"<oMath><sSup><e>{run('10')}</e><sup>{run('3')}</sup></sSup></oMath>", "10³"),
        (f"<oMath><sSub><e>{run('x')}</e><sub>{run('1')}</sub></sSub></oMath>", "x_1"),
        (f"<oMath><rad><e><d><e>{run('a')}</e><e>{run('b')}</e></d></e></rad></oMath>", "√((a|b))"),
        (f"<oMath><nary><sup>{run('n')}</sup><e>{run('x')}</e></nary></oMath>", "∫^n x"),
        (f"<oMath><eqArr><e>{run('a=1')}</e><e>{run('b=2')}</e></eqArr></oMath>", "a=1; b=2"),
        (f"<r><ruby><rt>{run('ひ')}</rt><rubyBase>{run('火')}</rubyBase></ruby></r>", "火"),
        (field("begin", "begin", "separate", run("9"), "end", "separate", run("2"), "end"), "2"),
        (f"<sdt><sdtPr><showingPlcHdr/></sdtPr><sdtContent>{run('Type')}</sdtContent></sdt>", ""),
    ],
)
def test_text_is_what_a_person_sees(read_word, content, shown):
    styles = (
        '<style styleId="Hidden"><rPr><vanish/></rPr></style>'
        '<style styleId="Aside"><basedOn val="Hidden"/></style>'
    )
    assert (
        read_word(p(run("It is [") + content + run("].")), styles=styles).text
        == f"It is [{shown}]."
    )


def test_an_unticked_line_is_marked(read_word):
    state = '<ffData><checkBox><default val="{}"/></checkBox></ffData>'
    box = f'<r><fldChar fldCharType="begin">{state}</fldChar></r>'
    body = p(field(box.format(0), "end", run("He drank."))) + p(
        field(box.format(1), "end", run("He was sober."))
    )
    assert blocks(read_word(body + table(["☐", "He sped."], ["☒", "He braked."]))) == [
        ("unticked", "☐ He drank."),
        ("paragraph", "☒ He was sober."),
        ("unticked", "☐ | He sped."),
        ("row", "☒ | He braked."),
    ]


def test_a_merged_cell_is_repeated(read_word):
    rows = table(
        ["Ward", "Shift", "Nurses"],
        ['<tcPr><vMerge val="restart"/></tcPr>' + p("Elm"), "Day", "8"],
        ["<tcPr><vMerge/></tcPr><p/>", "Night", p(run("9", "<strike/>") + run("3"))],
        ['<tcPr><gridSpan val="2"/></tcPr>' + p("All"), "11"],
    )
    assert texts(read_word(rows))[1:] == ["Elm | Day | 8", "Elm | Night | 3", "All | All | 11"]


def test_a_frame_and_word_art_are_text_and_an_inner_table_is_one_cell(read_word):
    frame = table([p("It closed.") + p("It opened.")])
    art = p('<r><pict><textpath string="Draft"/></pict></r>')
    outer = table(["Tarn", table(["Day", "8"], ["Night", "3"])])
    expected = ["It closed.", "It opened.", "Draft", "Tarn | Day, 8; Night, 3"]
    assert texts(read_word(frame + art + outer)) == expected


def test_a_long_clause_in_a_heading_style_is_no_heading(read_word):
    clause = "The tenant pays the rent on the first day of each month, and keeps the roof sound."
    body = "".join(p(text, '<outlineLvl val="1"/>') for text in ("Rent", clause))
    assert blocks(read_word(body)) == [("heading", "Rent"), ("paragraph", clause)]


def test_notes_and_text_boxes_follow_their_paragraph(read_word):
    box = f"<txbxContent>{p('Boxed.')}</txbxContent>"
    box = f"<Choice>{box}</Choice><Fallback>{box}</Fallback>"
    box = f"<r><AlternateContent>{box}</AlternateContent></r>"
    body = p(run("Body.") + '<r><footnoteReference id="7"/></r>' + box) + p("Next.")
    document = read_word(body, footnotes=f'<footnote id="7">{p("Noted.")}</footnote>')
    assert [(kind, text, place(document, text)) for kind, text in blocks(document)] == [
        ("paragraph", "Body.", "paragraph 1"),
        ("note", "Noted.", "footnote 1"),
        ("paragraph", "Boxed.", "text box at paragraph 1"),
        ("paragraph", "Next.", "paragraph 2"),
    ]


def test_a_chart_is_read_as_rows(read_word):
    def points(*values):
        return "".join(f'<pt idx="{n}"><v>{value}</v></pt>' for n, value in enumerate(values))

    series = (
        f"<tx><v>Call-outs</v></tx><cat>{points('Tarn', 'Marlow')}</cat><val>{points(47, 12)}</val>"
    )
    chart = f"<chart><plotArea><pieChart><ser>{series}</ser></pieChart></plotArea></chart>"
    document = read_word(p('<r><drawing><chart r:id="word/chart.xml"/></drawing></r>'), chart=chart)
    assert blocks(document) == [
        ("header", "| Call-outs"),
        ("row", "Tarn | 47"),
        ("row", "Marlow | 12"),
    ]
    assert place(document, "Marlow") == "chart 1, row 3"


def test_an_inserted_file_is_read_in_its_place(tmp_path):
    body = xml("document", p("Before.") + '<altChunk r:id="word/in.html"/>' + p("After."))
    parts = {MAIN: body, "word/in.html": "<p>Dry rot was found.</p>"}
    document = read_one(
        tmp_path, "a.docx", archive(MAIN, parts, [(MAIN, "aFChunk", "word/in.html")])
    )
    assert texts(document) == ["Before.", "Dry rot was found.", "After."]


def test_what_cannot_be_read_is_named(tmp_path):
    content = (
        '<r><object><OLEObject ProgID="Excel.Sheet.12"/></object><sym font="Odd" char="F041"/></r>'
    )
    _, warnings = read(tmp_path, "a.docx", word(p(run("See ") + content)))
    assert warnings == [
        "a.docx: an embedded object (Excel.Sheet.12) was not read.",
        "a.docx: a symbol could not be read, and is shown as \ufffd.",
    ]


def test_a_link_to_a_missing_part_does_no_harm(tmp_path):
    data = archive(MAIN, {MAIN: xml("document", p("Read."))}, [(MAIN, "hyperlink", "word/#_top")])
    assert read_one(tmp_path, "a.docx", data).text == "Read."


def test_strict_open_xml_is_read(tmp_path):
    strict = "http://purl.oclc.org/ooxml/wordprocessingml/main"
    body = f'<document xmlns="{strict}"><body>{p("Read.")}</body></document>'
    assert read_one(tmp_path, "a.docx", archive(MAIN, {MAIN: body})).text == "Read."


def test_no_other_file_or_address_is_opened(tmp_path):
    (tmp_path / "other.txt").write_text("Private.")
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.dtd"
        entity = f'<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">'
        body = f'<!DOCTYPE document SYSTEM "{address}" [{entity}]>' + xml("document", p("&x;"))
        with pytest.raises(InputError, match="declares XML entities"):
            read(tmp_path, "a.docx", archive(MAIN, {MAIN: body}))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def inflating():
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
        packed.open(MAIN, "w") as member,
    ):
        for _ in range(501):
            member.write(bytes(2**20))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), "a.docx is encrypted"),
        (lambda: saved(docx.Document().save)[:5000], "a.docx is cut short or damaged"),
        (lambda: saved(docx.Document().save), "a.docx has no text"),
        (lambda: b"Only text.", "a.docx is not an Office file"),
        (lambda: archive("a.txt", {"a.txt": "Text."}), "a.docx is an archive, but no DOCX"),
        (lambda: word("<sdt>" * 300 + "</sdt>" * 300), "limit of 256 nested elements"),
        (inflating, "a.docx unpacks to over the limit of 500 MB"),
    ],
)
def test_an_unreadable_word_file_is_named(tmp_path, make, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.docx", make())


@pytest.mark.parametrize(("saved_on", "day"), [("2021-03-20", "2021-03-04"), ("2025-01-07", None)])
def test_a_file_that_was_reused_long_after_has_no_date(tmp_path, saved_on, day):
    made = docx.Document()
    made.add_paragraph("The depot has 55 staff.")
    made.core_properties.created = datetime(2021, 3, 4)
    made.core_properties.modified = datetime.fromisoformat(saved_on)
    assert read_one(tmp_path, "a.docx", saved(made.save)).date == day


def test_a_lifted_digit_changes_no_figure(read_word):
    assert read_word(p(run("It holds 10") + run("3", '<position val="7"/>'))).text == "It holds 10³"


def test_the_second_level_of_list_styles_stands_under_the_first(tmp_path):
    made = docx.Document()
    for text, style in (("Not covered", ""), ("Frost", " 2"), ("Covered", "")):
        made.add_paragraph(text, f"List Bullet{style}")
    document = read_one(tmp_path, "a.docx", saved(made.save))
    assert [block.parent for block in document.blocks] == [None, 0, None]
