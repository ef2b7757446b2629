"""Reads one page of an open PDF."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from typing import Any, NamedTuple

from attrs import evolve

from cams_readers.pdf.drawing import Drawing, View
from cams_readers.pdf.forms import annotations, drawn_marks, filled_in
from cams_readers.pdf.glyphs import Glyph, glyphs_of, lines_of, text_of
from cams_readers.pdf.lines import Box, Line, Page
from cams_readers.pdf.tags import declared_tables
from cams_readers.symbols import UNKNOWN

_MAX_SQUARES = 400
"""More are the points of a chart."""


class Typed(NamedTuple):
    parts: list[Page]
    """One for each direction that text runs in, with the page's own first."""
    needs_ocr: bool
    marred: bool
    """A font does not say which characters some of its shapes are."""


def _is_garbled(line: Line) -> bool:
    return 3 * line.text.count(UNKNOWN) > len(line.text) > 12


def _is_legible(line: Line) -> bool:
    return not _is_garbled(line) and bool(line.text.strip(f" {UNKNOWN}"))


def _needs_ocr(parts: Sequence[Page], view: View, pictured: float) -> bool:
    """A scan may have a typed stamp, and a font may not say which letters its shapes are."""
    if any(_is_garbled(line) for part in parts for line in part.lines):
        return True
    body = (n for part in parts for n in part.lines if 0.1 < n.baseline / part.height < 0.9)
    typed = sum(len(line.text) for line in body)
    if pictured > 0.4 and typed < 80:
        return True
    inner = view.page.grown(-0.11 * min(view.page.width, view.page.height))
    inner = inner._replace(top=0.12 * view.page.height, bottom=0.88 * view.page.height)
    return not typed and view.shade(inner) is None


def read_page(page: Any, number: int, form: Any, with_tags: bool) -> Typed:
    with closing(page.get_textpage()) as text_page:
        glyphs = list(glyphs_of(text_page.raw))
    drawing, bounds = Drawing(page.raw), Box(*page.get_bbox())
    fields, strikes = annotations(page.raw, form)
    tables = declared_tables(page.raw) if with_tags else []
    cells = {mark: slot for rows in tables for row in rows for slot in row for mark in slot.marks}
    # Unpainted text on a picture is what an earlier OCR found there.
    painted = [glyph for glyph in glyphs if glyph.style.painted]
    pictures = drawing.pictures
    layered = [g for g in glyphs if g.style.painted or any(p.holds(g.x, g.y) for p in pictures)]
    recognized = len(layered) > 1.5 * len(painted)
    by_turn: dict[int | None, list[Glyph]] = defaultdict(list)
    for glyph in layered if recognized else painted:
        by_turn[glyph.style.turn].append(glyph)
    slanted = [g for g in by_turn.pop(None, []) if g.style.painted and bounds.holds(g.x, g.y)]
    stamp = text_of(slanted)

    rotation = page.get_rotation()
    page.set_rotation(0)
    scale = min(1.25, 2000 / max(page.get_size()))
    pixels = page.render(scale, grayscale=True, draw_annots=False, may_draw_forms=False).to_numpy()
    page.set_rotation(rotation)

    own = rotation // 90
    turns = sorted(by_turn, key=lambda turn: (turn != own, -len(by_turn[turn]))) or [own]
    parts: list[Page] = []
    for turn in turns:
        view = View(bounds, pixels, turn or 0)
        rules = [view.box(rule) for rule in drawing.rules]
        lines = lines_of(by_turn.get(turn, []), view, [*rules, *map(view.box, strikes)], cells)
        if not parts:
            squares = [(view.box(box), outlined) for box, outlined in drawing.squares]
            drawn = drawn_marks(squares, lines, view) if len(squares) < _MAX_SQUARES else ()
            added = [*drawn, *((text, view.box(box)) for text, box in fields)]
            lines = filled_in(lines, [field for field in added if view.page.holds(*field[1][:2])])
        parts.append(Page(number, view.page.height, lines, rules, stamp, recognized, tables))
    pictured = sum(box.width * box.height for box in pictures)
    needs_ocr = _needs_ocr(parts, view, pictured / (bounds.width * bounds.height))
    marred = any(UNKNOWN in line.text for part in parts for line in part.lines)
    legible = [evolve(part, lines=list(filter(_is_legible, part.lines))) for part in parts]
    return Typed(legible, needs_ocr, marred)
