"""Word files as they read with every tracked change accepted."""

import posixpath
from collections import Counter
from collections.abc import Iterator
from typing import Any

from attrs import evolve

from cams_core.text import BlockKind, blocks_of
from cams_readers.flow import BREAK, Line, Part, Table, as_cell, write
from cams_readers.layout import Layout, raised
from cams_readers.office import drawings
from cams_readers.office.equations import equation
from cams_readers.office.numbering import Numbering, value
from cams_readers.office.package import Package, is_on
from cams_readers.symbols import UNKNOWN, in_font
from cams_readers.tables import EMPTY, MAX_COLUMNS, Cell

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": BREAK, "cr": BREAK, "noBreakHyphen": "-"}
_GONE = {"del", "moveFrom", "pPr", "rPr", "sdtPr", "Fallback", "rt"}
_KINDS: dict[str, BlockKind] = {"title": "title", "caption": "caption", "toc": "furniture"}
_LONGEST_HEADING = 12
_UNRANKED = 10

Format = dict[str, str]


def _nearest(element: Any, *tags: str) -> Iterator[Any]:
    """The outermost descendants with these tags, through content controls and insertions."""
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag not in _GONE and not _is_prompt(child):
            yield from _nearest(child, *tags)


def _is_prompt(element: Any) -> bool:
    """A field that nobody filled in shows "Click here to enter text"."""
    prompt = element.tag == "sdt" and element.find("sdtPr/showingPlcHdr") is not None
    return prompt and element.find("sdtContent/tc") is None


def _own_format(properties: Any) -> Format:
    found: Format = {}
    for child in () if properties is None else properties:
        if child.tag == "numPr":
            found |= _own_format(child)
        elif child.tag != "rFonts":
            found[child.tag] = child.get("val", "true")
        elif font := child.get("ascii") or child.get("asciiTheme"):
            found["font"] = font
    return found


def _styles(definitions: Any) -> dict[str, Format]:
    """Each style's paragraph and character properties, with those that it inherits."""
    by_id = {style.get("styleId"): style for style in definitions.iter("style")}
    styles = {}
    for key, style in by_id.items():
        found = {"name": value(style, "name").lower()}
        for _ in range(20):  # styles can be based on one another in a circle
            found = _own_format(style.find("pPr")) | _own_format(style.find("rPr")) | found
            if (style := by_id.get(value(style, "basedOn"))) is None:
                break
        styles[key] = found
    return styles


def _form_value(field: Any) -> str:
    if (box := field.find("ffData/checkBox")) is not None:
        state = _own_format(box)
        return " ☒ " if is_on(state.get("checked", state.get("default"))) else " ☐ "
    entries = [entry.get("val", "") for entry in field.iterfind("ffData/ddList/listEntry")]
    return "".join(entries[int(value(field, "ffData/ddList/result", "0")) :][:1])


