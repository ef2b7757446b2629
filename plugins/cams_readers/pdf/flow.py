"""Turns the lines of printed pages back into headings, paragraphs, lists, tables and notes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from attrs import define, evolve, frozen

from cams_core.language import ends_item
from cams_core.text import BlockKind
from cams_readers.flow import is_caption
from cams_readers.layout import Layout
from cams_readers.pdf.columns import regions
from cams_readers.pdf.furniture import without_furniture
from cams_readers.pdf.grids import with_ruled_tables
from cams_readers.pdf.lines import MARKER, Line, Page, ends_sentence
from cams_readers.pdf.tables import Wrap, with_aligned_tables
from cams_readers.pdf.tags import with_declared_tables
from cams_readers.printed import Hyphens, add_furniture
from cams_readers.tables import Cell, add_grid

_NAME = re.compile(r"(?:[\d.]+ )?[A-Z][\w ,&/’'-]{2,70}")
_NOTE = re.compile(r"[⁰¹²³⁴-⁹*∗†‡§]|\d{1,3} ?[^\d\s.),]")


@frozen(eq=False)
class Placed:
    """A line in its column."""

    line: Line
    page: Page
    left: float
    right: float
    """Of the text around it."""
    at_foot: bool
    """It is in small type, and so is all below it."""


@define
class Passage:
    kind: BlockKind
    lines: list[Placed]

    @property
    def first(self) -> Line:
        return self.lines[0].line

    @property
    def text(self) -> str:
        return " ".join(placed.line.text for placed in self.lines)


def _usual_size(lines: Sequence[Line]) -> float:
    sizes: Counter[float] = Counter()
    for line in lines:
        sizes[round(line.size, 1)] += len(line.text)
    return max(sizes, key=sizes.__getitem__, default=10) or 10


def _placed(page: Page, size: float, wrap: Wrap) -> Iterator[Placed]:
    large = [line for line in page.lines if line.size > 0.93 * size and len(line.text) > 4]
    for region in regions(page.lines):
        lines = list(with_aligned_tables(region, wrap))
        for index, line in enumerate(lines):
            near = lines[max(index - 5, 0) : index + 6]
            alike = [other for other in near if abs(other.size - line.size) < 1.5]
            at_foot = line.size <= 0.93 * size and not any(
                other.baseline > line.baseline and other.overlaps(line) for other in large
            )
            left, right = min(n.left for n in lines), max(n.right for n in alike)
            yield Placed(line, page, left, right, at_foot and not line.cells)


def _starts_notes(placed: Placed, body: Sequence[Placed]) -> bool:
    """Small type alone does not make a note: it has a mark, or a short rule above it."""
    if not body or body[-1].page is not placed.page:
        return False
    line, above = placed.line, body[-1].line
    ruled = any(
        line.baseline - 2.2 * line.size < rule.top < line.baseline - 0.6 * line.size
        and abs(rule.left - placed.left) < 5
        and 20 < rule.width < 200
        for rule in placed.page.rules
    )
    smaller = above.size > 1.05 * line.size
    apart = smaller or abs(line.baseline - above.baseline) > 1.6 * line.size
    return (apart and bool(_NOTE.match(line.text))) or (ruled and smaller)


def _continues(passage: Passage, placed: Placed, leading: float) -> bool:
    """Whether a line is in the same paragraph as the one before."""
    last = passage.lines[-1]
    above, line = last.line, placed.line
    if above.alone or line.cells or " . . . " in above.text:
        return False
    same_column = (
        last.page is placed.page and line.baseline > above.baseline and line.overlaps(above)
    )
    spaced = same_column and line.baseline - above.baseline > 1.22 * leading * line.size
    ended = ends_sentence(above.text)
    word = (len(line.text.split()[0]) + 1) * line.width / len(line.text)
    full = above.right + word > last.right - (0.05 if ended else 0.25) * (last.right - last.left)
    if marker := MARKER.match(line.text):
        outdented = line.left - placed.left < passage.first.left - passage.lines[0].left + 4
        is_next = marker[0][0] in "•◦▪●■☐☒" or (passage.kind == "item" and outdented)
        if ended or spaced or is_next or not full or ends_item(above.text):
            return False
    if abs(above.size - line.size) > 0.12 * line.size:
        return False
    is_note = passage.kind == "note" and _NOTE.match(line.text)
    if is_note and (ended or not line.text[0].isdecimal()):
        return False
    if line.text[0].islower() and not ended:
        return not spaced or (full and line.baseline - above.baseline < 2.6 * line.size)
    if spaced or line.alone or (above.bold != line.bold and (ended or above.bold or not full)):
        return False
    if is_caption(line.text) and (ended or not same_column):
        return False
    indent = line.left - above.left if same_column else line.left - placed.left
    if ended and indent > 0.7 * line.size and (passage.kind != "item" or passage.lines[1:]):
        return False
    return full or above.text.endswith((",", "-"))


def _kind(line: Line) -> BlockKind:
    if line.cells:
        return "row"
    if is_caption(line.text):
        return "caption"
    choice = line.text.count("☐") + line.text.count("☒") > 1
    return "item" if MARKER.match(line.text) and not choice else "paragraph"


def _passages(lines: Sequence[Placed], kind: BlockKind | None = None) -> list[Passage]:
    drops: dict[int, list[float]] = {}
    for a, b in pairwise(lines):
        drop = (b.line.baseline - a.line.baseline) / b.line.size
        # Where a sentence runs on, the space between lines is no space between paragraphs.
        runs_on = a.line.width > 15 * a.line.size and not ends_sentence(a.line.text)
        if 0.8 < drop < 3 and a.line.text and (runs_on or b.line.text[:1].islower()):
            drops.setdefault(round(b.line.size), []).append(drop)
    leading = {size: sorted(found)[len(found) // 2] for size, found in drops.items()}
    passages: list[Passage] = []
    for placed in lines:
        usual = leading.get(round(placed.line.size), 1.25)
        if passages and _continues(passages[-1], placed, usual):
            passages[-1].lines.append(placed)
        else:
            passages.append(Passage(kind or _kind(placed.line), [placed]))
    return passages


def _rejoined(passages: Sequence[Passage], size: float) -> list[Passage]:
    """A table, a figure or small print goes after the sentence that it interrupts."""
    kept: list[Passage] = []
    host, only_floats = None, True
    for passage in passages:
        first, is_prose = passage.lines[0], passage.kind in ("paragraph", "item")
        is_small = host is not None and first.line.size < 0.93 * min(size, host.first.size)
        is_cut = host and host.lines[1:] and not ends_sentence(host.lines[-1].line.text)
        if passage.kind == "paragraph" and host and host is not kept[-1]:
            last = host.lines[-1]
            moved = last.page is not first.page or first.line.baseline < last.line.baseline
            goes_on = first.line.text[0].islower() or (is_cut and only_floats and passage.lines[1:])
            if moved and goes_on and _continues(host, first, 99):
                host.lines += passage.lines
                continue
        if passage.kind not in ("row", "caption") and not is_small:
            only_floats = not (is_cut and not passage.lines[1:] and len(passage.text) < 40)
            if only_floats:  # otherwise it may be a figure's label, or a heading
                host = passage if is_prose else None
        kept.append(passage)
    return kept


def _is_heading(passage: Passage, size: float) -> bool:
    text, first = passage.text, passage.first
    if passage.kind not in ("paragraph", "item") or len(passage.lines) > 3 or len(text) > 160:
        return False
    if sum(map(str.isalpha, text)) < 2 or text[0].islower() or text.endswith((".", ",", ";")):
        return False
    if (passage.kind == "item" and not text[0].isalnum()) or " . . . " in text:
        return False
    bold = all(placed.line.bold for placed in passage.lines) and first.size > 0.88 * size
    capitals = text.isupper() and len(text) > 5 and first.size > 0.95 * size
    return first.size > 1.15 * size or ((bold or capitals) and len(text) < 100)


def _in_heading_faces(passages: Sequence[Passage], size: float) -> list[Passage]:
    """A font's name need not say that it is bold. Its use tells: short lines above paragraphs."""
    faces = Counter(placed.line.face for passage in passages for placed in passage.lines)
    usual = max(filter(None, faces), key=faces.__getitem__, default="")
    found: dict[str, list[Passage]] = {}
    for passage, below in pairwise(passages):
        line = passage.first
        in_text = below.lines[1:] and below.kind == "paragraph" and below.first.face in ("", usual)
        stands_out = line.face not in ("", usual) and line.size > 0.95 * size
        alone = passage.kind in ("paragraph", "item") and not passage.lines[1:]
        if stands_out and in_text and alone and _NAME.fullmatch(line.text):
            found.setdefault(line.face, []).append(passage)
    return [passage for alike in found.values() if len(alike) > 2 for passage in alike]


