"""Positioned text, whether it was typed or recognized. Lengths are in points from the top left."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve, frozen

from cams_readers.tables import Cell

CELL_GAP = 0.9
"""In ems. A wider space may part two cells or columns."""
MARKER = re.compile(
    r"(?:[•◦▪▫●○■‣∙·*►▶➢✓✔–—☐☒-]|\d{1,3}(?:\.\d{1,3})+\.?|\[\d{1,3}\]"
    r"|\(?(?:\d{1,3}|[a-zA-Z]|[ivx]{2,5}|[IVX]{2,5})[.)])(?: |$)"
)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    @classmethod
    def around(cls, points: Iterable[Sequence[float]]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))


@frozen(eq=False)
class Line:
    """Words side by side with no wide space between them; or, with `cells`, a whole table."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    order: float
    """Its turn to be drawn. Most programs draw a column, or a cell, in one go."""
    bold: bool = False
    face: str = ""
    """The font of its letters, if they have only one."""
    mark: int = -1
    """The number by which the file's tags name it."""
    alone: bool = False
    """It neither runs on nor continues another, like a label and its value far to the right."""
    cells: Sequence[Sequence[Cell]] = ()

    @property
    def width(self) -> float:
        return self.right - self.left

    def overlaps(self, other: "Line | Box") -> bool:
        return self.left < other.right and other.left < self.right


class Slot(NamedTuple):
    """A cell that the file's tags declare."""

    marks: Sequence[int]
    across: int = 1
    down: int = 1


@frozen
class Page:
    """The text of a page that runs in one direction, turned upright."""

    number: int
    height: float
    lines: Sequence[Line]
    rules: Sequence[Box] = ()
    stamp: str = ""
    """Slanted text, such as a watermark."""
    recognized: bool = False
    tables: Sequence[Sequence[Sequence[Slot]]] = ()

    @property
    def place(self) -> str:
        return f"page {self.number}, OCR" if self.recognized else f"page {self.number}"


Row = Sequence[Line]


def ends_sentence(text: str) -> bool:
    return text.rstrip("\"'”’)]").endswith(tuple(".!?:。！？"))


def is_figure(text: str) -> bool:
    return any(map(str.isdigit, text)) and sum(map(str.isalpha, text)) < 3


def runs_leftward(text: str) -> bool:
    if text.isascii():
        return False
    kinds = [unicodedata.bidirectional(character) for character in text]
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")


def rows(lines: Iterable[Line]) -> list[list[Line]]:
    """From the top down, each from left to right."""
    found: list[list[Line]] = []
    for line in sorted(lines, key=lambda line: line.baseline):
        first = found[-1][0] if found else None
        if not first or line.baseline - first.baseline > 0.5 * min(line.size, first.size):
            found.append([])
        found[-1].append(line)
    return [sorted(row, key=lambda line: line.left) for row in found]


def joined(row: Sequence[Line]) -> Line:
    if len(row) == 1:
        return row[0]
    parts = [row[0].text]
    for before, line in pairwise(row):
        parts += ["" if abs(line.left - before.right) < 0.1 * line.size else " ", line.text]
    return evolve(
        max(row, key=lambda line: len(line.text)),
        text="".join(reversed(parts) if runs_leftward("".join(parts)) else parts),
        left=row[0].left,
        right=max(line.right for line in row),
        bold=all(line.bold for line in row if len(line.text) > 2),
    )


def closed_up(row: Sequence[Line]) -> list[Line]:
    """The row, with neighbours joined that were only drawn apart."""
    groups = [[row[0]]]
    for before, line in pairwise(row):
        if line.left - before.right > CELL_GAP * min(line.size, before.size):
            groups.append([])
        groups[-1].append(line)
    return [joined(group) for group in groups]
