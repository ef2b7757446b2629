"""PDF. PDFium gives characters, rules and fields; the layout is inferred from where they stand."""

import re
import threading
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from importlib.util import find_spec
from itertools import groupby
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_core.storage import MAX_UNPACKED_BYTES, LimitError, check_size, too_big_unpacked
from cams_readers.pdf.flow import reflow
from cams_readers.pdf.lines import Page
from cams_readers.pdf.ocr import recognize
from cams_readers.pdf.page import read_page
from cams_readers.properties import real_author, real_title

MAX_PAGES = 5000

_MAX_TAGGED_PAGES = 500
"""PDFium goes through the tags of the whole file for each page."""
_INSTALL = 'Such a page needs OCR: run pip install ".[ocr]" in the CAMS folder.'
_ONE_AT_A_TIME = threading.Lock()
"""PDFium is not safe for threads, even with a file each."""


def _check_streams(file: SourceFile) -> bool:
    """Whether they all unpack. PDFium inflates any but a picture whole, and hides a failure."""
    total, view, intact = 0, memoryview(file.data), True
    for stream in re.finditer(rb"(?<!end)stream\r?\n", file.data):
        dictionary = file.data[max(stream.start() - 1000, 0) : stream.start()].rpartition(b"obj")[2]
        is_empty = file.data.startswith(b"endstream", stream.end())
        if is_empty or re.search(rb"/Subtype\s*/Image", dictionary):
            continue
        inflater = zlib.decompressobj()
        try:
            for start in range(stream.end(), len(view), 4096):
                total += len(inflater.decompress(view[start : start + 4096]))
                if total > MAX_UNPACKED_BYTES:
                    raise too_big_unpacked(file.name)
                if inflater.eof:
                    break
        except zlib.error:
            intact = intact and not re.search(rb"/Filter[\s[]*/FlateDecode", dictionary)
    return intact or b"/Encrypt" in file.data


def _open(file: SourceFile) -> Any:
    try:
        pdf = pdfium.PdfDocument(file.data)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(f"{file.name} is encrypted. Save a copy with no password.") from error
        raise InputError(f"{file.name} is damaged, or not a PDF.") from error
    if pdf.get_formtype() == raw.FORMTYPE_ACRO_FORM:
        pdf.init_forms()
    return pdf


def _listed(numbers: Sequence[int]) -> str:
    """As in "pages 2, 5 to 9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    named = ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"pages {named}" if numbers[1:] else f"page {named}"


def _length(pages: Sequence[Page]) -> int:
    return sum(len(line.text) for page in pages for line in page.lines)


def _pages(pdf: Any, file: SourceFile) -> list[Page]:
    if len(pdf) > MAX_PAGES:
        raise LimitError(f"{file.name} is over the limit of {MAX_PAGES:,} pages.")
    if pdf.get_formtype() == raw.FORMTYPE_XFA_FULL:
        raise InputError(f"{file.name} is an XFA form. Print it to a new PDF from Adobe Reader.")
    has_ocr = find_spec("rapidocr") is not None
    form, with_tags = pdf.formenv and pdf.formenv.raw, len(pdf) <= _MAX_TAGGED_PAGES
    advice = "OCR read no more there." if has_ocr else _INSTALL
    faults: dict[str, list[int]] = defaultdict(list)
    pages, symbols, characters = list[Page](), [], 0
    for number in range(1, len(pdf) + 1):
        try:
            page = pdf[number - 1]
        except pdfium.PdfiumError:
            faults["is damaged on {}."].append(number)
            continue
        with closing(page):
            parts, needs_ocr, marred = read_page(page, number, form, with_tags)
            scan = [recognize(page, number)] if needs_ocr and has_ocr else []
        if _length(scan) > 1.1 * _length(parts):  # it finds the typed text too
            parts = scan
        elif needs_ocr:
            cause = "a font without character codes" if marred else "no text layer"
            faults[f"has {cause} on {{}}. {advice}"].append(number)
        elif marred:
            symbols.append(number)
        pages += parts
        characters += _length(parts)
        check_size(file.name, characters=characters)
        file.advance(1 / (len(pdf) + 1))
    problems = [f"{file.name} {fault.format(_listed(where))}" for fault, where in faults.items()]
    if symbols:
        file.note(f"{file.name} has unknown symbols, shown as \ufffd, on {_listed(symbols)}.")
    if problems and not any(page.lines for page in pages):
        raise InputError(" ".join(problems))
    for problem in problems:
        file.warn(problem)
    return pages


def read(file: SourceFile) -> Iterator[Document]:
    if not _check_streams(file):
        file.warn(f"{file.name} is damaged in places, and text may be missing.")
    with _ONE_AT_A_TIME, closing(_open(file)) as pdf:
        pages = _pages(pdf, file)
        title, author, created = map(pdf.get_metadata_value, ("Title", "Author", "CreationDate"))
        printed = "Mozilla" in pdf.get_metadata_value("Creator")  # as every browser calls itself
        for index in range(pdf.count_attachments()):
            name = pdf.get_attachment(index).get_name()
            file.warn(f"{file.name} has an attached file, {name}, which was not read.")
    # A scan or a printed web page was made later than what it shows.
    scanned = 2 * sum(page.recognized for page in pages) > len(pages)
    day = None if scanned or printed else re.match(r"(?:D:)?(\d{8})", created)
    yield reflow(pages, file.name).document(real_title(title), day and day[1], real_author(author))