def _rank(heading: Passage) -> tuple[int, int, bool, bool]:
    number = MARKER.match(heading.text)
    depth = number[0].strip(". ").count(".") if number else 0
    return -round(heading.first.size), depth, not heading.text.isupper(), not heading.first.bold


def _add_text(layout: Layout, passage: Passage, wrap: Wrap, level: int = 0) -> None:
    texts = [placed.line.text for placed in passage.lines]
    marker = MARKER.match(texts[0]) if passage.kind == "item" else None
    gap = ""
    for index, (text, placed) in enumerate(zip(texts, passage.lines, strict=True)):
        text = wrap(text, texts[index + 1]) if index + 1 < len(texts) else text
        if index:
            layout.extend(text.rstrip(), placed.page.place, gap)
        else:
            lead = min(marker.end(), len(text.rstrip())) if marker else 0
            layout.add(text.rstrip(), placed.page.place, passage.kind, level=level, lead=lead)
        gap = " " if text.endswith(" ") else ""


def _table_rows(parts: Sequence[Placed]) -> Iterator[tuple[Sequence[Cell], str]]:
    """Without the header that each page repeats."""
    for index, part in enumerate(parts):
        same = takewhile(
            lambda pair: pair[0] == pair[1], zip(part.line.cells, parts[0].line.cells, strict=False)
        )
        repeated = len(list(same)) if index else 0
        yield from ((cells, part.page.place) for cells in part.line.cells[repeated:])


