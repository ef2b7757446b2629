"""Says how two values relate."""

from functools import lru_cache
from math import isclose

from rapidfuzz.distance import OSA

from cams_core.language.values import FIGURES, Value


def comparable(a: Value, b: Value) -> bool:
    """Whether both could fill one slot: two lengths, two sums in one currency, two names."""
    if {a.kind, b.kind} == {"age", "count"}:
        return True
    if a.kind != b.kind:
        return False
    if a.kind == "date":
        return any(x and y for x, y in zip(a.date, b.date, strict=True))
    return a.unit == b.unit or (a.kind == "time" and not (a.unit and b.unit))


def _within(amount: float, value: Value) -> bool:
    margin = 1e-9 * abs(amount)
    return value.low - margin <= amount <= value.high + margin


@lru_cache(maxsize=2**14)
def _same_word(a: str, b: str) -> bool:
    shorter, longer = sorted((a, b), key=len)
    derived = len(shorter) >= 4 and longer.startswith(shorter[:-1] if shorter[5:] else shorter)
    return a == b or derived or (len(shorter) >= 6 and OSA.distance(a, b, score_cutoff=1) <= 1)


def _abbreviates(short: Value, long: Value) -> bool:
    return len(long.words) > 1 and "".join(word[0] for word in long.words) in short.words


def _name_within(a: Value, b: Value) -> bool:
    return all(any(_same_word(x, y) for y in b.words) for x in a.words) or _abbreviates(a, b)


def _same_time(a: Value, b: Value) -> bool:
    cycle = min(a.scale, b.scale)
    apart = abs(a.amount - b.amount) % cycle
    return min(apart, cycle - apart) <= max(a.high - a.amount, b.high - b.amount)


def _has_two_ends(value: Value) -> bool:
    """As "200 to 400" has. "Hundreds" is a range too, whose ends are only our guess."""
    return value.bound == "range" and value.amount in (value.low, value.high)


def _figures_agree(a: Value, b: Value) -> bool:
    if a.bound == b.bound and a.bound in ("over", "under"):
        # Two floors or two caps are rival reports, unless one is the other rounded.
        tolerance = 0.2 if _is_round(a) or _is_round(b) else 0.02
        cut_short = a.bound == "over" and (_is_cut_from(a, b) or _is_cut_from(b, a))
        return cut_short or isclose(a.amount, b.amount, rel_tol=tolerance)
    if _has_two_ends(a) and _has_two_ends(b):
        # Two ranges that overlap are still rival reports, unless their ends are near.
        return all(isclose(*ends, rel_tol=0.15) for ends in ((a.low, b.low), (a.high, b.high)))
    if a.scale != b.scale or "range" in (a.bound, b.bound):
        # Each side was rounded in its own unit.
        return max(a.low, b.low) <= min(a.high, b.high) or isclose(a.amount, b.amount, rel_tol=0.02)
    return _within(a.amount, b) or _within(b.amount, a)


def _is_round(value: Value) -> bool:
    written = value.amount / value.scale
    return written >= 10 and isclose(written, float(f"{written:.1g}"))


def _is_cut_from(short: Value, full: Value) -> bool:
    """Whether only the first digit was kept: "over 1,000" for 1,400."""
    step = 10 ** (len(f"{short.amount:.0f}") - 1)
    return short.amount >= 100 and full.amount // step * step == short.amount


def compatible(a: Value, b: Value) -> bool:
    """Whether both could report the same thing, given rounding, bounds and units. Symmetric.

    Values that are not `comparable` are not compatible either.
    """
    if not comparable(a, b):
        return False
    if a.kind in FIGURES:
        return _figures_agree(a, b)
    if a.kind == "date":
        return all(x == y for x, y in zip(a.date, b.date, strict=True) if x and y)
    if a.kind == "name":
        return _name_within(a, b) or _name_within(b, a)
    return _same_time(a, b) if a.kind == "time" else a.amount == b.amount


def supports(evidence: Value, stated: Value) -> bool:
    """Whether `stated` says no more than `evidence`.

    "$4.9 million" supports "nearly $5 million", but not the other way round.
    """
    if not compatible(evidence, stated):
        return False
    if stated.kind == "date":
        return all(known for known, part in zip(evidence.date, stated.date, strict=True) if part)
    if stated.kind == "name":
        return _name_within(stated, evidence) or _abbreviates(evidence, stated)
    if stated.kind not in FIGURES:
        return True
    if {evidence.bound, stated.bound} in ({"over", "under"}, {"over", "nearly"}):
        return False
    if evidence.bound == "range":
        ends = (evidence.low, evidence.high)
        if stated.bound == "range":
            return all(_within(end, stated) for end in ends)
        return any(isclose(end, stated.amount) for end in ends)
    converted = evidence.scale != stated.scale and evidence.bound in ("exact", "about")
    return converted or _within(evidence.amount, stated)
