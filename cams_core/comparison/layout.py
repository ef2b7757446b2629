"""Finds the characters of a text that only lay it out: bullets, numbering and rules."""

import re
from collections import defaultdict
from collections.abc import Iterator

from cams_core.data.records import Document
from cams_core.language import ends_item, labels

_BULLETS = r"[ \t]*(?:(?:[-*+•◦▪‣·–]|#{1,6}|>+)[ \t]+)*"
_NUMBER = r"\d{1,3}(?:\.\d{1,3})*|[A-Za-z]|[ivx]{2,6}|[IVX]{2,6}"
_LABEL = rf"(?:(?P<word>[^\W\d]+) |§ ?)?\(?(?P<number>{_NUMBER})(?P<close>[.)]?)"
_OPENING = rf"(?m)^(?P<bullets>{_BULLETS})[*_]*(?=(?P<label>{_LABEL})[*_]*\s+(?P<next>[^|\s])|)"
_RULE = r"(?m)^[ \t|]*[-=_*~:][-=_*~:| \t]{2,}$|[-=_*~]{4,}"
_WIDEST = 140


def _rank(number: str) -> tuple[int, ...]:
    return tuple(map(int, number.split("."))) if number[0].isdigit() else tuple(number.encode())


def _follows(before: re.Match[str], after: re.Match[str]) -> bool:
    """As 4.3, 4.2.1 and 5.1 follow 4.2."""
    old, new = _rank(before["number"]), _rank(after["number"])
    steps = [(*old, 1), *((*old[:depth], part + 1) for depth, part in enumerate(old))]
    return any(new in (step, (*step, 1)) for step in steps)


def _may_be_wrapped(found: re.Match[str]) -> bool:
    """Whether the line above breaks off, and had no room for this label."""
    text, start = found.string, found.start()
    lines = text[max(start - 3 * _WIDEST, 0) : start].splitlines()[-2:] or [""]
    width = max(map(len, [*lines, text[start : start + _WIDEST].splitlines()[0]]))
    above = lines[-1].rstrip()
    is_full = 0.8 * width < len(above) + len(found["label"]) and 0 < len(above) < _WIDEST
    return is_full and not above.endswith(tuple('.:!?"”')) and not ends_item(above)


def _numbering(openings: list[re.Match[str]]) -> Iterator[re.Match[str]]:
    """A figure, an initial or a wrapped reference may start a line too, but not in a sequence."""
    lists = defaultdict(list)
    for found in openings:
        if found["close"] or not (found["next"].islower() or found["label"].isalpha()):
            number = found["number"]
            lists[number[0].isdigit(), number.isupper(), found["close"] == ")"].append(found)
    for listed in lists.values():
        for index, found in enumerate(listed):
            is_initial = re.fullmatch(r"[A-Z]\.", found["label"])
            if (
                (found["close"] and not is_initial and not _may_be_wrapped(found))
                or (index and _follows(listed[index - 1], found))
                or (index + 1 < len(listed) and _follows(found, listed[index + 1]))
            ):
                yield found


def layout_ranges(document: Document) -> Iterator[tuple[int, int]]:
    openings = list(re.finditer(_OPENING, document.text))
    yield from (found.span("bullets") for found in openings)
    numbered = [f for f in openings if not f["word"] or f["word"].lower() in labels("section")]
    yield from (found.span("label") for found in _numbering([f for f in numbered if f["label"]]))
    yield from (found.span() for found in re.finditer(_RULE, document.text))
    for block in document.blocks:
        if block.kind in ("item", "heading"):
            yield block.start, block.start + block.lead