def _with_long_tables(passages: Sequence[Passage]) -> list[Passage]:
    """A table that goes on over the page stays under its header."""
    kept: list[Passage] = []
    for passage in passages:
        if kept and passage.kind == kept[-1].kind == "row":
            head, top = kept[-1].first.cells[0], passage.first.cells[0]
            turned = kept[-1].lines[-1].page.number + 1 == passage.lines[0].page.number
            as_wide = sum(cell.across for cell in head) == sum(cell.across for cell in top)
            if turned and as_wide and (head == top or not top[-1].heads):
                kept[-1].lines += passage.lines
                continue
        kept.append(passage)
    return kept


def _add_body(layout: Layout, passages: Sequence[Passage], size: float, wrap: Wrap) -> None:
    by_type = [passage for passage in passages if _is_heading(passage, size)]
    for passage in (*by_type, *_in_heading_faces(passages, size)):
        passage.kind = "heading"
    headings = [passage for passage in passages if passage.kind == "heading"]
    ranks = sorted(set(map(_rank, headings)))
    for first in (passage for passage in passages[:1] if passage.kind == "heading"):
        largest = all(_rank(other) > _rank(first) for other in headings[1:])
        if largest and first.first.size > 1.3 * size and not MARKER.match(first.text):
            first.kind = "title"
    indents: list[float] = []
    for passage in passages:
        if passage.kind == "row":
            add_grid(layout, _table_rows(passage.lines))
            continue
        level = 0
        if passage.kind == "heading":
            level, indents = ranks.index(_rank(passage)) + 1, []
        elif passage.kind == "item":
            indent = passage.first.left - passage.lines[0].left
            indents = [*(outer for outer in indents if outer < indent - 7), indent]
            level = len(indents)
        _add_text(layout, passage, wrap, level)


def reflow(pages: Sequence[Page], name: str) -> Layout:
    """Notes and furniture go to the end, so that they cut no sentence at a turn of the page."""
    every = [line for page in pages for line in page.lines]
    size = _usual_size(every)
    in_order = (line for page in pages for line in sorted(page.lines, key=lambda n: n.order))
    wrap = Hyphens("\n".join(line.text for line in in_order)).joining
    body: list[Placed] = []
    notes: list[Placed] = []
    furniture: list[tuple[str, str]] = []
    declared = (with_declared_tables(page, wrap) for page in pages)
    tabled = [evolve(page, lines=with_ruled_tables(page, wrap)) for page in declared]
    for page, taken in without_furniture(tabled, size):
        furniture += ((text, page.place) for text in taken)
        in_notes = False
        for placed in _placed(page, size, wrap):
            in_notes = placed.at_foot and (in_notes or _starts_notes(placed, body))
            (notes if in_notes else body).append(placed)
    layout = Layout(name)
    _add_body(layout, _with_long_tables(_rejoined(_passages(body), size)), size, wrap)
    for note in _passages(notes, "note"):
        _add_text(layout, note, wrap)
    add_furniture(layout, furniture)
    return layout
