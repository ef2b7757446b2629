"""CSV, TSV and Excel."""

import csv
import io

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cams_core import InputError
from support.files import place, read, read_one
from support.office import blocks, sheet_rows, texts, workbook

TOLL = [("header", "Depot | Killed | Injured"), ("row", "Tarn | 2 | 140"), ("row", "Brill |  | 14")]
SAVED = "Depot,Killed,Injured\nTarn,2,140\nBrill,,14\n"


@pytest.mark.parametrize(
    "content",
    [
        SAVED,
        *(SAVED.replace(",", separator) for separator in (";", "\t", "|", ", ")),
        SAVED.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=;\n" + SAVED.replace(",", ";"),
        SAVED.replace("\n", "\n\n"),
        SAVED.replace("\n", "\n,,\n"),
        SAVED.replace("\n", ",,\n"),
    ],
)
def test_a_table_is_the_same_however_it_was_saved(tmp_path, content):
    assert blocks(read_one(tmp_path, "a.csv", content)) == TOLL


@pytest.mark.parametrize("title", ["Toll of 2024\n", "Toll of 2024,,\n,,\n", "Toll, 2024\n\n"])
def test_a_title_is_no_header(tmp_path, title):
    document = read_one(tmp_path, "a.csv", title + SAVED + "\nSource: the police\n")
    assert blocks(document)[1:] == [*TOLL, ("note", "Source: the police")]
    assert document.blocks[0].kind == "caption"
    assert place(document, "Tarn") == f"row {2 + title.count(chr(10))}"


def test_a_row_of_units_joins_the_header(tmp_path):
    document = read_one(tmp_path, "a.csv", "Depot,Pumps,Fuel\n,-,litres\nTarn,2,140\nBrill,,14\n")
    assert texts(document)[:2] == ["Depot | Pumps | Fuel litres", "Tarn | 2 | 140"]


@pytest.mark.parametrize("top", [",2024,,2025,\nDepot", "Depot,2024,,2025,\n"])
def test_a_name_over_a_group_of_columns_belongs_to_each(tmp_path, top):
    document = read_one(tmp_path, "a.csv", f"{top},Killed,Hurt,Killed,Hurt\nTarn,2,140,0,14\n")
    header = "Depot | 2024 Killed | 2024 Hurt | 2025 Killed | 2025 Hurt"
    assert blocks(document) == [("header", header), ("row", "Tarn | 2 | 140 | 0 | 14")]


def test_a_second_table_has_its_own_header(tmp_path):
    document = read_one(tmp_path, "a.csv", SAVED + "\nStaff\nDepot,Fitters,Drivers\nTarn,8,31\n")
    second = [
        ("caption", "Staff"),
        ("header", "Depot | Fitters | Drivers"),
        ("row", "Tarn | 8 | 31"),
    ]
    assert blocks(document) == TOLL + second


def test_a_second_table_of_words_is_known_by_its_bold_header(tmp_path):
    header = [('s="1" t="str"', f"<v>{name}</v>") for name in ("Depot", "Head")]
    rows = sheet_rows(["Depot", "Hurt"], ["Tarn", 2], [], header, ["Tarn", "Ann"])
    styles = '<fonts><font/><font><b/></font></fonts><cellXfs><xf/><xf fontId="1"/></cellXfs>'
    document = read_one(tmp_path, "a.xlsx", workbook({"Sheet1": rows}, styles=styles))
    assert blocks(document)[2:] == [("header", "Depot | Head"), ("row", "Tarn | Ann")]


@pytest.mark.parametrize(
    ("first", "kind"), [("Tarn,2,140", "row"), ("Depot,2023,2024", "header"), (",5,10", "header")]
)
def test_figures_are_no_header_unless_years_or_beside_an_empty_corner(tmp_path, first, kind):
    assert read_one(tmp_path, "a.csv", f"{first}\nBrill,3,14\n").blocks[0].kind == kind


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SAVED + "Marlow,2,140,3\n", "4 cells in row 4, and 3 in the rows above"),
        (SAVED + '"Marlow,2,3\nLode,1,1\n', "damaged in row 4.*quotation marks"),
        ("a," * 20_000, "over the limit of 250,000 rows, 16,384 columns"),
    ],
    ids=["extra cell", "open quote", "long"],
)
def test_a_table_in_doubt_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.csv", content)


