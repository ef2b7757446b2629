"""CSV and TSV: a table, whichever separator it was saved with."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from cams_core import Document, InputError
from cams_core.reading import SourceFile
from cams_readers.layout import Layout
from cams_readers.tables import Cell, add_sheet, is_figure

# In a tie the first wins: commas also stand in figures and sentences.
_SEPARATORS = "\t;|,"
_SAMPLE_ROWS = 200


def _records(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> tuple[tuple[int, int], int]:
    """How many of the first rows have one number of cells, then how few have not; that number."""
    widths = Counter[int]()
    with suppress(csv.Error):
        widths.update(map(len, islice(_records(text, separator, False), _SAMPLE_ROWS)))
    count, width = max(((n, width) for width, n in widths.items() if width > 1), default=(0, 1))
    return (count, count - widths.total()), width


def _rows(text: str, name: str) -> Iterator[tuple[list[Cell], str]]:
    separators = _SEPARATORS
    if text.startswith("sep=") and text[5:6] == "\n":  # Excel's way to name it
        separators, text = text[4], text[6:]
    fits = {separator: _fit(text[: 2**20], separator) for separator in separators}
    separator = max(fits, key=lambda separator: fits[separator][0])
    number = width = 0
    try:
        for number, row in enumerate(_records(text, separator, separator != "\t"), 1):
            cells = [Cell(cell.strip()) for cell in row]
            # A wider row of words is a header below its title. One with figures has slipped.
            if width > 1 and any(cell.text for cell in cells[width:]):
                has_figures = any(is_figure(cell.text) for cell in cells)
                if has_figures or width == fits[separator][1]:
                    raise InputError(
                        f"{name} has {len(row)} cells in row {number}, and {width} in the rows "
                        f"above. Name each column, and quote each cell that holds {separator!r}."
                    )
            width = max(width, len(row)) if any(row) else 0
            yield cells, f"row {number}"
    except csv.Error as error:
        raise InputError(
            f"{name} is damaged in row {number + 1}: {error}. Check its quotation marks."
        ) from error


def read(file: SourceFile) -> Iterator[Document]:
    layout = Layout(file.name)
    csv.field_size_limit(max(csv.field_size_limit(), len(file.data)))  # a cell may hold an article
    add_sheet(layout, _rows(file.text().rstrip("\x1a"), file.name))
    yield layout.document()