class _Reader:
    def __init__(self, package: Package, main: str) -> None:
        self._package, self._main = package, main
        self._styles = _styles(package.linked_tree(main, "styles"))
        self._numbering = Numbering(package.linked_tree(main, "numbering"))
        self._notes = {
            (note.tag, note.get("id")): note
            for kind in ("footnotes", "endnotes")
            for note in package.linked_tree(main, kind)
        }
        self._note_counts = Counter[str]()
        self._waiting_notes: list[Part] = []
        self._in_field_code: list[bool] = []

    def body(self, root: Any) -> Iterator[Part]:
        """A note follows its paragraph, so that it stands in its own section."""
        for part in self._parts(root, self._main):
            yield part
            yield from self._waiting_notes
            self._waiting_notes.clear()
        margins = {
            as_cell(self._parts(self._package.tree(part), part)).text: kind
            for kind in ("header", "footer")
            for part in self._package.all_linked(self._main, kind)
        }
        for text, kind in margins.items():
            if sum(map(str.isalpha, text)) > len("page of"):
                yield Line(text, "furniture", place=kind)

    def _parts(self, container: Any, part: str) -> Iterator[Part]:
        carried = ""
        for block in _nearest(container, "p", "tbl", "altChunk"):
            if block.tag == "tbl":
                yield from self._table(block, part)
            elif block.tag == "altChunk":
                yield from self._inserted_file(self._package.target(part, block.get("link-id")))
            else:
                beside: list[Part] = []
                style = self._styles.get(value(block, "pPr/pStyle"), {})
                runs = list(self._runs(block, style, part, beside))
                text = carried + "".join(text for text, _ in runs)
                mark = style | _own_format(block.find("pPr/rPr"))
                ended = "del" not in mark and "moveFrom" not in mark
                if not ended and block.getnext() is not None and block.getnext().tag == "p":
                    carried = text
                elif text.strip() or (ended and not is_on(mark.get("vanish"))):
                    bold = all(bold for text, bold in runs if text.strip())
                    carried = ""
                    yield self._line(block, style, text, bold)
                yield from beside

    def _line(self, paragraph: Any, style: Format, text: str, bold: bool) -> Line:
        form = style | _own_format(paragraph.find("pPr"))
        key, (name, _, rank) = form.get("numId", ""), form.get("name", "").partition(" ")
        depth = int(form.get("ilvl") or self._numbering.depth_of_style(key, form.get("pStyle", "")))
        marker = self._numbering.next(key, depth)
        level = int(rank) if name == "heading" and rank.isdigit() else 0
        level = level or (int(form.get("outlineLvl", 9)) + 1) % 10
        is_short = len(text.split()) <= _LONGEST_HEADING
        is_sentence = text.rstrip().endswith((".", ";", ",", ":", "!"))
        if UNKNOWN in text:
            self._package.warn(f"a symbol could not be read, and is shown as {UNKNOWN}.")
        if name in _KINDS:
            return Line(text, _KINDS[name], 0, marker, bold)
        # Contracts set whole clauses in heading styles, and many writers only press Bold.
        if level and (is_short or not (is_sentence or marker)):
            return Line(text, "heading", level, marker, True)
        if bold and is_short and not is_sentence and not marker:
            return Line(text, "heading", _UNRANKED, bold=True)
        if name == "list" and rank[-1:].isdigit():  # "List Bullet 2" is a list of its own
            depth = max(depth, int(rank[-1]) - 1)
        return Line(text, "item", depth + 1, marker, bold) if marker else Line(text, bold=bold)

    def _runs(
        self, paragraph: Any, style: Format, part: str, beside: list[Part]
    ) -> Iterator[tuple[str, bool]]:
        """Pieces of text, and whether each is bold. Text boxes and charts go to `beside`."""
        for run in _nearest(paragraph, "r", "oMath"):
            if run.tag == "oMath":
                yield equation(run), False
                continue
            own = _own_format(run.find("rPr"))
            form = style | self._styles.get(own.get("rStyle", ""), {}) | own
            shown = not any(is_on(form.get(name)) for name in ("vanish", "strike", "dstrike"))
            text = ""
            for child in run:
                if child.tag == "fldChar":
                    self._turn_field(child.get("fldCharType"))
                    text += _form_value(child) if shown else ""
                elif shown and child.tag != "rPr" and not any(self._in_field_code):
                    text += self._content(child, form, part, beside)
            lift = form.get("position", "")  # in half points
            high = form.get("vertAlign") == "superscript" or (lift.isdigit() and 4 < int(lift) < 12)
            yield raised(text) if high else text, is_on(form.get("b"))

    def _turn_field(self, turn: str) -> None:
        """A field has code, which may hold other fields, and then the result that is shown."""
        if turn != "begin":
            del self._in_field_code[-1:]
        if turn != "end":
            self._in_field_code.append(turn == "begin")

    def _content(self, child: Any, form: Format, part: str, beside: list[Part]) -> str:
        if child.tag == "t":
            return in_font(child.text or "", form.get("font"))
        if child.tag == "sym":
            return in_font(chr(int(child.get("char", "20"), 16)), child.get("font"))
        if child.tag == "ruby":
            return "".join(text for text, _ in self._runs(child, form, part, beside))
        if child.tag in ("footnoteReference", "endnoteReference"):
            self._add_note(child.tag.removesuffix("Reference"), child.get("id"))
        for inner in _nearest(child, "txbxContent", "textpath", *drawings.FRAMED):
            if inner.tag == "txbxContent":
                beside += _placed(self._parts(inner, part), "text box at paragraph {}")
            elif inner.tag == "textpath":
                beside.append(Line(inner.get("string", ""), place="text box at paragraph {}"))
            else:
                found = drawings.framed(self._package, part, inner)
                beside += _placed(found, "figure at paragraph {}")
        return _CHARACTERS.get(child.tag, "")

    def _add_note(self, kind: str, key: str) -> None:
        if (note := self._notes.pop((kind, key), None)) is not None:
            self._note_counts[kind] += 1
            place = f"{kind} {self._note_counts[kind]}"
            text = as_cell(self._parts(note, self._package.linked(self._main, f"{kind}s"))).text
            self._waiting_notes.append(Line(text, "note", place=place))

    def _table(self, table: Any, part: str) -> Iterator[Part]:
        kept = [row for row in _nearest(table, "tr") if row.find("trPr/del") is None]
        if all(len(list(_nearest(row, "tc"))) < 2 for row in kept):  # a frame around text
            for row in kept:
                yield from self._parts(row, part)
            return
        rows: list[list[Cell]] = []
        above: dict[int, Cell] = {}
        for row in kept:
            column = min(int(value(row, "trPr/gridBefore", "0")), MAX_COLUMNS)
            heads = is_on(_own_format(row.find("trPr")).get("tblHeader"))
            rows.append([EMPTY] * column)
            for cell in _nearest(row, "tc"):
                form = _own_format(cell.find("tcPr"))
                if form.get("vMerge", "restart") == "restart" or column not in above:
                    across = max(int(form.get("gridSpan", 1)), 1)
                    above[column] = as_cell(self._parts(cell, part), across, 1, heads)
                rows[-1].append(above[column])
                column += above[column].across
        yield Table(rows)

    def _inserted_file(self, part: str) -> Iterator[Line]:
        data = self._package.open(part).read()
        for document in self._package.file.read_part(posixpath.basename(part), data):
            for block in blocks_of(document):
                text, lead = document.text[block.start : block.end], block.lead
                yield Line(text[lead:], block.kind, marker=text[:lead])


def _placed(parts: Iterator[Part], place: str) -> Iterator[Part]:
    """A heading in a box heads nothing outside it."""
    for part in parts:
        if isinstance(part, Line):
            kind = "caption" if part.kind == "heading" else part.kind
            part = evolve(part, place=place, kind=kind)
        yield part


def read(package: Package, main: str, root: Any) -> Layout:
    return write(Layout(package.file.name), _Reader(package, main).body(root))
