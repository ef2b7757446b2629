"""Puts each cell of a table in its column, and finds the table's title and header."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median_high
from typing import NamedTuple

from cams_core.storage import MAX_TOPIC_CHARACTERS, LimitError
from cams_core.text import BlockKind
from cams_readers.layout import Layout, tidy

MAX_ROWS = 250_000
MAX_COLUMNS = 16_384
MAX_CELLS = 4_000_000

_TOP_ROWS = 30
_MAX_HEADER_ROWS = 4
_FIGURE = re.compile(r"(?!(?:19|20)\d\d(?:[-–/]\d{2,4})?$)\W{0,3}\d[\d\W]*")
"""A number, but no year: years often head columns."""


class Cell(NamedTuple):
    text: str
    across: int = 1
    down: int = 1
    heads: bool = False
    """It is marked as a header, or is bold."""


class _Row(NamedTuple):
    cells: list[Cell]
    """One a column: a merged cell stands in each that it covers."""
    label: str
    filled: int
    """How many cells have text, a merged one counting once."""


EMPTY = Cell("")
Rows = Iterable[tuple[Sequence[Cell], str]]
"""The cells that start in each row, and where a person finds it."""


def too_large(name: str) -> LimitError:
    return LimitError(
        f"{name} has a table over the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns, "
        f"{MAX_CELLS:,} cells or {MAX_TOPIC_CHARACTERS:,} characters."
    )


def _spread(rows: Rows, name: str) -> Iterator[_Row]:
    hanging: dict[int, Cell] = {}
    count = size = 0
    for number, (cells, label) in enumerate(rows):
        above, row = hanging, list[Cell]()
        for cell in cells:
            while len(row) in above:
                row.append(above[len(row)])
            if len(row) + cell.across > MAX_COLUMNS:
                raise too_large(name)
            row += [cell] * cell.across
        row += (above.get(column, EMPTY) for column in range(len(row), max(above, default=-1) + 1))
        hanging = {
            n: cell._replace(down=cell.down - 1) for n, cell in enumerate(row) if cell.down > 1
        }
        count, size = count + len(row), size + sum(len(cell.text) for cell in row)
        if number > MAX_ROWS or count > MAX_CELLS or size > MAX_TOPIC_CHARACTERS:
            raise too_large(name)
        filled = sum(bool(cell.text) for cell in cells)
        yield _Row(row, label, filled and filled + sum(bool(cell.text) for cell in above.values()))


def is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(text))


def _figures(row: _Row) -> int:
    return sum(is_figure(cell.text) for cell in row.cells[1:])


def _is_marked(row: _Row) -> bool:
    return all(cell.heads for cell in row.cells if cell.text)


def _has_header(top: Sequence[_Row], expected: bool) -> bool:
    """A wrong header is false context, so an unmarked first row must look like one."""
    first, *rest = top
    if not rest or any(box in cell.text for cell in first.cells for box in "☐☑☒"):
        return False
    if _is_marked(first) and not all(map(_is_marked, rest)):
        return True
    if not first.cells[0].text and all(row.cells[0].text for row in rest):  # an empty corner
        return True
    if expected:
        return _figures(first) < first.filled - 1 or not _figures(first)
    are_labelled = all(row.cells[0].heads for row in top) and not _is_marked(first)
    are_pairs = are_labelled or max(row.filled for row in top) <= 2
    over_figures = 2 * sum(map(bool, map(_figures, rest))) > len(rest)
    return not _figures(first) and (over_figures or not are_pairs)


def _header_rows(top: Sequence[_Row], expected: bool) -> int:
    if not _has_header(top, expected):
        return 0
    count = 1
    for above, below in pairwise(top[: min(_MAX_HEADER_ROWS, len(top) - 1)]):
        pairs = zip(above.cells, below.cells, strict=False)
        if _figures(below) or not any(b.text and b.across < a.across for a, b in pairs):
            break
        count += 1
    return count + _gives_units(top[count:])


def _gives_units(rows: Sequence[_Row]) -> bool:
    """Whether the first row has only words such as "kg", each above a column of figures."""
    columns = [n for n, cell in enumerate(rows[0].cells) if cell.text]
    units, *below = (_texts(row, columns) for row in rows)
    figures = [text for row in below for text in row if text]
    plain = not any(unit[0].isdigit() or len(unit) > 12 for unit in units)
    return plain and columns[0] > 0 and bool(figures) and all(map(is_figure, figures))


def _stacked(header: Sequence[_Row], columns: Sequence[int]) -> list[str]:
    """Rows of headers as one: "2024" over "Killed" is "2024 Killed"."""
    stacks = zip(*(_texts(row, columns) for row in header), strict=True)
    return [" ".join(dict.fromkeys(t for t in stack if t.strip("-–"))) for stack in stacks]


def _texts(row: _Row, columns: Sequence[int]) -> list[str]:
    return [row.cells[column].text if column < len(row.cells) else "" for column in columns]


def _add_prose(layout: Layout, rows: Iterable[_Row], kind: BlockKind) -> None:
    for row in rows:
        text = tidy(" ".join(text for text, _ in groupby(cell.text for cell in row.cells)))
        layout.add(text, row.label, kind)


def _reach(row: _Row) -> int:
    return max(number for number, cell in enumerate(row.cells, 1) if cell.text)


def _first_of_table(top: Sequence[_Row]) -> int:
    """The rows above it, such as a title and a date, fill few of its columns."""
    most, usual = max(row.filled for row in top), median_high(map(_reach, top))
    first_full = next(row for row in top if _reach(row) >= usual)
    for number, row in enumerate(top):
        spans = any(cell.across > 1 for cell in row.cells)
        has_corner = not row.cells[0].text and (spans or row.filled == most - 1)
        is_wide = 2 * row.filled > most and (_reach(row) >= usual or _figures(first_full))
        if has_corner or (row.filled > 1 and (spans or is_wide)):
            return number
    return next(number for number, row in enumerate(top) if row.filled > 1)


def _groups(above: _Row, header: _Row, columns: Sequence[int]) -> _Row | None:
    """Without merged cells, the name of a group of columns stands over the first of them."""
    names = _texts(header, columns)
    if above.filled < 2 or (all(names) and len(set(names)) == len(names)):
        return None
    cells = [*above.cells, *[EMPTY] * (columns[-1] + 1 - len(above.cells))]
    if any(cell.text.endswith(":") or len(cell.text) > 40 for cell in cells):
        return None
    for column in range(2, len(cells)):
        cells[column] = cells[column] if cells[column].text else cells[column - 1]
    return above._replace(cells=cells)


def _filled_columns(rows: Sequence[_Row]) -> list[int]:
    return sorted({n for row in rows for n, cell in enumerate(row.cells) if cell.text})


def _add(layout: Layout, grid: Sequence[_Row], expected: bool) -> None:
    """`expected`: the file is a sheet, whose tables seldom lack a header."""
    first = next((number for number, row in enumerate(grid) if row.filled > 1), None)
    if first is None:
        _add_prose(layout, grid, "paragraph")
        return
    start = _first_of_table(grid[: first + _TOP_ROWS])
    if not _has_header(grid[start:][:_TOP_ROWS], expected):  # those above are only sparse rows
        start = min(start, first)
    body, columns = grid[start:], _filled_columns(grid[start:])
    if len(columns) * len(body) > MAX_CELLS:
        raise too_large(layout.name)
    count = _header_rows(body[:_TOP_ROWS], expected)
    if count == 1 and start and (groups := _groups(grid[start - 1], body[0], columns)):
        start, body, count = start - 1, [groups, *body], 2
    _add_prose(layout, grid[:start], "caption")
    if count:
        layout.add(_line(_stacked(body[:count], columns)), body[0].label, "header")
    for number, row in enumerate(body[count:], count):
        texts = _texts(row, columns)
        # One cell over the whole width belongs to no column.
        line = _line(texts[:1] if row.filled == 1 and all(texts) else texts)
        layout.add(line, row.label, "row", gap="\n" if number else "\n\n")


def _line(cells: Iterable[str]) -> str:
    """An empty cell keeps its place."""
    return " | ".join(tidy(cell).replace("|", "\u00a6") for cell in cells).strip()


def add_grid(layout: Layout, rows: Rows) -> None:
    _add(layout, [row for row in _spread(rows, layout.name) if row.filled], expected=False)


def _starts_anew(rows: Sequence[_Row]) -> bool:
    """Whether rows after a gap have a header of their own: in bold, or words over figures."""
    full = [row for row in rows[:_TOP_ROWS] if row.filled > 1]
    if len(full) < 2 or any(is_figure(cell.text) for cell in full[0].cells):
        return False
    if _is_marked(full[0]):
        return not _is_marked(full[1])
    columns = _filled_columns(full[:2])
    return any(
        len(name) > 3 and any(below) and all(map(is_figure, filter(None, below)))
        for name, *below in zip(*(_texts(row, columns) for row in full), strict=True)
    )


def add_sheet(layout: Layout, rows: Rows) -> None:
    """Empty rows may part a sheet's tables from one another and from their notes."""
    table: list[_Row] = []
    loose: list[_Row] = []
    has_body = False
    for filled, group in groupby(_spread(rows, layout.name), lambda row: row.filled > 0):
        run = list(group) if filled else []
        if has_body and all(row.filled < 2 for row in run):
            loose += run
            continue
        if has_body and _starts_anew(run):
            _add(layout, table, expected=True)
            table = []
        table += loose + run
        loose, has_body = [], has_body or (len(table) > 1 and table[-1].filled > 1)
    _add(layout, table, expected=True)
    _add_prose(layout, loose, "note")
