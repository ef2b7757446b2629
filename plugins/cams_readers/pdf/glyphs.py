"""Takes the characters of a page from PDFium, and makes lines of those that a person can see."""

import math
import re
import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from ctypes import addressof, c_double, create_string_buffer
from itertools import dropwhile, groupby, pairwise
from statistics import median_high
from typing import Any, NamedTuple

import pypdfium2.raw as raw
from attrs import define

from cams_readers.layout import raised, tidy
from cams_readers.pdf.drawing import View
from cams_readers.pdf.lines import CELL_GAP, Box, Line, Slot
from cams_readers.symbols import UNKNOWN, in_font

_BOLD = re.compile(rb"bold|black|heavy|demi|medi\b|(?:cm|sf|ec)\w*bx", re.IGNORECASE)
_ACCENTS = dict(
    zip(
        "`´ˆ^˜~¯˘˙¨˚˝ˇ¸˛",
        "\u0300\u0301\u0302\u0302\u0303\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        strict=True,
    )
)
# TeX's bitmap fonts do not say what their characters are. They are ASCII but for these.
_TEX = dict(enumerate("“ ” „ « » – —".split(), 16)) | {136: "•"}
_TEX |= {first + n: text for first in (11, 27) for n, text in enumerate("ff fi fl ffi ffl".split())}


class Style(NamedTuple):
    turn: int | None
    """In right angles against the clock; `None` if it is slanted."""
    size: float
    bold: bool
    painted: bool
    face: str
    """Empty for a bitmap font."""
    embedded: bool
    mark: int


@define
class Glyph:
    text: str
    box: tuple[float, float, float, float]
    x: float
    y: float
    style: Style
    order: int
    spaced: bool
    """A space comes before it."""
    right: float = 0


def _style(text_page: Any, index: int, item: Any) -> Style:
    matrix, name = raw.FS_MATRIX(), create_string_buffer(128)
    raw.FPDFText_GetMatrix(text_page, index, matrix)
    font = raw.FPDFTextObj_GetFont(item)
    raw.FPDFFont_GetBaseFontName(font, name, len(name))
    size = raw.FPDFText_GetFontSize(text_page, index)
    turns = math.atan2(matrix.b * size, matrix.a * size) / (math.pi / 2)
    stretch = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (math.hypot(matrix.a, matrix.b) or 1)
    mode = raw.FPDFTextObj_GetTextRenderMode(item)
    return Style(
        turn=round(turns) % 4 if abs(turns - round(turns)) < 0.07 else None,
        size=max(abs(size) * stretch, 0.01),
        bold=bool(_BOLD.search(name.value)) or mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE,
        painted=mode != raw.FPDF_TEXTRENDERMODE_INVISIBLE,
        face=name.value.decode("latin-1").rpartition("+")[2],
        embedded=raw.FPDFFont_GetIsEmbedded(font) == 1,
        mark=raw.FPDFPageObj_GetMarkedContentID(item),
    )


def _character(text_page: Any, index: int, code: int, style: Style) -> str:
    if raw.FPDFText_HasUnicodeMapError(text_page, index):
        if style.face:
            return UNKNOWN
        return _TEX.get(code) or (chr(code) if 32 < code < 256 else UNKNOWN)
    if 0xF020 < code <= 0xF0FF:  # Office leaves the codes of its symbol fonts in the PDF
        font = re.search(r"Symbol|Webdings|Wingdings\d?", style.face.replace(" ", ""))
        return in_font(chr(code), font and re.sub(r"(\d)", r" \1", font[0]))
    if code in (2, 0xAD):  # PDFium gives 2 for a hyphen at the end of a line
        return "-"
    return chr(code) if 32 < code < 0x110000 and code != 0xFFFE else UNKNOWN


