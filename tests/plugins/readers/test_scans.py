import socket
import sys
import zlib

import pypdfium2
import pytest

from cams_core import read_documents
from support.files import column, pdf, place, read_one
from support.office import texts

STAMP = column(["Case 24-117, filed 3 March"], y=770)
LEFT = [
    "The valve at the Tarn depot burst at noon",
    "and flooded the paint store, where four",
    "fitters were at work on the new pump.",
]
RIGHT = [
    "The owner admitted in a letter that the",
    "valve had been faulty since the spring",
    "and that 140 litres were lost each day.",
]


def scanned(content):
    """A page that shows only a picture of `content`, a little askew."""
    askew = pdf(f"1 .012 -.012 1 0 0 cm {content}")
    pixels = pypdfium2.PdfDocument(askew)[0].render(2, grayscale=True).to_numpy()
    picture = b"BI /W %d /H %d /BPC 8 /CS /G ID %b EI" % (*pixels.shape[1::-1], pixels.tobytes())
    return b"q 612 0 0 792 0 0 cm %b Q " % picture


def test_without_the_extra_a_stamped_scan_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    scan = zlib.compress(scanned(column(LEFT)) + STAMP.encode())
    (tmp_path / "a.pdf").write_bytes(pdf(column(["See page 2."]), scan))
    assert read_documents([tmp_path / "a.pdf"]).unread == (
        "a.pdf has no text layer on page 2. Such a page needs OCR: "
        'run pip install ".[ocr]" in the CAMS folder.',
    )


def test_a_sideways_scan_is_read_column_by_column_offline_and_marked(tmp_path, monkeypatch):
    pytest.importorskip("rapidocr")
    monkeypatch.delattr(socket, "socket")
    monkeypatch.setattr("cams_readers.pdf.ocr._PIXELS", 1100)  # quicker
    columns = column(LEFT, 60) + column(RIGHT, 320)
    scan = zlib.compress(scanned(f"0 1 -1 0 900 100 cm {columns}"))
    document = read_one(tmp_path, "a.pdf", pdf(column(["See page 2."]), scan))
    assert " ".join(texts(document)) == " ".join(["See page 2.", *LEFT, *RIGHT])
    assert [place(document, words) for words in ("See", "valve")] == ["page 1", "page 2, OCR"]


def test_the_unpainted_words_of_an_earlier_ocr_are_read_and_marked(tmp_path):
    scan = zlib.compress(
        scanned(column(LEFT)) + f"1 .012 -.012 1 0 0 cm 3 Tr {column(LEFT)}".encode()
    )
    document = read_one(tmp_path, "a.pdf", pdf(scan, info="/CreationDate(D:20250311)"))
    assert (document.text, document.date) == (" ".join(LEFT), None)
    assert place(document, "valve") == "page 1, OCR"
