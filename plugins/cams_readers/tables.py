"""Puts each cell of a table in its column, and finds the table's title and header."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from statistics import median_high
from typing import NamedTuple

from cams_core.storage import MAX_TOPIC_CHARACTERS, LimitError
from cams_core.text import BlockKind
from cams_readers.layout import Layout, is_unticked, tidy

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


def _header_rows(top: Sequence[_Row], expected: bool) -> int:
    """A wrong header is false context, so an unmarked first row must look like one."""
    first, *rest = top
    if not rest or any(box in cell.text for cell in first.cells for box in "☐☑☒"):
        return 0
    if not _is_marked(first) or all(map(_is_marked, rest)):
        labelled = all(row.cells[0].heads for row in top) and not _is_marked(first)
        pairs = max(row.filled for row in top) <= 2 and not expected
        mostly_figures = 2 * sum(map(bool, map(_figures, rest))) > len(rest)
        has_corner = not first.cells[0].text and all(row.cells[0].text for row in rest)
        like_data = _figures(first) and (not expected or _figures(first) >= first.filled - 1)
        if not has_corner and (like_data or ((labelled or pairs) and not mostly_figures)):
            return 0
    count = 1
    while count < min(_MAX_HEADER_ROWS, len(rest)):
        above, below = top[count - 1], top[count]
        divides = any(
            cell.across > 1 and cell.text and under.text and under.across < cell.across
            for cell, under in zip(above.cells, below.cells, strict=False)
        )
        if not divides or (_figures(below) and not _is_marked(below)):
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
        layout.add(text, row.label, "unticked" if is_unticked(text) else kind)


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


def _add(layout: Layout, grid: Sequence[_Row], name: str, expected: bool) -> None:
    if all(row.filled < 2 for row in grid):
        _add_prose(layout, grid, "paragraph")
        return
    first = next(number for number, row in enumerate(grid) if row.filled > 1)
    start = _first_of_table(grid[: first + _TOP_ROWS])
    body = grid[start:]
    columns = sorted({n for row in body for n, cell in enumerate(row.cells) if cell.text})
    if len(columns) * len(body) > MAX_CELLS:
        raise too_large(name)
    count = _header_rows(body[:_TOP_ROWS], expected)
    if not count and any(row.filled > 1 for row in grid[:start]):  # they are only sparse rows
        start, body = first, grid[first:]
        columns = sorted({n for row in body for n, cell in enumerate(row.cells) if cell.text})
        count = _header_rows(body[:_TOP_ROWS], expected)
    if count == 1 and start and (groups := _groups(grid[start - 1], body[0], columns)):
        start, body, count = start - 1, [groups, *body], 2
    _add_prose(layout, grid[:start], "caption")
    header = [(_stacked(body[:count], columns), body[0].label)] if count else []
    lines = ((_line(row, columns), row.label) for row in islice(body, count, None))
    layout.add_table(chain(header, lines), header=bool(count))


def _line(row: _Row, columns: Sequence[int]) -> list[str]:
    """One cell over the whole width belongs to no column."""
    texts = _texts(row, columns)
    return texts[:1] if row.filled == 1 and all(texts) else texts


def add_grid(layout: Layout, rows: Rows, name: str) -> None:
    """Adds one table of the file `name`."""
    _add(layout, [row for row in _spread(rows, name) if row.filled], name, expected=False)


def _starts_anew(last: _Row, rows: Sequence[_Row]) -> bool:
    """Whether rows after a gap have a header of their own: words over figures, or in bold."""
    full = [row for row in rows[:_TOP_ROWS] if row.filled > 1]
    if len(full) < 2 or _figures(full[0]):
        return False
    if _is_marked(full[0]):
        return not _is_marked(full[1])
    return (
        full[0].filled >= last.filled
        and any(
            any(map(str.isalpha, cell.text))
            and len(cell.text) > 3
            and all(is_figure(under) for row in full[1:] if (under := _texts(row, [n])[0]))
            and _texts(full[1], [n])[0]
            for n, cell in enumerate(full[0].cells)
        )
        and not any(is_figure(cell.text) for cell in full[0].cells)
    )


def add_sheet(layout: Layout, rows: Rows, name: str) -> None:
    """Adds a sheet, where empty rows may part tables from one another and from their notes."""
    table: list[_Row] = []
    last = None
    runs = [
        list(run)
        for filled, run in groupby(_spread(rows, name), lambda row: row.filled > 0)
        if filled
    ]
    loose: list[_Row] = []
    for run in runs:
        if last and all(row.filled < 2 for row in run):
            loose += run
            continue
        if last and _starts_anew(last, run):
            _add(layout, table, name, expected=True)
            table = []
        table += loose + run
        loose = []
        last = run[-1] if len(table) > 1 and run[-1].filled > 1 else last
    _add(layout, table, name, expected=True)
    _add_prose(layout, loose, "note")
