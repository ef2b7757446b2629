"""Finds counts, money, percentages, measures, ages and ordinals, with rounding and bounds."""

import re
from collections.abc import Iterator

from attrs import evolve

from cams_core.language import Bound, Kind, Value
from cams_core.text import words
from cams_english.values.numerals import (
    FRACTION,
    MONEY_SCALES,
    NUMBER,
    ORDINAL,
    any_of,
    read_fraction,
    read_number,
    read_ordinal,
)
from cams_english.values.units import CURRENCIES, CURRENCY_SIGNS, UNITS

_WORDINGS: dict[Bound, str] = {
    "about": "about,around,roughly,approximately,approx.,some,an estimated,estimated,circa,~,≈,"
    "close to,an average of",
    "nearly": "nearly,almost,just under,just short of,just shy of,just below",
    "over": "at least,more than,over,above,upwards of,upward of,in excess of,no fewer than,"
    "a minimum of,no less than,not less than,greater than,just over,"
    "well over,exceeding,exceeded,>,≥",
    "under": "at most,up to,less than,fewer than,under,below,no more than,not more than,"
    "as many as,as much as,as high as,within,capped at,limited to,a maximum of,<,≤",
}
_BOUNDS = {phrase: bound for bound, phrases in _WORDINGS.items() for phrase in phrases.split(",")}
_VAGUE = {"dozens": 24, "scores": 40, "hundreds": 200, "thousands": 2e3, "tens of thousands": 2e4}
_VAGUE |= {"hundreds of thousands": 2e5, "millions": 2e6, "tens of millions": 2e7}
_VAGUE |= {"hundreds of millions": 2e8, "billions": 2e9}

_SIGN = any_of(CURRENCY_SIGNS)
_UNIT = any_of(UNITS)
_SINGLE = r"(?:year|month|week|fortnight|decade|century|hour|mile|day)\b"
_FIGURE = rf"""(?ix)(?<![\w.])(?<!\w[/\#])(?=\S)
(?:(?P<bound>{any_of(_BOUNDS)})\s{{0,2}})?
(?:(?P<fraction>{FRACTION})
 | (?P<vague>{any_of(_VAGUE)})(?=\sof\b|\s(?:were|are|have|more)\b)
 | (?P<ordinal>{ORDINAL})
 | (?:(?P<between>between\s)?(?:(?P<sign>{_SIGN})\s?)?(?P<minus>(?<![^\s(])[-−]|minus\s)??
   (?P<number>{NUMBER})
   (?(sign)(?P<short>{any_of(MONEY_SCALES)}\b)?)
   (?:(?:%?\s?[-–]\s?|%?\s(?:to|or)\s|(?(between)%?\sand\s|(?!))){_SIGN}?(?P<upper>{NUMBER}))?
   | (?P<single>half\san?|a\squarter\sof\san?|an?)(?=\s{_SINGLE}))
   (?P<plus>\+|-plus)?
   (?:[\s-]{{0,2}}(?P<unit>{_UNIT})(?![^\W\d])(?P<half>\sand\sa\shalf)?)?
   (?P<old>[\s-]olds?\b|\sof\sage\b)?
   (?P<more>\sor\smore\b)?
)(?!\w)"""

_NOT_A_COUNT = r"(?i)(?:\b(?:no|the|this|that|which|any|each|every|loved|last|next|a|an|new)\s)one$"
_PRONOUN_AFTER = r"(?i)\s(?:of|another|day|that|who|which|can|could|might|must|would|point)\b|['’]s"
_AGE_BEFORE = r"(?i)\b(?:aged?|ages|age of|turned|turns)\s$"
_APPOSITIVE = (
    r"(?:[A-Z][\w'’.-]+,\s(?:both\s|now\s|then\s)?|\b(?:was|were|is|are)\s(?:just\s|only\s)?)$"
)
_AFTER_AGE = r"\s?[,.;)]|\s(?:when|at the time)\b|$"
_RATE_BEFORE = r"(?i)(?:\d|\b(?:once|twice|times|half))\S{0,9}\s(?:\S{1,15}\s){0,2}$"


def _key(phrase: str) -> str:
    return " ".join(phrase.casefold().replace("-", " ").split())


def _rounding(amount: float, step: float, *, whole: bool) -> float:
    """How far the truth may lie from a figure that is stated with no bound."""
    size = abs(amount)
    place = step
    while size >= 100 * step and size % (place * 10) == 0:
        place *= 10
    # Trailing zeros may or may not be rounding, so they earn only a little room.
    zeros = min(place / 2, 0.04 * size) if place > step else 0.0
    return max(zeros, 0.0 if whole and step == 1 else min(step / 2, 0.2 * size))


def _interval(amount: float, slack: float, bound: Bound) -> tuple[float, float]:
    size = abs(amount)
    loose = max(slack, 0.1 * size, 1.0 if 4 <= size < 10 and not slack else 0.0)
    if bound == "about":
        return amount - loose, amount + loose
    if bound == "nearly":
        return amount - max(loose, 0.15 * size), amount
    # "More than 40" is true of 400, but nobody who knew of 400 would write it.
    if bound == "over":
        return amount, amount + max(size, 3)
    if bound == "under":
        return amount - 0.75 * size, amount
    return amount - slack, amount + slack


