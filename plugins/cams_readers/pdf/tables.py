"""Reads the tables that only their alignment shows, and makes rows of any table's cells."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median

from attrs import evolve

from cams_readers.pdf.lines import MARKER, Box, Line, Row, closed_up, is_figure, joined, rows
from cams_readers.tables import EMPTY, Cell

Wrap = Callable[[str, str], str]
"""Gives a line as it joins the next: with a space, or without the hyphen that split a word."""


def cell_of(lines: Sequence[Line], wrap: Wrap, across: int = 1) -> Cell:
    texts = [joined(row).text for row in rows(lines)]
    text = "".join([*(wrap(*pair) for pair in pairwise(texts)), *texts[-1:]])
    return Cell(text, across, heads=bool(lines) and all(line.bold for line in lines))


def table(cells: Sequence[Sequence[Cell]], lines: Sequence[Line]) -> Line:
    left, right = min(line.left for line in lines), max(line.right for line in lines)
    first = min(lines, key=lambda line: line.baseline)
    return Line("", left, right, first.baseline, first.size, first.order, alone=True, cells=cells)


def records(columns: Sequence[Row], wrap: Wrap) -> list[list[Cell]]:
    """The rows of a table, given the lines of each column. A cell may take several lines."""
    column_of = {line: index for index, column in enumerate(columns) for line in column}
    drawn = [column_of[line] for line in sorted(column_of, key=lambda line: line.order)]
    by_column = sum(a != b for a, b in pairwise(drawn)) < len(columns) + 1
    found: list[list[Line]] = []
    for row in rows(column_of):
        if found and _runs_on(found[-1], row, column_of, by_column):
            found[-1] += row
        else:
            found.append(row)
    return [
        [cell_of([n for n in record if column_of[n] == i], wrap) for i in range(len(columns))]
        for record in found
    ]


def _runs_on(record: Row, row: Row, column_of: dict[Line, int], by_column: bool) -> bool:
    above = {column_of[line]: line for line in record}
    pairs = [(above[column_of[line]], line) for line in row if column_of[line] in above]
    if any(is_figure(upper.text) and is_figure(lower.text) for upper, lower in pairs):
        return False
    drop = row[0].baseline - record[-1].baseline
    if drop < 0.9 * row[0].size and not pairs:  # a short cell, level with the middle of a tall one
        return True
    if not by_column and min(line.order for line in row) < max(line.order for line in record):
        return True
    if any(lower.baseline - upper.baseline > 1.6 * lower.size for upper, lower in pairs):
        return False
    wrapped = all(" " in upper.text and lower.text[0].islower() for upper, lower in pairs)
    if len(row) == 1 and column_of[row[0]]:
        return bool(pairs)
    return bool(pairs) and wrapped and (len(row) < len(above) or not record[0].text[0].islower())


def _has_cells(row: Row) -> bool:
    """A list item has a wide space too, and so may a line of justified prose."""
    if len(row) < 2:
        return False
    if len(row) == 2 and (MARKER.fullmatch(row[0].text) or row[0].text.endswith(":")):
        return False
    tight = all(b.left - a.right < 1.5 * a.size for a, b in pairwise(row))
    return not tight or 2 * sum(line.text[0].islower() for line in row[1:]) < len(row) - 1


def _bridges(line: Line, row: Row) -> bool:
    return sum(line.overlaps(cell) for cell in row) > 1


def _extent(by_row: Sequence[Row], start: int) -> int:
    """Where a table that begins at `start` would end."""
    end, widest = start + 1, by_row[start]
    for index in range(start + 1, len(by_row)):
        row, size = by_row[index], by_row[index][0].size
        drop = row[0].baseline - by_row[index - 1][0].baseline
        if drop > 3.2 * size or any(line.cells for line in row):
            break
        if _has_cells(row) or (row[1:] and len(row) == len(widest)):
            crossing = sum(_bridges(line, widest) for line in row)
            if 2 * crossing >= len(row):
                break
            end, widest = index + 1, max(row, widest, key=len)
        elif any(_bridges(line, widest) or line.size > 1.15 * widest[0].size for line in row):
            break
        elif end == index and drop < 1.45 * size and _is_rest_of_cell(row, widest):
            end = index + 1
        elif index - end > 1:
            break
    return end


def _is_rest_of_cell(row: Row, cells: Row) -> bool:
    is_drawn_with_them = row[0].order < cells[-1].order
    return is_drawn_with_them or row[-1].left > cells[0].right or row[0].text[0].islower()


def _columns(by_row: Sequence[Row]) -> list[Box]:
    columns: list[Box] = []
    for row in sorted(by_row, key=len, reverse=True):
        for line in row:
            over = [column for column in columns if line.overlaps(column)]
            if not over:
                columns.append(Box(line.left, 0, line.right, 0))
            elif len(over) == 1 and not any(n.overlaps(over[0]) for n in row if n is not line):
                wider = Box(min(over[0].left, line.left), 0, max(over[0].right, line.right), 0)
                columns[columns.index(over[0])] = wider
    columns.sort()
    # A header at the left of its column need not overlap figures at the right of it.
    for left, right in list(pairwise(columns)):
        a, b = (
            {i for i, row in enumerate(by_row) for n in row if n.overlaps(c)} for c in (left, right)
        )
        if left in columns and a == {0} and 0 not in b:
            index = columns.index(left)
            columns[index : index + 2] = [left._replace(right=right.right)]
    return columns


def _aligned(by_row: Sequence[Row], wrap: Wrap) -> Line | None:
    split = [row for row in by_row if _has_cells(row)]
    gaps = [(b.left - a.right) / a.size for row in split for a, b in pairwise(row)]
    if len(split) < 2 or (len(gaps) < 4 and median(gaps) < 1.5):
        return None
    edges, lines = _columns(by_row), [line for row in by_row for line in row]
    if len(edges) < 2 or 4 * sum(sum(map(n.overlaps, edges)) > 1 for n in lines) > len(lines):
        return None

    def nearest(line: Line) -> int:
        cover = [min(line.right, edge.right) - max(line.left, edge.left) for edge in edges]
        return cover.index(max(cover))

    top, rest = by_row[0], by_row[1:]
    spans = rest[1:] and len(top) < len(rest[0]) and any(_bridges(line, rest[0]) for line in top)
    columns: list[list[Line]] = [[] for _ in edges]
    for row in rest if spans else by_row:
        for line in row:
            columns[nearest(line)].append(line)
    groups = [_group_names(top, edges)] if spans else []
    return table([*groups, *records(columns, wrap)], lines)


def _group_names(top: Row, edges: Sequence[Box]) -> list[Cell]:
    """A name above a group of columns belongs to each, though it may not reach over them all."""

    def above(edge: Box) -> Line | None:
        if edge is edges[0] and top[0].left > edge.right:
            return None
        return min(top, key=lambda line: abs(line.left + line.right - edge.left - edge.right))

    return [
        Cell(name.text, len(list(group)), heads=name.bold) if name else EMPTY
        for name, group in groupby(edges, above)
    ]


def with_aligned_tables(region: Sequence[Line], wrap: Wrap) -> Iterator[Line]:
    """A column from the top down: its tables, and each other row as one line."""
    by_row: list[Row] = []
    for level in rows(region):
        by_row += [[line] for line in level if line.cells]
        if text := [line for line in level if not line.cells]:
            by_row.append(closed_up(text))
    index = 0
    while index < len(by_row):
        row = by_row[index]
        end = _extent(by_row, index) if _has_cells(row) else index + 1
        if found := _aligned(by_row[index:end], wrap):
            yield found
            index = end
            continue
        wide = any(b.left - a.right > 3 * a.size for a, b in pairwise(row))
        line = joined(row)
        yield evolve(line, alone=True) if wide and not MARKER.fullmatch(row[0].text) else line
        index += 1
