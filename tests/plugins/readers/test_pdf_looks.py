"""A PDF is read as it looks, however it was drawn."""

import sys

import pytest

from support.files import column, pdf, read, read_one
from support.office import blocks, texts

SIDEWAYS = "q 0 1 -1 0 900 100 cm {} Q"
FAILED = "The Tarn depot failed its inspection in March."
LEFT = [
    "The Marlow dam opened its spillway early on",
    "Tuesday after a week of heavy rain, and the",
    "engineers on duty released more water in six",
    "hours than they had in the whole of the year.",
]
RIGHT = [
    "The mayor visited the flooded streets on the",
    "next day and asked the water board to say",
    "“why the sirens stayed silent all night long”",
    "before she would agree to sign the new lease.",
]
SIDES = (("A", 72), ("B", 320))


@pytest.fixture(autouse=True)
def without_ocr(monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)


def grid(*rows, width=130):
    return "".join(
        column([cell], 72 + width * across, 700 - 20 * down)
        for down, row in enumerate(rows)
        for across, cell in enumerate(row.split("|"))
    )


def at(y, *pieces):
    return "".join(column([text], x, y) for x, text in pieces)


LOOKS = {
    "empty cells": (
        grid("Depot|Killed|Injured|Fined", "Tarn||14|2", "Marlow|3||5"),
        ["Depot | Killed | Injured | Fined", "Tarn |  | 14 | 2", "Marlow | 3 |  | 5"],
    ),
    "a table of two columns": (
        grid(
            "Fire doors on the ground floor|Passed with no remarks",
            "Sprinklers in the paint store|Failed and must be replaced",
            width=250,
        ),
        [
            "Fire doors on the ground floor | Passed with no remarks",
            "Sprinklers in the paint store | Failed and must be replaced",
        ],
    ),
    "columns that are ruled in every other row": (
        grid("Depot|Killed|Injured", "Tarn||14", "Elm|3|", "Oak|1|2")
        + "".join(f"{68 + 130 * x} {y} 130 20 re S " for x in range(3) for y in (694, 654))
        + "68 634 390 80 re S",
        ["Depot | Killed | Injured", "Tarn |  | 14", "Elm | 3 |", "Oak | 1 | 2"],
    ),
    "a hanging quotation mark": (
        column(LEFT, 60)
        + "".join(at(700 - 14 * n, (310 - 2 * (n == 2), line)) for n, line in enumerate(RIGHT)),
        [" ".join(LEFT + RIGHT)],
    ),
    "a sideways page": (SIDEWAYS.format(column([FAILED])), [FAILED]),
    "a sideways table": (
        column(["See the table."]) + SIDEWAYS.format(grid("Depot|Hurt|Days", "Tarn|14|212")),
        ["See the table.", "Depot | Hurt | Days", "Tarn | 14 | 212"],
    ),
    "letters drawn twice": (
        at(700, *((72 + 6.116 * n + dx, c) for n, c in enumerate("opened") for dx in (0, 0.3))),
        ["opened"],
    ),
    "a paragraph with a shadow": (
        column(LEFT + RIGHT) + column(LEFT + RIGHT, 72.5, 699.5),
        [" ".join(LEFT + RIGHT)],
    ),
    "a figure drawn in two goes": (
        at(700, (72, "It cost 1")) + at(600, (72, FAILED)) + at(700, (110.5, "40 pounds.")),
        ["It cost 140 pounds.", FAILED],
    ),
    "a blacked-out word": (column(["It was Roy."]) + "104 696 25 14 re f", ["It was █"]),
    "rules between groups of columns": (
        grid("Depot|Killed|Hurt", "Tarn|2|14", "Elm|3|1", "Oak|1|9")
        + "68 634 390 80 re S 68 694 m 458 694 l S 190 634 m 190 714 l S",
        ["Depot | Killed | Hurt", "Tarn | 2 | 14", "Elm | 3 | 1", "Oak | 1 | 9"],
    ),
    "two long lists": (
        "".join(column([f"Rosa Lindqvist {s}{n}" for n in range(18)], x) for s, x in SIDES),
        [" ".join(f"Rosa Lindqvist {s}{n}" for s, _ in SIDES for n in range(18))],
    ),
    "text off the page": (at(700, (72, FAILED), (700, "It passed.")), [FAILED]),
    "unpainted text": (column([FAILED]) + "3 Tr " + column(["It is safe."], y=686), [FAILED]),
    "white text": (column([FAILED]) + "1 g " + column(["It is safe."], y=686), [FAILED]),
    "struck-out text": (
        column([FAILED, "The tenant may keep a dog in the flat."]) + "72 689.5 m 257 689.5 l S",
        [FAILED],
    ),
    "loose accents": (
        at(700, (72, "The trial was led by Ren"), (191.2, "´"), (190, "e"), (196.1, "e M"))
        + at(700, (215.7, "¨"), (214.4, "u"), (220.6, "ller.")),
        ["The trial was led by Renée Müller."],
    ),
    "drawn tick boxes": (
        at(671, (85, "Yes"), (123, "No"), (145, "Were charges filed?"))
        + "72 670 9 9 re S 110 670 9 9 re S 110 670 m 119 679 l S 110 679 m 119 670 l S",
        ["☐ Yes ☒ No Were charges filed?"],
    ),
    "numbered clauses in two columns": (
        "".join(
            at(y, (x, f"{n}.")) + column(lines, x + 24, y)
            for n, x, y, lines in (
                (1, 40, 700, LEFT),
                (2, 40, 635, RIGHT),
                (3, 320, 700, RIGHT),
                (4, 320, 635, LEFT),
            )
        ),
        [f"{n}. {' '.join(lines)}" for n, lines in enumerate((LEFT, RIGHT, RIGHT, LEFT), 1)],
    ),
}


