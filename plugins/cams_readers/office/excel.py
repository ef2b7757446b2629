"""A workbook's cells as they are shown. Formulas are never run: their saved results are read."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from cams_readers.flow import Line, write
from cams_readers.layout import Layout, raised
from cams_readers.office import drawings
from cams_readers.office.formats import BUILT_IN, EPOCHS, shown
from cams_readers.office.package import Package, is_on
from cams_readers.symbols import in_font
from cams_readers.tables import EMPTY, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Cell, add_sheet, too_large

Grid = dict[int, dict[int, Cell]]
"""By the numbers of row and column, from 1."""


class _Style(NamedTuple):
    code: str = ""
    bold: bool = False
    struck: bool = False
    font: str = ""


def _has(font: Any, name: str) -> bool:
    found = font.find(f"{{*}}{name}")
    return found is not None and is_on(found.get("val", "1"))


def _styles(root: Any) -> dict[str, _Style]:
    own = {int(f.get("numFmtId")): f.get("formatCode", "") for f in root.iterfind("numFmts/numFmt")}
    codes = BUILT_IN | own
    fonts = {
        str(n): _Style("", _has(font, "b"), _has(font, "strike"), font.xpath("string(name/@val)"))
        for n, font in enumerate(root.xpath("fonts//font[not(ancestor::Fallback)]"))
    }
    return {
        str(n): fonts.get(style.get("fontId"), _Style())._replace(
            code=codes.get(int(style.get("numFmtId", 0)), "")
        )
        for n, style in enumerate(root.xpath("cellXfs//xf[not(ancestor::Fallback)]"))
    }


def _string(item: Any) -> str:
    text = item.findtext("{*}t", "")
    for run in item.iterchildren("{*}r"):
        font, words = run.find("{*}rPr"), run.findtext("{*}t", "")
        if font is None or not _has(font, "strike"):
            high = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            text += raised(words) if high else words
    return re.sub(r"_x(00[0-9A-F]{2})_", lambda escape: chr(int(escape[1], 16)), text)


@cache
def _column(letters: str) -> int:
    return (letters and 26 * _column(letters[:-1]) + ord(letters[-1].upper()) - 64) or 0


def _address(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column(letters[:3])


class _Reader:
    def __init__(self, package: Package, main: str, root: Any) -> None:
        self._package = package
        self._styles = _styles(package.linked_tree(main, "styles"))
        self._epoch = EPOCHS[is_on(root.xpath("string(workbookPr/@date1904)"))]
        strings = package.linked(main, "sharedStrings")
        self._strings = [_string(item) for item in package.stream(strings, "si")] if strings else []
        self._cells = 0

    def _cell(self, cell: Any) -> Cell:
        style, kind = self._styles.get(cell.get("s", "0"), _Style()), cell.get("t", "n")
        children = {child.tag.rpartition("}")[2]: child for child in cell}
        text = children["v"].text or "" if "v" in children else ""
        if "is" in children:
            text = _string(children["is"])
        elif not text:
            if "f" in children and kind != "str":
                self._package.warn("formulas without a saved result are empty. Open and save it.")
        elif kind == "s":
            text = self._strings[int(text)]
        elif kind == "b":
            text = "TRUE" if is_on(text) else "FALSE"
        elif kind == "n":
            text = shown(text, style.code, self._epoch)
        unseen = style.struck or style.code == ";;;"
        return EMPTY if unseen else Cell(in_font(text, style.font).strip(), heads=style.bold)

    def rows(self, part: str, sheet: str) -> Iterator[tuple[list[Cell], str]]:
        """The visible rows that have text, and an empty one for each gap between them."""
        grid: Grid = {}
        hidden_rows, hidden_columns, merged, number = set(), set[int](), [], 0
        for element in self._package.stream(part, "col", "row", "mergeCell"):
            if element.tag.endswith("mergeCell"):
                merged.append(element.get("ref"))
            elif element.tag.endswith("col"):
                if is_on(element.get("hidden")):
                    last = min(int(element.get("max")), MAX_COLUMNS)
                    hidden_columns.update(range(int(element.get("min")), last + 1))
            else:
                number, column = int(element.get("r", number + 1)), 0
                if is_on(element.get("hidden")):
                    hidden_rows.add(number)
                for cell in element.iterchildren("{*}c"):
                    column = _column(cell.get("r", "").rstrip("0123456789")[:3]) or column + 1
                    if len(cell) and (found := self._cell(cell)).text:
                        grid.setdefault(number, {})[column] = found
                self._count(len(grid.get(number, ())), grid)
        used = {column for row in grid.values() for column in row}
        if hidden_rows & grid.keys() or hidden_columns & used:
            self._package.warn(f"hidden rows or columns of sheet “{sheet}” were left out.")
        columns = sorted(used - hidden_columns)
        self._count(len(grid) * len(columns) // 10, grid)
        for reference in merged:
            self._merge(grid, columns, reference)
        for number in sorted(grid.keys() - hidden_rows):
            if number - 1 not in grid:
                yield [], ""
            row = grid[number]
            cells = [cell for column in columns if (cell := row.get(column, EMPTY)).across]
            yield cells, f"sheet “{sheet}”, row {number}"

    def _merge(self, grid: Grid, columns: list[int], reference: str) -> None:
        """Repeats the cell in each of its rows. The columns that it covers get no width."""
        first, _, last = reference.partition(":")
        (top, left), (bottom, right) = _address(first), _address(last or first)
        covered = [column for column in columns if left <= column <= right]
        if covered and left in grid.get(top, ()):
            cell = grid[top][left]._replace(across=len(covered))
            own = dict.fromkeys(covered, Cell("", 0)) | {covered[0]: cell}
            numbers = range(top, min(bottom, top + MAX_ROWS) + 1)
            self._count(max(len(numbers), min(len(numbers), len(grid)) * len(covered)), grid)
            for number in numbers:
                grid.get(number, {}).update(own)

    def _count(self, cells: int, grid: Grid) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS or len(grid) > MAX_ROWS:
            raise too_large(self._package.file.name)


def read(package: Package, main: str, root: Any) -> Layout:
    layout, reader = Layout(package.file.name), _Reader(package, main, root)
    sheets = root.findall("sheets/sheet")
    for sheet in sheets:
        title, part = sheet.get("name", ""), package.target(main, sheet.get("link-id"))
        if sheet.get("state", "visible") != "visible":
            package.warn(f"the hidden sheet “{title}” was left out.")
            continue
        rows, place = list(reader.rows(part, title)), f"sheet “{title}”"
        boxes = list(drawings.lines(package.linked_tree(part, "drawing")))
        if (rows or boxes) and (sheet is not sheets[0] or not re.fullmatch(r"\w+ ?1|Sheet", title)):
            layout.add(title, place, "heading", level=1)
        add_sheet(layout, rows)
        write(layout, [Line(box.text, "note") for box in boxes], f"{place}, text box")
    return layout