CELL = st.text('ab1,;" \n', max_size=6)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(CELL, CELL), min_size=1, max_size=5), st.sampled_from(",;\t"))
@example([(";\n1", ";")], ",")
def test_every_cell_stays_in_its_column(tmp_path_factory, cells, separator):
    rows = [("Name", "Left", "Right", "End"), *(("x", *pair, "y") for pair in cells)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(rows)
    document = read_one(tmp_path_factory.mktemp("csv"), "a.csv", stream.getvalue())
    assert texts(document) == [" | ".join(" ".join(cell.split()) for cell in row) for row in rows]


def test_sheets_keep_their_names_rows_and_merged_cells(tmp_path):
    rows = sheet_rows(
        ["Toll"],
        [],
        ["Depot", "Shift", 2024],
        [None, None, "Killed", "Injured"],
        [('t="s"', "<v>0</v>"), "Day", None, 14],
        [None, "Night", ("", "<f>1+1</f><v>2</v>"), 140],
    )
    merges = "".join(f'<mergeCell ref="{ref}"/>' for ref in "A1:D1 A3:A4 B3:B4 C3:D3 A5:A6".split())
    strings = "<si><r><rPr><strike/></rPr><t>Brill</t></r><r><t>Tarn</t></r></si>"
    data = workbook({"North": rows + f"<mergeCells>{merges}</mergeCells>"}, sharedStrings=strings)
    document = read_one(tmp_path, "a.xlsx", data)
    assert blocks(document) == [
        ("heading", "North"),
        ("caption", "Toll"),
        ("header", "Depot | Shift | 2024 Killed | 2024 Injured"),
        ("row", "Tarn | Day |  | 14"),
        ("row", "Tarn | Night | 2 | 140"),
    ]
    assert place(document, "Night") == "sheet “North”, row 6"


@pytest.mark.parametrize(
    ("stored", "code", "shown"),
    [
        (0.14, "0%", "14%"),
        (0.30000000000000004, "General", "0.3"),
        (2.345, "0.00", "2.35"),
        (2140, "[$£-809]#,##0.00", "£2,140.00"),
        (-2140, "#,##0;[Red]#,##0", "-2,140"),
        (-5, '_("$"* #,##0_);_("$"* \\(#,##0\\);_("$"* "-"_)', "-$5"),
        (2_500_000, '0.0,," million"', "2.5 million"),
        (50, '0" mg"', "50 mg"),
        (42, "00000", "00042"),
        (0.5, "# ?/?", "0.5"),
        (1200, "0.0E+00", "1200"),
        (0.5, "[>0]0%;0", "50%"),
        (7, 'General" m"', "7 m"),
        (0, '0;-0;"none"', "none"),
        (45720, "dddd", "Tuesday"),
        (45720, "d mmm", "4 March"),
        (45720, "dd/mm/yy", "2025-03-04"),
        (45720, "[$-409]mmm\\-yy;@", "March 2025"),
        (45720.5, "m/d/yyyy h:mm AM/PM", "2025-03-04 12:00"),
        (1.5, "[h]:mm", "36:00:00"),
    ],
)
def test_a_number_reads_as_its_format_shows_it(tmp_path, stored, code, shown):
    styles = (
        f"<numFmts><numFmt numFmtId='164' formatCode='{code}'/></numFmts>"
        '<cellXfs><xf/><xf numFmtId="164"/></cellXfs>'
    )
    data = workbook({"Sheet1": sheet_rows([('s="1"', f"<v>{stored}</v>")])}, styles=styles)
    assert read_one(tmp_path, "a.xlsx", data).text == shown


def test_what_is_hidden_or_never_computed_is_named(tmp_path):
    rows = sheet_rows(
        ["Depot", "Old", "Toll"], ["Lode", 1, 1], ["Tarn", 9, 2], ["All", 9, ("", "<f>C3</f>")]
    )
    rows = '<cols><col min="2" max="2" hidden="1"/></cols>' + rows.replace(
        'r="2"', 'r="2" hidden="1"'
    )
    data = workbook({"Sheet1": rows, "Draft": sheet_rows(["No"])}, hidden=["Draft"])
    (document,), warnings = read(tmp_path, "a.xlsx", data)
    assert texts(document) == ["Depot | Toll", "Tarn | 2", "All |"]
    assert warnings == [
        "a.xlsx: formulas without a saved result are empty. Open and save it.",
        "a.xlsx: hidden rows or columns of sheet “Sheet1” were left out.",
        "a.xlsx: the hidden sheet “Draft” was left out.",
    ]


def test_a_cell_may_hold_a_long_article(tmp_path):
    article = "word " * 30_000
    document = read_one(tmp_path, "a.csv", f'Day,Text\nMonday,"{article}"\n')
    assert texts(document)[1] == f"Monday | {article.strip()}"


def test_merges_of_the_whole_sheet_are_refused_as_too_many_cells(tmp_path):
    merges = '<mergeCell ref="A1:XFD1048576"/>' * 20_000
    rows = sheet_rows(["Tarn", 2]) + f"<mergeCells>{merges}</mergeCells>"
    with pytest.raises(InputError, match="4,000,000 cells"):
        read(tmp_path, "a.xlsx", workbook({"Sheet1": rows}))


def test_a_cell_in_the_far_corner_costs_nothing(tmp_path):
    rows = '<sheetData><row r="1048576"><c r="XFD1048576"><v>7</v></c></row></sheetData>'
    document = read_one(tmp_path, "a.xlsx", workbook({"Sheet1": rows}))
    assert (document.text, place(document, "7")) == ("7", "sheet “Sheet1”, row 1048576")