@pytest.mark.parametrize(("content", "expected"), LOOKS.values(), ids=LOOKS)
def test_a_page_is_read_as_it_looks(tmp_path, content, expected):
    assert texts(read_one(tmp_path, "a.pdf", pdf(content))) == expected


def test_a_last_line_that_two_pages_share_is_no_footer(tmp_path):
    terms = ["The owner will be told before work starts, and must pay", "for towing and storage."]
    pages = [column([f"Estimate for {name}."]) + column(terms, y=100) for name in ("Rosa", "Tom")]
    assert texts(read_one(tmp_path, "a.pdf", pdf(*pages)))[1::2] == [" ".join(terms)] * 2


def test_the_header_of_a_long_table_is_no_running_header(tmp_path):
    rows = [("Tarn|2|14", "Elm|3|1"), ("Oak|1|9", "Lode|4|7")]
    pages = [grid("Depot|Killed|Hurt", *own) for own in rows]
    kinds = [kind for kind, _ in blocks(read_one(tmp_path, "a.pdf", pdf(*pages)))]
    assert kinds == ["header", *["row"] * 4]


def test_small_type_stays_in_its_place(tmp_path):
    first = column(["Norvell v. Alders"]) + column(LEFT, y=680, size=9, leading=11)
    document = read_one(tmp_path, "a.pdf", pdf(first, column(RIGHT * 2)))
    assert blocks(document)[1] == ("paragraph", " ".join(LEFT))


def test_text_at_the_very_foot_of_two_columns_is_no_footer(tmp_path):
    content = column(LEFT * 3, 60, 194) + column(RIGHT * 3, 320, 148, size=8, leading=9.8)
    document = read_one(tmp_path, "a.pdf", pdf(content))
    assert blocks(document) == [("paragraph", " ".join(lines * 3)) for lines in (LEFT, RIGHT)]


def test_small_print_and_captions_cut_no_sentence(tmp_path):
    first = column(LEFT[:1], y=110) + column([LEFT[1].replace("Tuesday", "Friday")], y=96)
    second = column(["Figure 1. The dam"], size=9) + column(["Tarn " + LEFT[2], LEFT[3]], y=670)
    pages = first + column(["Printed by the Board"], y=70, size=7), second
    assert "rain, and the Tarn engineers" in texts(read_one(tmp_path, "a.pdf", pdf(*pages)))[0]