def _kind(match: re.Match[str], dimension: str, amount: float) -> Kind:
    if dimension in ("%", "points"):
        return "percent"
    if match["sign"] or dimension in CURRENCIES:
        return "money"
    before = match.string[max(match.start() - 30, 0) : match.start()]
    if match["old"] or re.search(_AGE_BEFORE, before):
        return "age"
    if dimension:
        return "measure"
    after = match.string[match.end() : match.end() + 14]
    bare = match[0].isdecimal() and amount < 110
    if bare and re.search(_APPOSITIVE, before) and re.match(_AFTER_AGE, after):
        # "The toll is 12." has the same shape as "She is 12."
        personal = r",\s(?:\w+\s)?$|(?i:\b(?:he|she|who|they)\s)"
        if re.search(personal, before[-14:]) or after.startswith((" when", " at the")):
            return "age"
    return "count"


def _is_figure(match: re.Match[str]) -> bool:
    before = match.string[max(match.start() - 40, 0) : match.start()]
    if match["single"]:
        # "A day" is mostly a rate or an idiom.
        plain = not match["half"] and not match["bound"] and len(match["single"]) < 3
        rate = re.search(_RATE_BEFORE, before) or _key(match["unit"] or "") == "day"
        return not (plain and rate)
    if match[0].casefold() == "one":
        pronoun = re.match(_PRONOUN_AFTER, match.string[match.end() : match.end() + 10])
        return not pronoun and not re.search(_NOT_A_COUNT, before + match[0])
    # "COVID-19" and "F-16" are names.
    return not re.search(r"[A-Z]\w*-$", before) or not match[0][0].isdecimal()


def _quantity(match: re.Match[str], bound: Bound) -> Value:
    amount, step = read_number(match["number"] or match["single"])
    amount = (amount or bool(match["single"])) + 0.5 * bool(match["half"])
    short = MONEY_SCALES.get((match["short"] or "").casefold(), 1)
    amount, step = amount * short * (-1 if match["minus"] else 1), step * short
    dimension, scale = UNITS.get(_key(match["unit"] or ""), ("", 1.0))
    if match["sign"]:
        dimension, scale = CURRENCY_SIGNS.get(match["sign"].casefold(), "$"), 1.0
    elif re.search(r"(?i)illion pounds$", match[0]) and not match.string.startswith(
        " of", match.end()
    ):
        dimension, scale = "£", 1.0
    kind = _kind(match, dimension, amount)
    if kind == "age":
        dimension, scale = "", scale / UNITS["year"][1] if dimension == "duration" else 1.0
    if match["plus"] or match["more"]:
        bound = "over"
    slack = _rounding(amount, step / 4 if match["half"] else step, whole=kind in ("count", "age"))
    low, high = _interval(amount, slack, bound)
    if match["upper"]:
        upper, upper_step = read_number(match["upper"])
        if upper_step >= 1000 > amount:  # "3 to 5 million"
            amount *= 1000 ** ((len(str(int(upper))) - 1) // 3)
        bound, low, high = "range", min(amount, upper), max(amount, upper)
    zero = 32 if dimension == "temperature" and scale != 1 else 0
    amount, low, high = ((x - zero) * scale for x in (amount, low, high))
    return Value(kind, *match.span(), match[0], amount, low, high, bound, dimension, scale)


def _figure(match: re.Match[str]) -> Value:
    bound = _BOUNDS.get(_key(match["bound"] or ""), "exact")
    place = (*match.span(), match[0])
    if match["ordinal"]:
        position = read_ordinal(match["ordinal"])
        place = (*match.span("ordinal"), match["ordinal"])
        return Value("ordinal", *place, position, position, position)
    if match["fraction"]:
        share = 100 * read_fraction(match["fraction"])
        return Value(
            "percent", *place, share, *_interval(share, min(3, share / 7), bound), bound, "%"
        )
    if match["vague"]:
        least = _VAGUE.get(_key(match["vague"]), 1)
        return Value("count", *place, least, least * 0.75, least * 10, "range")
    return _quantity(match, bound)


def _found(text: str) -> Iterator[Value]:
    position = 0
    pattern = re.compile(_FIGURE)
    while match := pattern.search(text, position):
        position = match.end()
        if match["upper"] and _is_change(match):
            # "From 5 to 8" holds two figures, and so does the score "3-1".
            first = pattern.match(text, match.start(), _first_end(match))
            unit = match["unit"] and f"{match['number']} {match['unit']}"
            yield from _start_of_change(first, pattern.match(unit) if unit else None)
            position = _first_end(match)
        elif _is_figure(match):
            yield _figure(match)


def figures(text: str) -> Iterator[Value]:
    for value in _found(text):
        before = "".join(words(text[max(value.start - 8, 0) : value.start])[-1:])
        yield evolve(value, change=before == "by") if before in ("by", "to", "from") else value


def _first_end(match: re.Match[str]) -> int:
    end = max(match.end("number"), match.end("short"))
    return end + match.string.startswith("%", end)


def _is_change(match: re.Match[str]) -> bool:
    before = match.string[max(match.start() - 20, 0) : match.start()].casefold()
    if before.endswith("from ") and not re.search(r"\b(?:rang\w+|var\w+|anywhere) from $", before):
        return True
    if re.search(r"\b(?:by|rose|fell|up|down|grew|climbed|dropped|gained) $", before):
        return " to " in match[0]
    (lower, _), (upper, upper_step) = read_number(match["number"]), read_number(match["upper"])
    return upper <= lower or (upper > 10 * lower and upper_step < 1000)


def _start_of_change(
    first: re.Match[str] | None, with_unit: re.Match[str] | None
) -> Iterator[Value]:
    """The first figure of "5 to 8 percent", which borrows the unit of the second."""
    if first:
        value = _figure(with_unit if with_unit and not first["sign"] else first)
        yield evolve(value, start=first.start(), end=first.end(), text=first[0])
