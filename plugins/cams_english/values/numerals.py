"""Reads numbers written in digits or words."""

import re
import unicodedata
from collections.abc import Iterable


def any_of(phrases: Iterable[str]) -> str:
    """A pattern for any of the phrases, the longest first, with any spacing inside them."""
    ordered = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    return "(?:" + "|".join(re.escape(p).replace(r"\ ", r"[\s-]{1,3}") for p in ordered) + ")"


def _numbered(names: str, first: int = 0, step: int = 1) -> dict[str, int]:
    return {name: first + step * index for index, name in enumerate(names.split())}


_ONES = _numbered("one two three four five six seven eight nine", 1)
_TEENS = _numbered(
    "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen", 10
)
_TENS = _numbered("twenty thirty forty fifty sixty seventy eighty ninety", 20, 10)
_SMALL = {"zero": 0, **_ONES, **_TEENS, **_TENS}
_FIRSTS = _numbered("first second third fourth fifth sixth seventh eighth ninth", 1)
_ORDINALS = {
    **_FIRSTS,
    **{f"{name}th".replace("twelveth", "twelfth"): n for name, n in _TEENS.items()},
    **{f"{name[:-1]}ieth": n for name, n in _TENS.items()},
}
_PARTS = {"half": 2, "quarter": 4, **{k: n for k, n in _ORDINALS.items() if 3 <= n <= 10}}
_SCALES = {"dozen": 12, "hundred": 1e2, "thousand": 1e3, "lakh": 1e5, "million": 1e6}
_SCALES |= {"crore": 1e7, "billion": 1e9, "trillion": 1e12}
_SCALES |= {"mn": 1e6, "mln": 1e6, "bn": 1e9, "bln": 1e9, "tn": 1e12}
MONEY_SCALES = {"k": 1e3, "m": 1e6, "mm": 1e6, "b": 1e9, "t": 1e12}

_DIGITS = r"(?:\d{1,3}(?:[,\u202f\u2009]\d{3}){1,6}(?!\d)|\d{1,18})(?:\.\d{1,12})?|\.\d{1,12}"
_BELOW_100 = rf"(?:{any_of(_TENS)}(?:[\s-]{any_of(_ONES)})?|{any_of(['zero', *_ONES, *_TEENS])})\b"
_SCALE = rf"(?:[\s-]{{0,2}}{any_of(_SCALES)}\b)"
_WORDS = (
    rf"(?:{_BELOW_100}(?:\sand\sa\shalf)?|(?:half[\s-]|a\squarter\sof\s)?(?:a|half)(?={_SCALE}))"
    rf"(?:{_SCALE}{{1,2}}(?:(?<=[dn])(?<!dozen)\s(?:and\s)?{_BELOW_100}(?![-]))?){{0,3}}"
)
NUMBER = rf"(?:(?:{_DIGITS})(?:\s?[½¼¾]|\s1/2\b)?{_SCALE}{{0,2}}|{_WORDS})"
ORDINAL = rf"(?:\d{{1,4}}(?:st|nd|rd|th)|{any_of(_TENS)}-{any_of(_FIRSTS)}|{any_of(_ORDINALS)})"
_WHOLE = (
    rf"(?:(?:[125]0|100|[2-9])(?![.,]?\d)|(?:{any_of(_ONES)}|ten)\b)"
    r"(?!\s(?:year|month|week|day|hour|minute))"
)
FRACTION = (
    rf"(?:(?:a|{any_of(_ONES)})[\s-]{any_of(_PARTS)}s?(?=\sof\b(?!\san?\s(?:[mb]illion|hour|century|mile))|\s*[.,;]|\s*$)"
    rf"|(?:[1-9]|{any_of(_ONES)})[\s-](?:in|out\sof)[\s-](?:every\s)?{_WHOLE}"
    rf"|(?:one[\s-]third|two[\s-]thirds|three[\s-]quarters)"
    rf"|(?<!first\s)(?<!second\s)(?<!\sa\s)(?<!the\s)half(?=\s(?:of|the|its|their)\b|\s*[.,;]))"
)


def read_number(text: str) -> tuple[float, float]:
    """The amount of a match of `NUMBER`, and the place value of its last written digit."""
    total, current, step = 0.0, 0.0, 1.0
    spelled = text.casefold().replace("1/2", "½").replace("and a half", "½").replace("quarter", "¼")
    for part in re.findall(rf"{_DIGITS}|[½¼¾]|[a-z]+", spelled):
        if part in _SCALES:
            current, step = (current or 1) * _SCALES[part], step * _SCALES[part]
            if _SCALES[part] >= 1000:
                total, current = total + current, 0.0
        elif part in _SMALL:
            current, step = current + _SMALL[part], 1.0
        elif part in ("½", "¼", "¾", "half"):
            current, step = current + (0.5 if part == "half" else unicodedata.numeric(part)), 0.25
        elif not part.isalpha():
            current = float(re.sub(r"[^\d.]", "", part))
            step = 10.0 ** -len(part.partition(".")[2])
    return total + current, 1.0 if "dozen" in spelled else step


def read_ordinal(text: str) -> int:
    """The position that a match of `ORDINAL` names."""
    if text[0].isdecimal():
        return int(text[:-2])
    return sum(_ORDINALS.get(part) or _TENS.get(part, 0) for part in text.casefold().split("-"))


def read_fraction(text: str) -> float:
    """The share that a match of `FRACTION` names."""
    parts = re.split(r"[\s-]", text.casefold())
    if "in" in parts or "out" in parts:
        whole = " ".join(parts[2:])
        return read_number(parts[0])[0] / (read_number(whole)[0] or 1)
    return _ONES.get(parts[0], 1) / _PARTS.get(parts[-1].removesuffix("s"), 1)