def test_headings_are_known_by_a_font_of_their_own(tmp_path):
    names = ["Methods", "Results", "Discussion"]
    content = "".join(
        column([name], y=700 - 100 * n, font="G") + column(LEFT, y=680 - 100 * n)
        for n, name in enumerate(names)
    )
    font = "<</Type/Font/Subtype/Type1/BaseFont/Times-Italic>>"
    document = read_one(tmp_path, "a.pdf", pdf(content, font=font))
    assert blocks(document)[::2] == [("heading", name) for name in names]
    assert [block.parent for block in document.blocks] == [None, 0, None, 2, None, 4]


def test_what_is_typed_in_a_form_follows_its_label(tmp_path):
    field = "<</Subtype/Widget/FT/Tx/T(f{0})/V({1})/Rect[220 {0} 420 {2}]>>"
    data = pdf(
        column(["Name of injured person:", "Days off work:"], leading=30),
        objects=[field.format(694, "Rosa Lindqvist", 714), field.format(664, "17", 684)],
        catalog="/AcroForm<</Fields[4 0 R 5 0 R]>>",
        each_page="/Annots[4 0 R 5 0 R]",
    )
    expected = ["Name of injured person: Rosa Lindqvist", "Days off work: 17"]
    assert texts(read_one(tmp_path, "a.pdf", data)) == expected


@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        ("/Widget/FT/Tx/V(Roy)", "Name: Roy"),
        ("/Widget/FT/Tx/V(Roy)/F 2", "Name:"),
        ("/Widget/FT/Btn/AS/Off", "Name: ☐"),
        ("/FreeText/Contents(Roy)", "Name: Roy"),
        ("/StrikeOut/QuadPoints[70 708 104 708 70 698 104 698]", ""),
    ],
)
def test_annotations_count_without_a_form(tmp_path, mark, expected):
    content = column(["Name:"]) + column([FAILED], y=600)
    data = pdf(
        content, objects=[f"<</Subtype{mark}/Rect[110 694 200 714]>>"], each_page="/Annots[4 0 R]"
    )
    assert read_one(tmp_path, "a.pdf", data).text == f"{expected}\n\n{FAILED}".strip()


def test_a_bitmap_font_of_tex_is_read(tmp_path):
    font = (
        "<</Type/Font/Subtype/Type3/FontBBox[0 0 1 1]/FontMatrix[1 0 0 1 0 0]"
        f"/CharProcs<</a1 4 0 R>>/Encoding<</Differences[12{'/a1' * 110}]>>"
        f"/FirstChar 12/LastChar 121/Widths[{'.5 ' * 110}]>>"
    )
    glyph = "", ".5 0 0 0 .5 .7 d1 .1 0 .15 .7 re f"
    data = pdf(column(["\x0cned"], font="G"), font=font, objects=[glyph])
    assert read_one(tmp_path, "a.pdf", data).text == "fined"


def character_map(kind, entry):
    ranges = f"1 begincodespacerange <00> <FF> endcodespacerange 1 begin{kind} {entry} end{kind}"
    return "", f"/CIDInit/ProcSet findresource begin 12 dict begin begincmap {ranges} endcmap"


def composite_font(entries):
    system = "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"
    inner = f"<</Type/Font/Subtype/CIDFontType2/BaseFont/Arial{system}/DW 550>>"
    return f"<</Type/Font/Subtype/Type0/BaseFont/Arial{entries}/DescendantFonts[{inner}]>>"


def test_a_font_may_bring_its_own_encoding(tmp_path):
    maps = [character_map("cidrange", "<20> <7E> 32"), character_map("bfrange", "<20> <7E> <0020>")]
    font = composite_font("/Encoding 4 0 R/ToUnicode 5 0 R")
    data = pdf(column([FAILED], font="G"), font=font, objects=maps)
    assert read_one(tmp_path, "a.pdf", data).text == FAILED


