"""What must match exactly, whatever a model says: quotations, figures, dates and names."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations
from math import isclose

from attrs import frozen

from cams_core.language.agreement import comparable, compatible
from cams_core.language.rules import find_values, is_common_word, terms
from cams_core.language.texts import missing_values
from cams_core.language.values import FIGURES, NAMES, TIMES, Value
from cams_core.text.tokens import words

_QUOTATION = re.compile(
    r'["“„«]([^"“”«»]+)["”“»]|(?<!\w)[‘\'](?=\w)((?:[^‘’\']|(?<=\w)[’\'](?=\w))+)[’\'](?!\w)'
)
_LEFT_OUT = re.compile(r"\w*\[[^\]]*\]\w*|…|\.\s?\.\s?\.")
_MOST_LEFT_OUT = 600
"""The characters that an ellipsis may stand for."""
_COUNTABLE = 20


@frozen
class Mismatch:
    """A range of the statement."""

    start: int
    end: int
    reason: str
    contradicts: bool = False


def wording(text: str) -> str:
    """The words alone, so that typography, case and line breaks make no difference."""
    return f" {' '.join(words(re.sub(r'[-‐‑]', ' ', text)))} "


def quotations(text: str) -> list[tuple[int, int]]:
    found = _QUOTATION.finditer(text)
    return [m.span(m.lastindex or 0) for m in found if words(m[m.lastindex or 0])]


def is_quoted_in(quotation: str, source: str) -> bool:
    """`source` is a `wording`. What the quotation keeps must follow in the same order."""
    kept = [wording(piece).strip() for piece in _LEFT_OUT.split(quotation) if words(piece)]
    gap = rf" (?:.{{0,{_MOST_LEFT_OUT}}}? )?"
    return not kept or re.search(f" {gap.join(map(re.escape, kept))} ", source) is not None


def _follows(value: Value, known: Sequence[Value]) -> bool:
    """Whether it is a sum, a difference or a share of two known figures."""
    figures = [other for other in known if other.kind in FIGURES]
    for a, b in permutations(figures[:40], 2):
        if comparable(a, b) and a.amount >= b.amount > 0:
            results = [a.amount + b.amount, a.amount - b.amount]
            shares = [100 * b.amount / a.amount, 100 - 100 * b.amount / a.amount]
            if comparable(value, a) and any(isclose(value.amount, r) for r in results):
                return True
            if value.kind == "percent" and any(value.low <= s <= value.high for s in shares):
                return True
    return False


def _is_left_to_the_judge(value: Value, known: Sequence[Value]) -> bool:
    """A number in words may count what the source lists, and a heading may give a cell's unit."""
    if any(comparable(value, other) for other in known) and value.amount > 2:
        return False
    digits = re.findall(r"\d[\d.,]*\d|\d", value.text)
    bare = {other.text for other in known if other.kind == "count"}
    return bare.issuperset(digits) and (bool(digits) or value.amount / value.scale <= _COUNTABLE)


def _is_dated_elsewhere(value: Value, known: Sequence[Value], vocabulary: frozenset[str]) -> bool:
    """The evidence gives a part of the date, and its document the rest, such as the year."""
    partly = value.kind == "date" and any(compatible(value, other) for other in known)
    return partly and terms(value.text) <= vocabulary


def value_mismatches(
    statement: str, premise: str, vocabulary: frozenset[str]
) -> Iterator[Mismatch]:
    """Figures and dates that the premise neither gives nor implies."""
    known = find_values(premise)
    missing = missing_values(statement, premise)
    for value in find_values(statement):
        if value.kind in FIGURES and (
            _follows(value, known) or _is_left_to_the_judge(value, known)
        ):
            continue
        written = value.kind in TIMES and wording(value.text) in wording(premise)
        if value in missing and not (written or _is_dated_elsewhere(value, known, vocabulary)):
            yield Mismatch(value.start, value.end, f'the evidence does not give "{value.text}"')
        elif value.kind in FIGURES and value.change:
            same = [k for k in known if comparable(k, value) and isclose(k.amount, value.amount)]
            if same and all(other.change is False for other in same):
                reason = f'the evidence gives "{value.text}" as a level, not as a change'
                yield Mismatch(value.start, value.end, reason, contradicts=True)


def name_mismatches(statement: str, premise: str, vocabulary: frozenset[str]) -> Iterator[Mismatch]:
    """Names of which the cited documents, whose terms are `vocabulary`, have no word."""
    for name in missing_values(statement, premise, NAMES):
        ordinary = all(map(is_common_word, name.text.split()))
        if name.start and not ordinary and not terms(name.text) & vocabulary:
            yield Mismatch(name.start, name.end, f'no cited source names "{name.text}"')