def glyphs_of(text_page: Any) -> Iterator[Glyph]:
    """In the order of drawing, but right-to-left text is in the order of reading."""
    styles: dict[int, Style] = {}
    x, y, box = c_double(), c_double(), raw.FS_RECTF()
    space, last = None, None
    for index in range(raw.FPDFText_CountChars(text_page)):
        code = raw.FPDFText_GetUnicode(text_page, index)
        item = raw.FPDFText_GetTextObject(text_page, index)
        raw.FPDFText_GetCharOrigin(text_page, index, x, y)
        if code in (10, 13) and raw.FPDFText_IsGenerated(text_page, index):
            continue
        if not item or code in (9, 32, 0xA0):
            generated = raw.FPDFText_IsGenerated(text_page, index)
            space = (math.inf, 0.0) if generated or space else (x.value, y.value)
            continue
        if (key := addressof(item.contents)) not in styles:
            styles[key] = _style(text_page, index, item)
        style, text = styles[key], _character(text_page, index, code, styles[key])
        if last and 0xDC00 <= code < 0xE000:  # the second half of a character
            last.text += text
            continue
        raw.FPDFText_GetLooseCharBox(text_page, index, box)
        # Browsers print a soft hyphen as a space that takes no room.
        spaced = space is not None and math.dist(space, (x.value, y.value)) > 0.03 * style.size
        corners = (box.left, box.bottom, box.right, box.top)
        yield (last := Glyph(text, corners, x.value, y.value, style, index, spaced))
        space = None


def _size_bitmap_fonts(glyphs: Sequence[Glyph]) -> None:
    """Their stated size is in units of their own, so it is taken from the width of the letters."""
    by_style = defaultdict(list)
    for glyph in glyphs:
        if not glyph.style.face:
            by_style[glyph.style].append(glyph)
    for style, members in by_style.items():
        size = 2 * median_high(glyph.right - glyph.x for glyph in members)
        if size > 0 and not 0.5 < size / style.size < 2.5:
            for glyph in members:
                glyph.style = style._replace(size=size)