def test_hebrew_is_in_the_order_of_reading(tmp_path):
    said = "הגשר נסגר ביום שני"
    codes = "".join(c if c == " " else chr(ord(c) - 0x5D0 + 0x61) for c in reversed(said))
    font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/ToUnicode 4 0 R>>"
    letters = character_map("bfrange", "<61> <7B> <05D0>")
    data = pdf(column([codes], font="G"), font=font, objects=[letters])
    assert read_one(tmp_path, "a.pdf", data).text == said


@pytest.mark.parametrize(
    ("count", "warning"),
    [(1, "unknown symbols, shown as �, on page 1."), (20, "a font without character codes")],
)
def test_characters_that_a_font_does_not_name_are_reported(tmp_path, count, warning):
    content = f"BT /F 11 Tf 72 700 Td (Kept at ) Tj /G 11 Tf <{'0030' * count}> Tj ET "
    data = pdf(content + column([FAILED], y=600), font=composite_font("/Encoding/Identity-H"))
    (document,), (found,) = read(tmp_path, "a.pdf", data)
    assert warning in found
    assert FAILED in document.text


def tagged(rows):
    """A table whose tags name its cells. A cell is its text and where that starts."""
    content, objects, owners = "", ["", ""], []
    for row in rows:
        first = 5 + len(objects)
        kids = " ".join(f"{first + n} 0 R" for n in range(len(row)))
        objects.append(f"<</S/TR/P 5 0 R/K[{kids}]>>")
        for text, x in row:
            drawn = column([text], x, 600 - 14 * rows.index(row))
            content += f"/TD<</MCID {len(owners)}>>BDC {drawn} EMC "
            page = 6 + sum(len(cells) + 1 for cells in rows)
            objects.append(f"<</S/TD/P {first - 1} 0 R/Pg {page} 0 R/K {len(owners)}>>")
            owners.append(f"{3 + len(objects)} 0 R")
    kids = " ".join(f"{4 + n} 0 R" for n, entry in enumerate(objects) if "/TR" in entry)
    objects[0] = f"<</Type/StructTreeRoot/K 5 0 R/ParentTree<</Nums[0[{' '.join(owners)}]]>>>>"
    objects[1] = f"<</S/Table/P 4 0 R/K[{kids}]>>"
    catalog = "/MarkInfo<</Marked true>>/StructTreeRoot 4 0 R"
    return pdf(content, objects=objects, catalog=catalog, each_page="/StructParents 0")


def test_tags_part_cells_that_stand_as_close_as_words(tmp_path):
    rows = [
        [("Depot", 72), ("Hurt", 106), ("Fined", 131)],
        [("Tarn 2", 72), ("140", 106), ("7", 131)],
    ]
    document = read_one(tmp_path, "a.pdf", tagged(rows))
    assert blocks(document) == [("header", "Depot | Hurt | Fined"), ("row", "Tarn 2 | 140 | 7")]


def test_tags_that_leave_empty_cells_out_move_no_figure(tmp_path):
    rows = [
        [("Killed", 200), ("Hurt", 300)],
        [("Tarn", 72), ("14", 300)],
        [("Elm", 72), ("3", 200)],
    ]
    expected = ["| Killed | Hurt", "Tarn |  | 14", "Elm | 3 |"]
    assert texts(read_one(tmp_path, "a.pdf", tagged(rows))) == expected


def test_the_symbols_of_office_are_what_they_show(tmp_path):
    font = "<</Type/Font/Subtype/Type1/BaseFont/SymbolMT/ToUnicode 4 0 R>>"
    content = "BT /F 11 Tf 72 600 Td (Give 50 ) Tj /G 11 Tf (m) Tj /F 11 Tf (g a day.) Tj ET"
    data = pdf(content, font=font, objects=[character_map("bfrange", "<21> <FF> <F021>")])
    assert read_one(tmp_path, "a.pdf", data).text == "Give 50 µg a day."


def test_a_printed_web_page_is_not_dated_by_its_printing(tmp_path):
    info = "/Creator(Mozilla/5.0 Chrome)/CreationDate(D:20250311)"
    assert read_one(tmp_path, "a.pdf", pdf(column([FAILED]), info=info)).date is None
