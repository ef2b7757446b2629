"""Plain text. It stays as it is, unless it has page breaks or words split across lines."""

from collections.abc import Iterator

from attrs import evolve

from cams_core import Document
from cams_core.reading import SourceFile
from cams_core.text import Piece, infer_pieces, nest
from cams_readers.layout import Layout
from cams_readers.printed import SPLIT_WORD, Hyphens, add_furniture, running_lines

_MARGIN_LINES = 2


def _pages(text: str) -> Iterator[list[tuple[int, str]]]:
    number = 1
    for page in text.split("\f"):
        yield list(enumerate(page.split("\n"), number))
        number += page.count("\n")


def _body_and_margins(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """Numbered lines without what surrounds a form feed, and those that were taken."""
    pages = list(_pages(text))
    if len(pages) == 1:
        return pages[0], []
    filled = [[(n, " ".join(line.split())) for n, line in page if line.strip()] for page in pages]
    margins = [dict(lines[:_MARGIN_LINES] + lines[-_MARGIN_LINES:]) for lines in filled]
    running = running_lines([list(margin.values()) for margin in margins])
    body, furniture = [], []
    for lines, written, margin, drop in zip(pages, filled, margins, running, strict=True):
        kept = [n for n, _ in written if margin.get(n) not in drop] or [0]
        body += [line for line in lines if kept[0] <= line[0] <= kept[-1]]
        furniture += [line for line in margin.items() if not kept[0] <= line[0] <= kept[-1]]
    return body, furniture


def read(file: SourceFile) -> Iterator[Document]:
    text = file.text(prose=True).rstrip("\x1a")
    if "\f" not in text and not SPLIT_WORD.search(text):
        yield Document(file.name, text)
        return
    lines, furniture = _body_and_margins(text)
    hyphens, layout, gap = Hyphens(text), Layout(file.name), ""
    for (number, line), (_, following) in zip(lines, [*lines[1:], (0, "")], strict=False):
        line = line if gap else line.lstrip()
        joined = hyphens.joining(line.rstrip(), following.lstrip())
        is_split = not joined.endswith(" ")
        layout.add(joined if is_split else line, f"line {number}", gap=gap)
        gap = "" if is_split else "\n" if line else gap + "\n"
    add_furniture(layout, ((line, f"line {number}") for number, line in furniture))
    document = layout.document()
    margins = [block for block in document.blocks if block.kind == "furniture"]
    body = infer_pieces(document.text[: margins[0].start]) if margins else []
    pieces = [*body, *(Piece("furniture", block.start, block.end) for block in margins)]
    yield evolve(document, blocks=nest(document.text, pieces))
