"""What readers of structured files find, and how it is put on a layout."""

import re
from collections.abc import Iterable, Iterator, Sequence

from attrs import evolve, frozen

from cams_core import Document
from cams_core.language import labels
from cams_core.text import LABEL, BlockKind
from cams_readers.layout import Layout, tidy
from cams_readers.tables import Cell, add_grid

BULLET = "•"
BREAK = "\u2028"
"""A line break within a paragraph."""

_LABELLED = re.compile(r"([^\W\d]+\.?) [A-Z]?[\d.-]*\d(?:[.:]| [^a-z]|$)")
# Two line breaks start a paragraph, as does one before a box, a bullet or a label.
_NEW_PARAGRAPH = re.compile(rf"{BREAK}[^\S{BREAK}]*(?:{BREAK}|(?=[☐☑☒•]|{LABEL.pattern}))")
_TYPED_MARKER = re.compile(
    r"\s*([•▪◦·]|\(?(?:\d{1,2}(?:\.\d{1,2})*|[a-z]|[ivx]{2,4})[.)](?=\s)"
    r"|\d{1,2}(?:\.\d{1,2})+(?=\t|\s\s))"
)
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


@frozen
class Line:
    """A paragraph, heading or list item."""

    text: str
    kind: BlockKind = "paragraph"
    level: int = 0
    marker: str = ""
    """Its bullet or number."""
    bold: bool = False
    place: str = ""
    """Where it is, if it is not counted among the paragraphs. "{}" is the last one's number."""


@frozen
class Table:
    rows: Sequence[Sequence[Cell]]
    name: str = "table"


Part = Line | Table


def numeral(number: int, style: str) -> str:
    """`number` in the style whose first numeral is `style`: 1, 01, a, A, i or I."""
    if style.isdigit() or not 0 < number < 400:
        return str(number).zfill(len(style))
    if style.lower() == "a":
        written = chr(ord("a") + (number - 1) % 26) * ((number + 25) // 26)
    else:
        tens = _ROMAN[number // 10 % 10].translate(str.maketrans("ivx", "xlc"))
        written = "c" * (number // 100) + tens + _ROMAN[number % 10]
    return written.upper() if style.isupper() else written


def is_caption(text: str) -> bool:
    """Whether it opens as "Figure 3: " does."""
    found = _LABELLED.match(text)
    return bool(found and found[1].lower() in labels("caption"))


def marked(text: str, marker: str) -> tuple[str, int]:
    """The text after its marker, and the marker's length. A box stands in for a bullet."""
    text, marker = tidy(text), tidy(marker)
    lead = f"{marker} " if marker and text and not (marker == BULLET and text[0] in "☐☑☒") else ""
    return lead + text, len(lead)


def as_cell(parts: Iterable[Part], across: int = 1, down: int = 1, heads: bool = False) -> Cell:
    """A cell's paragraphs, lists and inner tables on one line, none running into the next."""
    lines: list[Line] = []
    for part in parts:
        if isinstance(part, Table):
            lines += (Line(", ".join(c.text for c in row if c.text)) for row in part.rows)
        else:  # a line break often parts two values
            first, *rest = part.text.split(BREAK)
            lines += [evolve(part, text=first), *(Line(text, bold=part.bold) for text in rest)]
    written: list[str] = []
    for line in lines:
        if text := marked(line.text, line.marker)[0].removeprefix(f"{BULLET} "):
            if written and written[-1][-1] not in ".,;:!?":
                runs_on = text[0].islower() or text[0] == "("
                written[-1] += "," if line.kind == "item" else "" if runs_on else ";"
            written.append(text)
    bold = bool(written) and all(line.bold for line in lines if line.text.strip())
    return Cell(" ".join(written), across, down, heads or bold)


def _paragraphs(line: Line) -> Iterator[Line]:
    """Writers make paragraphs and lists with the keyboard too."""
    for number, text in enumerate(filter(str.strip, _NEW_PARAGRAPH.split(line.text))):
        typed = _TYPED_MARKER.match(text)
        if line.kind == "paragraph" and typed and text[typed.end() :].strip():
            yield evolve(line, text=text[typed.end() :], kind="item", marker=typed[1])
        elif line.kind == "paragraph" and len(text) < 200 and is_caption(text):
            yield evolve(line, text=text, kind="caption")
        elif number:
            yield evolve(line, text=text, marker="", level=line.level + (line.kind == "item"))
        else:
            yield evolve(line, text=text)


def write(layout: Layout, parts: Iterable[Part], place: str = "") -> Layout:
    """Without a `place`, paragraphs and tables are counted."""
    paragraphs, tables = 0, {"table": 0, "chart": 0}
    for part in parts:
        if isinstance(part, Table):
            tables[part.name] += 1
            where = ", ".join(filter(None, (place, f"{part.name} {tables[part.name]}")))
            add_grid(layout, ((cells, f"{where}, row {n}") for n, cells in enumerate(part.rows, 1)))
            continue
        for line in _paragraphs(part):
            text, lead = marked(line.text, line.marker)
            paragraphs += bool(text and not line.place)
            label = place or line.place.format(max(paragraphs, 1)) or f"paragraph {paragraphs}"
            layout.add(text, label, line.kind, level=line.level, lead=lead)
    return layout


def titled(document: Document) -> Document:
    """Without a title of its own, it takes the heading that it starts with."""
    first = document.blocks[0] if document.blocks else None
    if document.title or not first or first.kind not in ("title", "heading") or first.lead:
        return document
    return evolve(document, title=document.text[first.start : first.end])
