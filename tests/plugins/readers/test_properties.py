"""Whatever is written, in any of these formats, is read back. The cases are seeded."""

import random
import re
import sys
import textwrap
from decimal import Decimal
from itertools import product

import pytest

from cams_core import InputError
from support.files import column, pdf, read, read_one
from support.office import sheet_rows, texts, word, workbook

WORDS = "board crew quay pump valve fuel depot store roof crane lease notice survey tide".split()


@pytest.fixture(params=range(8))
def chance(request, monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    return random.Random(request.param)


def merged_grid(chance):
    """Rows of (text, across, down, is its first row), and the lines that a person reads."""
    height, width = chance.randint(2, 6), chance.randint(3, 5)
    shown = {(0, n): f"Part {'ABCDE'[n]}" for n in range(width)}
    shown |= {(n, 0): WORDS[n] for n in range(1, height)}
    starts = {at: (text, 1, 1, True) for at, text in shown.items()}
    for y, x in product(range(1, height), range(1, width)):
        if (y, x) not in shown:
            across = 1 + (x + 1 < width and (y, x + 1) not in shown and chance.random() < 0.3)
            down = chance.randint(1, min(3, height - y))
            text = chance.choice(["", str(chance.randint(1, 999)), str(chance.randint(1, 99))])
            shown |= dict.fromkeys(product(range(y, y + down), range(x, x + across)), text)
            starts |= {(y + n, x): (text, across, down, not n) for n in range(down)}
    rows = [{x: starts[y, x] for x in range(width) if (y, x) in starts} for y in range(height)]
    return rows, [" | ".join(shown[y, x] for x in range(width)).strip() for y in range(height)]


def as_html(rows):
    def cells(row):
        own = (cell for cell in row.values() if cell[3])
        return "".join("<td colspan={1} rowspan={2}>{0}".format(*cell) for cell in own)

    return "<table>" + "".join(f"<tr>{cells(row)}" for row in rows) + "</table>"


def as_word(rows):
    def cell(text, across, down, first):
        merge = "" if down == 1 else '<vMerge val="restart"/>' if first else "<vMerge/>"
        form = f'<tcPr><gridSpan val="{across}"/>{merge}</tcPr>'
        return f"<tc>{form}<p><r><t>{text * first}</t></r></p></tc>"

    written = ("".join(cell(*c) for c in row.values()) for row in rows)
    return word(f"<tbl><tr>{'</tr><tr>'.join(written)}</tr></tbl>")


def as_excel(rows):
    values, merges = [[None] * 5 for _ in rows], ""
    for y, row in enumerate(rows):
        for x, (text, across, down, first) in row.items():
            if first:
                values[y][x] = text or None
                ref = f"{'ABCDE'[x]}{y + 1}:{'ABCDE'[x + across - 1]}{y + down}"
                merges += f'<mergeCell ref="{ref}"/>' * (across * down > 1)
    return workbook({"Sheet1": f"{sheet_rows(*values)}<mergeCells>{merges}</mergeCells>"})


WRITERS = {"a.html": as_html, "a.md": as_html, "a.docx": as_word, "a.xlsx": as_excel}


@pytest.mark.parametrize("name", WRITERS)
def test_a_merged_cell_stands_in_each_place_that_it_covers(tmp_path, chance, name):
    rows, lines = merged_grid(chance)
    document = read_one(tmp_path, name, WRITERS[name](rows))
    assert texts(document) == lines
    assert [block.parent for block in document.blocks] == [None] + [0] * len(lines[1:])


def test_html_gives_its_visible_words_in_order(tmp_path, chance):
    seen = ["b", "i", "span", "div", "blockquote", "section", "font"]
    unseen = ["s", "del", "span hidden", "div style='display: none'", "template"]

    def element(depth):
        if not depth or chance.random() < 0.2:
            return f" {(one := chance.choice(WORDS))} ", [one]
        tag = chance.choice(seen * 3 + unseen)
        markup, words = zip(*(element(depth - 1) for _ in range(3)), strict=True)
        shown = [one for some in words for one in some] * (tag in seen)
        return f"<{tag}>{''.join(markup)}</{tag.split()[0]}>", shown

    markup, words = element(4)
    assert read_one(tmp_path, "a.html", f"<body>Start {markup}").text.split() == ["Start", *words]


def test_paragraphs_come_back_from_any_number_of_columns(tmp_path, chance):
    count, size = chance.randint(1, 3), chance.uniform(8, 11)
    paragraphs = [
        " ".join(chance.choices(WORDS, k=chance.randint(25, 60))).capitalize() + "."
        for _ in range(8)
    ]
    width = 500 / count
    lines = [
        line
        for text in paragraphs
        for line in (*textwrap.wrap(text, int((width - 25) / size / 0.5)), "")
    ]
    drawn = [
        column(lines[top : top + 20], 56 + width * (n % count), 640, size, 1.25 * size)
        for n, top in enumerate(range(0, len(lines), 20))
    ]
    pages = [drawn[n : n + count] for n in range(0, len(drawn), count)]
    data = pdf(*("".join(chance.sample(page, len(page))) for page in pages))
    found = texts(read_one(tmp_path, "a.pdf", data))
    assert " ".join(found) == " ".join(paragraphs)
    assert all(text.endswith(".") for text in found)


def test_a_printed_table_keeps_its_figures_in_their_columns(tmp_path, chance):
    rows = [["Depot", "Killed", "Injured", "Fined", "Staff"]]
    for name in WORDS[: chance.randint(3, 12)]:
        rows.append([name.title(), *(str(chance.randint(1, 999)) for _ in range(4))])
        rows[-1][chance.randint(1, 4)] = ""
    gap, leading = chance.randint(60, 100), chance.randint(14, 24)
    content = "".join(
        column([text], 72 + gap * x, 600 - leading * y)
        + f"{68 + gap * x} {596 - leading * y} {gap} {leading} re S\n" * (gap % 2)
        for y, row in enumerate(rows)
        for x, text in enumerate(row)
    )
    assert texts(read_one(tmp_path, "a.pdf", pdf(content))) == [" | ".join(r).strip() for r in rows]


def test_a_number_format_only_rounds(tmp_path, chance):
    numbers = [round(chance.uniform(-1, 1) * 10 ** chance.randint(1, 9), 4) for _ in range(20)]
    places = chance.randint(0, 3)
    code = chance.choice(["", "£", "[Red]"]) + chance.choice(["0", "#,##0"])
    code += f".{'0' * places}".rstrip(".") + chance.choice(["", "_)", '" t"', ";(0.0)"])
    styles = f"<numFmts><numFmt numFmtId='164' formatCode='{code}'/></numFmts>"
    styles += "<cellXfs><xf numFmtId='164'/></cellXfs>"
    data = workbook({"Sheet1": sheet_rows(*([number] for number in numbers))}, styles=styles)
    for number, shown in zip(numbers, texts(read_one(tmp_path, "a.xlsx", data)), strict=True):
        error = Decimal(re.sub(r"[^-\d.]", "", shown)) - Decimal(str(number))
        assert abs(error) <= Decimal("0.5") / 10**places


@pytest.mark.parametrize("name", ["a.docx", "a.xlsx", "a.pdf"])
def test_a_file_that_was_cut_short_is_refused(tmp_path, chance, name):
    rows, _ = merged_grid(chance)
    pages = [column([f"The {one} was checked."]) for one in WORDS]
    data = pdf(*pages) if name == "a.pdf" else WRITERS[name](rows)
    with pytest.raises(InputError, match=f"{name} is .*(cut short|damaged)"):
        read(tmp_path, name, data[: chance.randrange(9, len(data) - 40)])
