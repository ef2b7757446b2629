"""What a page shows apart from its text: rules, tick boxes, bullets and pictures."""

from collections.abc import Iterator
from ctypes import c_float, c_int
from itertools import pairwise
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from cams_readers.pdf.lines import Box

_THIN = 2.5
_MAX_SEGMENTS = 5000
"""A path of more is a map or a chart."""


class View:
    """A page as it is painted, turned so that text at `turn` right angles to it is upright."""

    def __init__(self, bounds: Box, pixels: Any, turn: int) -> None:
        self._bounds, self._turn = bounds, turn
        self._pixels = np.rot90(pixels, -turn)
        self.page = self.box(bounds)
        self.scale: float = self._pixels.shape[1] / self.page.width

    def point(self, x: float, y: float) -> tuple[float, float]:
        x0, y0, x1, y1 = self._bounds
        if self._turn % 2:
            return (y - y0, x - x0) if self._turn == 1 else (y1 - y, x1 - x)
        return (x1 - x, y - y0) if self._turn else (x - x0, y1 - y)

    def box(self, corners: tuple[float, float, float, float]) -> Box:
        (x0, y0), (x1, y1) = self.point(*corners[:2]), self.point(*corners[2:])
        return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))

    def shade(self, box: Box) -> int | None:
        """From black, 0, to white, 255, if all of `box` has one shade."""
        left, top, right, bottom = (max(round(edge * self.scale), 0) for edge in box)
        area = self._pixels[top : max(bottom, top + 1), left : max(right, left + 1)]
        if not area.size:
            return 255
        darkest = int(area.min())
        return darkest if int(area.max()) - darkest < 8 else None


def _strokes(path: Any, matrix: Any) -> Iterator[list[tuple[float, float]]]:
    """The points of each part of a path that is drawn without lifting the pen."""
    points: list[tuple[float, float]] = []
    x, y, count = c_float(), c_float(), raw.FPDFPath_CountSegments(path)
    for index in range(count if count < _MAX_SEGMENTS else 0):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO and points:
            yield points
            points = []
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        points.append(matrix.on_point(x.value, y.value))
    if points:
        yield points


class Drawing:
    """In the page's own coordinates, which a `View` turns."""

    def __init__(self, page: Any) -> None:
        self.rules: list[Box] = []
        self.squares: list[tuple[Box, bool]] = []
        """Small shapes as high as they are wide, and whether each has an outline."""
        self.pictures: list[Box] = []
        for index in range(raw.FPDFPage_CountObjects(page)):
            self._add(raw.FPDFPage_GetObject(page, index), pdfium.PdfMatrix())

    def _add(self, item: Any, outer: Any) -> None:
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            return
        own = raw.FS_MATRIX()
        raw.FPDFPageObj_GetMatrix(item, own)
        matrix = pdfium.PdfMatrix.from_raw(own).multiply(outer)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            for index in range(raw.FPDFFormObj_CountObjects(item)):
                self._add(raw.FPDFFormObj_GetObject(item, index), matrix)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            box = Box(*matrix.on_rect(0, 0, 1, 1))
            (self.rules if min(box.width, box.height) < _THIN else self.pictures).append(box)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            filled, outlined = c_int(), c_int()
            raw.FPDFPath_GetDrawMode(item, filled, outlined)
            for points in _strokes(item, matrix):
                self._add_shape(points, bool(outlined))

    def _add_shape(self, points: list[tuple[float, float]], outlined: bool) -> None:
        box = Box.around(points)
        short, long = sorted((box.width, box.height))
        if len(points) > 3 and 2 < long < 17 and short > 0.85 * long:
            self.squares.append((box, outlined))
        elif short < _THIN < long:
            self.rules.append(box)
        elif outlined:
            sides = map(Box.around, pairwise(points))
            self.rules += (s for s in sides if min(s.width, s.height) < 1 < s.width + s.height - 6)
