import io
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

from cams_core import InputError, read_documents
from support.files import column, pdf, place, read, read_one, saved


@pytest.fixture(autouse=True)
def without_ocr(monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)


def blocks(document):
    return [(block.kind, document.text[block.start : block.end]) for block in document.blocks]


def body(document):
    return " ".join(text for kind, text in blocks(document) if kind != "furniture")


def drawn(folder, *pages):
    return blocks(read_one(folder, "a.pdf", pdf(*pages)))


def page(number, *parts):
    header = column([f"Harbour Board minutes {number + 10}"], y=740)
    return header + "".join(parts) + column([f"- {number} -"], x=300, y=40)


def test_headers_numbers_hyphens_and_footnotes_do_not_break_a_sentence(tmp_path):
    first = page(
        1,
        column(["Findings"], size=16),
        column(["The board opened an investi-", "gation and asked the county of"], y=170),
        column(["1 See the earlier minutes."], y=100, size=8),
    )
    second = page(2, column(["Selwick for a well-known surveyor.", "", "It met again in May."]))
    info = "/Title(Minutes)/Author(Harbour Board)/CreationDate(D:20250311160000Z)"
    document = read_one(tmp_path, "a.pdf", pdf(first, second, info=info))
    assert blocks(document) == [
        ("title", "Findings"),
        (
            "paragraph",
            "The board opened an investigation and asked the county of Selwick for a well-known "
            "surveyor.",
        ),
        ("paragraph", "It met again in May."),
        ("note", "1 See the earlier minutes."),
        ("furniture", "Harbour Board minutes 11"),
    ]
    places = [place(document, words) for words in ("The board", "Selwick", "1 See")]
    assert places == ["page 1", "page 2", "page 1"]
    assert (document.title, document.date) == ("Minutes", "2025-03-11")
    assert document.source == "Harbour Board"


def test_lines_that_differ_in_a_figure_are_not_taken_for_a_header(tmp_path):
    pages = [column([f"{count} people were hurt."], y=740) for count in (12, 21)]
    text = read_one(tmp_path, "a.pdf", pdf(*pages)).text
    assert text.split() == "12 people were hurt. 21 people were hurt.".split()


def test_a_title_and_the_figures_of_a_table_are_not_taken_for_furniture(tmp_path):
    cells = column(["Injured", "Rescued"], y=80) + column(["12", "2"], x=300, y=80)
    first = column(["Harbour Board"], y=730, size=20) + column(["It met on Monday."]) + cells
    later = [
        column(["Harbour Board"], y=740) + column([f"It met in {m}."]) for m in ("May", "June")
    ]
    assert body(read_one(tmp_path, "a.pdf", pdf(first, *later))) == (
        "Harbour Board It met on Monday. Injured | 12 Rescued | 2 It met in May. It met in June."
    )


def test_columns_are_read_one_after_the_other(tmp_path):
    left = [
        "The ferry left the harbour at",
        "Noon Bay with forty people on board",
        "and turned back when the",
    ]
    right = [
        "wind rose to gale force off the",
        "point. Nobody was hurt, and it",
        "sailed again the next morning.",
    ]
    title = column(["An opening line in the same type, which runs across both columns."], y=630)
    content = column(right, x=320, y=600) + title + column(left, y=600)
    text = read_one(tmp_path, "a.pdf", pdf(content)).text
    assert text.split("\n\n")[1:] == [" ".join(left + right)]


def test_a_double_spaced_filing_with_line_numbers_and_a_watermark(tmp_path):
    lines = [f"The witness saw lorry {n} leave the yard of the firm of" for n in range(30, 42)]
    numbers = column(map(str, range(1, 13)), x=30, leading=28)
    watermark = "BT /F 60 Tf .7 .7 -.7 .7 150 300 Tm (DRAFT) Tj ET"
    document = read_one(tmp_path, "a.pdf", pdf(numbers + column(lines, leading=28) + watermark))
    assert blocks(document) == [("paragraph", " ".join(lines)), ("furniture", "DRAFT")]


def test_a_footnote_mark_does_not_change_a_figure(tmp_path):
    content = "BT /F 11 Tf 72 600 Td (The toll rose to 12) Tj /F 7 Tf 4 Ts (3) Tj ET"
    assert read_one(tmp_path, "a.pdf", pdf(content)).text == "The toll rose to 12³"


def test_a_footnote_mark_does_not_hide_the_end_of_a_sentence(tmp_path):
    content = "BT /F 11 Tf 72 600 Td (It shut.) Tj /F 7 Tf 4 Ts (3) Tj /F 11 Tf 0 Ts ( We left.) Tj"
    assert read_one(tmp_path, "a.pdf", pdf(f"{content} ET")).text == "It shut. We left."


def test_a_browsers_soft_hyphens_do_not_split_words(tmp_path):
    content = "BT /F 11 Tf 72 600 Td [(The com ) 278 (mit ) 278 (tee met.)] TJ ET"
    assert read_one(tmp_path, "a.pdf", pdf(content)).text == "The committee met."


def test_the_rows_of_a_table_stay_apart(tmp_path):
    cells = column(["North", "South"]) + column(["120", "81"], x=250) + column(["7", "4"], x=400)
    assert drawn(tmp_path, cells) == [("row", "North | 120 | 7"), ("row", "South | 81 | 4")]


def test_pages_with_only_a_drawing_are_named_and_a_blank_one_is_not(tmp_path):
    shape = "200 200 99 99 re f"
    _, (warning,) = read(tmp_path, "a.pdf", pdf(column(["Words."]), shape, "", *[shape] * 3))
    assert "no text layer on pages 2, 4 to 6." in warning


def test_threads_may_read_at_once(tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdf(*[column([f"Lorry {n} left." for n in range(30)])] * 3))

    def text(_):
        return read_documents([tmp_path / "a.pdf"])[0].text

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(text, range(4))) == {text(0)}


def encrypted(password):
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(pdf(column(["Some text."]))))
    writer.encrypt(password, "owner", algorithm="AES-256")
    return saved(writer.write)


def test_a_pdf_that_opens_without_a_password_is_read_under_any_name(tmp_path):
    assert read_one(tmp_path, "download.txt", encrypted("")).text == "Some text."


def test_damage_inside_a_page_is_named(tmp_path):
    packed = zlib.compress(column([f"Lorry {n} left." for n in range(40)]).encode())
    data = pdf(column(["Some text."]), packed[:150] + bytes(30) + packed[180:])
    _, warnings = read(tmp_path, "a.pdf", data)
    assert "a.pdf is damaged in places, and text may be missing." in warnings


def inflating():
    packer = zlib.compressobj(1)
    return pdf(b"".join(packer.compress(bytes(2**20)) for _ in range(501)) + packer.flush())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: encrypted("secret"), "a.pdf is encrypted"),
        (lambda: pdf(column(["Some text."]))[:200], "a.pdf is damaged"),
        (lambda: b"Just words.", "a.pdf is damaged, or not a PDF"),
        (lambda: pdf("200 200 99 99 re f"), "a.pdf has no text layer"),
        (lambda: pdf(*[""] * 5001), "limit of 5,000 pages"),
        (inflating, "a.pdf unpacks to over the limit of 500 MB"),
    ],
)
def test_an_unreadable_pdf_is_named(tmp_path, make, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.pdf", make())
