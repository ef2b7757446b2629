"""What was filled in: the values of fields, ticks, typed remarks and strokes of the pen."""

from collections.abc import Callable, Iterator, Sequence
from ctypes import POINTER, cast, create_string_buffer
from typing import Any

import pypdfium2.raw as raw

from cams_readers.layout import tidy
from cams_readers.pdf.drawing import View
from cams_readers.pdf.lines import Box, Line

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_TICKS = frozenset("xX×✓✔✗✘☒")

Field = tuple[str, Box]


def _string(get: Callable[..., int], *of: Any) -> str:
    buffer = create_string_buffer(length := get(*of, None, 0))
    get(*of, cast(buffer, POINTER(raw.FPDF_WCHAR)), length)
    return tidy(buffer.raw.decode("utf-16-le", "replace"))


def _value(widget: Any, form: Any) -> str:
    kind = raw.FPDFAnnot_GetFormFieldType(form, widget)
    if kind in (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON):
        return "☒" if raw.FPDFAnnot_IsChecked(form, widget) else "☐"
    if kind < 0:  # merging files can leave a field without its form
        value, state = (_string(raw.FPDFAnnot_GetStringValue, widget, k) for k in (b"V", b"AS"))
        return {"": value, "Off": "☐"}.get(state, "☒")
    if raw.FPDFAnnot_GetFormFieldFlags(form, widget) & raw.FPDF_FORMFLAG_TEXT_PASSWORD:
        return ""
    chosen = [
        _string(raw.FPDFAnnot_GetOptionLabel, form, widget, index)
        for index in range(raw.FPDFAnnot_GetOptionCount(form, widget))
        if raw.FPDFAnnot_IsOptionSelected(form, widget, index)
    ]
    return ", ".join(chosen) or _string(raw.FPDFAnnot_GetFormFieldValue, form, widget)


def _strikes(mark: Any) -> Iterator[Box]:
    quad = raw.FS_QUADPOINTSF()
    for index in range(raw.FPDFAnnot_CountAttachmentPoints(mark)):
        raw.FPDFAnnot_GetAttachmentPoints(mark, index, quad)
        start = (quad.x1 + quad.x3) / 2, (quad.y1 + quad.y3) / 2
        yield Box.around([start, ((quad.x2 + quad.x4) / 2, (quad.y2 + quad.y4) / 2)])


def annotations(page: Any, form: Any) -> tuple[list[Field], list[Box]]:
    """The text that was added to a page, and the lines that strike text out."""
    fields, strikes, rect = [], list[Box](), raw.FS_RECTF()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        mark = raw.FPDFPage_GetAnnot(page, index)
        kind = None if raw.FPDFAnnot_GetFlags(mark) & _UNSEEN else raw.FPDFAnnot_GetSubtype(mark)
        raw.FPDFAnnot_GetRect(mark, rect)
        box = Box.around([(rect.left, rect.bottom), (rect.right, rect.top)])
        if kind == raw.FPDF_ANNOT_WIDGET:
            fields.append((_value(mark, form), box))
        elif kind == raw.FPDF_ANNOT_FREETEXT:
            fields.append((_string(raw.FPDFAnnot_GetStringValue, mark, b"Contents"), box))
        elif kind == raw.FPDF_ANNOT_STRIKEOUT:
            strikes += _strikes(mark)
        raw.FPDFPage_CloseAnnot(mark)
    return [(text, box) for text, box in fields if text and box.width * box.height], strikes


def _middle(line: Line) -> tuple[float, float]:
    return (line.left + line.right) / 2, line.baseline - 0.3 * line.size


def drawn_marks(
    squares: Sequence[tuple[Box, bool]], lines: Sequence[Line], view: View
) -> Iterator[Field]:
    """Bullets and tick boxes that are shapes, not characters. Each has its words beside it."""
    boxes = {round(box.width) for box, outlined in squares if outlined}
    for box, outlined in squares:
        level = [n for n in lines if box.top < _middle(n)[1] + 1 and _middle(n)[1] - 1 < box.bottom]
        touching = [line for line in level if line.overlaps(box.grown(-1))]
        if any(line.text not in _TICKS for line in touching):
            continue
        before = any(0 < box.left - line.right < 2 * line.size for line in level)
        after = [line for line in level if 0 < line.left - box.right < 2 * line.size]
        if after and box.width < 0.55 * after[0].size:
            if not before and len(after[0].text) > 1:
                yield "•", box
        elif level and box.width > 6 and (outlined or round(box.width) in boxes):
            shade = view.shade(box.grown(-0.25 * box.width))
            if shade is None or shade > 225:  # a box of one colour is a chart's key
                yield "☒" if shade is None else "☐", box


def filled_in(lines: Sequence[Line], fields: Sequence[Field]) -> list[Line]:
    """`lines`, with each field on the baseline of its label, and next to it in order."""
    shown = list(lines)
    for text, box in fields:
        # The page may draw the same box or value under the field.
        same = {text, "☐", *_TICKS}
        shown = [line for line in shown if not (line.text in same and box.holds(*_middle(line)))]
        level = [line for line in lines if box.top < line.baseline < box.bottom + 0.5 * line.size]
        middle = (box.top + box.bottom) / 2
        label = min(
            level or lines,
            key=lambda line: 3 * abs(line.baseline - middle) + abs(line.left - box.left),
            default=Line("", 0, 0, 0, 10, 0),
        )
        baseline = label.baseline if level else min(box.top + label.size, box.bottom)
        right = min(box.right, box.left + 0.6 * label.size * len(text))
        shown.append(Line(text, box.left, right, baseline, label.size, label.order + 0.5))
    return shown