def _runs(glyphs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Glyphs drawn one after another along a baseline, with what is raised or lowered from it."""
    run: list[Glyph] = []
    for glyph in glyphs:
        if run:
            last = run[-1]
            small, size = sorted((glyph.style.size, last.style.size))
            gap = max(glyph.x - last.right, last.x - glyph.right)
            if abs(glyph.y - last.y) > (0.6 if gap < size else 0.2) * size or size > 2.2 * small:
                yield run
                run = []
            elif gap > 0.22 * size and glyph.x > last.x:
                glyph.spaced = True
        run.append(glyph)
    if run:
        yield run


def _with_accents(run: list[Glyph]) -> list[Glyph]:
    """TeX draws an accent and its letter as two glyphs, one over the other."""
    for index, accent in enumerate(run):
        middle = (accent.x + accent.right) / 2
        for letter in run[max(index - 1, 0) : index + 2] if accent.text in _ACCENTS else ():
            if letter is not accent and letter.text.isalpha() and letter.x < middle < letter.right:
                marked = letter.text.replace("ı", "i") + _ACCENTS[accent.text]
                letter.text, accent.text = unicodedata.normalize("NFC", marked), ""
                letter.spaced = (accent if accent.order < letter.order else letter).spaced
                break
    return [glyph for glyph in run if glyph.text]


def _blank_struck(run: Sequence[Glyph], rules: Sequence[Box]) -> None:
    """A line that reaches far beyond the text belongs to a table or a chart."""
    y, size = run[len(run) // 2].y, run[len(run) // 2].style.size
    first, last = (bisect_left(rules, y - up * size, key=lambda r: r.top) for up in (0.5, 0.15))
    for rule in rules[first:last]:
        under = [g for g in run if rule.left < (g.x + g.right) / 2 < rule.right]
        if under and rule.width < max(g.right for g in under) - min(g.x for g in under) + size:
            for glyph in under:
                glyph.text = ""


def _blank_unseen(run: Sequence[Glyph], view: View) -> None:
    """Text that is white, covered, clipped or on a hidden layer leaves the page one shade."""
    starts = [index for index, glyph in enumerate(run) if glyph.spaced or not index]
    for word in (run[start:end] for start, end in pairwise([*starts, len(run)])):
        letters = [glyph for glyph in word if glyph.text.isalnum()]
        glyph = (letters or word)[0]
        y, size = glyph.y, glyph.style.size
        # This machine may have no font for a script, and then paints nothing.
        if size * view.scale < 4 or not (glyph.style.embedded or glyph.text < "\u0250"):
            continue
        left, right = min(g.x for g in letters or word), max(g.right for g in letters or word)
        up, down = (0.55, 0.0) if letters else (0.8, 0.3)
        inset = min(0.1 * size, (right - left) / 8)
        shade = view.shade(Box(left + inset, y - up * size, right - inset, y + down * size))
        if shade is not None and right - left > 0.3 * size:
            for hidden in word:
                hidden.text = ""
            word[0].text = "█" if shade < 40 else ""


def text_of(glyphs: Sequence[Glyph]) -> str:
    """PDFium gives a character beyond U+FFFF in two halves, and a font may lack one of them."""
    text = "".join(" " * glyph.spaced + glyph.text for glyph in glyphs)
    return tidy(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


def _line(glyphs: Sequence[Glyph]) -> Line:
    main = sorted(glyphs, key=lambda glyph: glyph.style.size)[len(glyphs) * 2 // 3]
    size = main.style.size
    for glyph in glyphs:
        if glyph.style.size < 0.85 * size and glyph.y < main.y - 0.15 * size:
            glyph.text = raised(glyph.text)
    left, right = min(glyph.x for glyph in glyphs), max(glyph.right for glyph in glyphs)
    styles = {main.style, *(glyph.style for glyph in glyphs if glyph.text.isalpha())}
    bold = all(style.bold for style in styles)
    face = main.style.face if len({style.face for style in styles}) == 1 else ""
    text, order = text_of(glyphs), glyphs[0].order
    return Line(text, left, right, main.y, size, order, bold, face, main.style.mark)


def _pieces(run: Sequence[Glyph], walls: Sequence[Box]) -> Iterator[list[Glyph]]:
    """A run, cut at wide spaces and at upright rules."""
    y = run[0].y - 0.3 * run[0].style.size
    cuts = sorted(wall.left for wall in walls if wall.top < y < wall.bottom)
    piece: list[Glyph] = []
    right, size, cell = 0.0, 0.0, 0
    for glyph in sorted(run, key=lambda glyph: glyph.x):
        within = bisect_left(cuts, (glyph.x + glyph.right) / 2) if glyph.spaced else cell
        if piece and (glyph.x - right > CELL_GAP * max(size, glyph.style.size) or within != cell):
            yield sorted(piece, key=lambda glyph: glyph.order)
            piece = []
        if not piece:
            right, cell = glyph.right, bisect_left(cuts, (glyph.x + glyph.right) / 2)
        piece.append(glyph)
        right, size = max(right, glyph.right), glyph.style.size
    yield sorted(piece, key=lambda glyph: glyph.order)


def lines_of(
    glyphs: Sequence[Glyph], view: View, rules: Sequence[Box], cells: Mapping[int, Slot]
) -> list[Line]:
    """Turns `glyphs`, which run in one direction, upright. `cells` has the cell of each mark."""
    kept, sheet = [], view.page.grown(2)
    for glyph in glyphs:
        glyph.x, glyph.y = view.point(glyph.x, glyph.y)
        glyph.right = max(view.point(*glyph.box[:2])[0], view.point(*glyph.box[2:])[0], glyph.x)
        if sheet.holds(glyph.x, glyph.y):
            kept.append(glyph)
    _size_bitmap_fonts(kept)
    level = sorted((rule for rule in rules if rule.width > rule.height), key=lambda r: r.top)
    walls = [rule for rule in rules if rule.height > max(rule.width, 6)]
    lines: list[Line] = []
    for run in map(_with_accents, _runs(kept)):
        _blank_unseen(run, view)
        _blank_struck(run, level)
        # What was taken out of a line still takes its room, or the line would fall into cells.
        shown = dropwhile(lambda glyph: not glyph.text, run)
        for _, part in groupby(shown, lambda glyph: cells.get(glyph.style.mark)):
            lines += map(_line, _pieces(list(part), walls))
    return list(_once_each(line for line in lines if line.text))


def _once_each(lines: Iterable[Line]) -> Iterator[Line]:
    """A shadow or a bold face may be made by drawing a line twice."""
    places = defaultdict[str, list[tuple[float, float]]](list)
    for line in sorted(lines, key=lambda line: line.baseline):
        place, earlier = (line.left, line.baseline), places[line.text]
        if all(math.dist(place, other) >= line.size / 5 for other in earlier[-4:]):
            earlier.append(place)
            yield line
