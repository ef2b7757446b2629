"""Finds dates, years, weekdays and times of day."""

import re
from collections.abc import Iterator

from cams_core.language import Bound, Value
from cams_english.values.numerals import ORDINAL, any_of, read_ordinal
from cams_english.values.units import UNITS

_MONTHS = (
    "January February March April May June July August September October November December"
).split()
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()
_SHORT_MONTHS = [month[:3] for month in _MONTHS]

_MONTH = rf"(?:{'|'.join(_MONTHS)}|(?:Sept|{'|'.join(_SHORT_MONTHS)})\b\.?)"
_DAY = r"(?:3[01]|[12]\d|0?[1-9])"
_YEAR = r"(?:1[5-9]|20)\d\d"
_END = r"(?!\w|[.,:]\d)"
_DATES = (
    rf"\b(?P<year>{_YEAR})-(?P<month>0\d|1[0-2])-(?P<day>{_DAY}){_END}",
    rf"\b(?P<month>{_DAY})/(?P<day>{_DAY})/(?P<year>{_YEAR}|\d\d){_END}",
    rf"(?<![\w.,:])(?P<day>{_DAY})(?:st|nd|rd|th)?\s(?:of\s)?(?P<month>{_MONTH})"
    rf"(?:,?\s(?P<year>{_YEAR}))?(?!\w)(?!\s{_DAY}\b(?![:.]\d|\s?[ap]\.?m))",
    rf"\b(?P<spelt>(?i:{ORDINAL}))\sof\s(?P<month>{_MONTH})(?:,?\s(?P<year>{_YEAR}))?(?!\w)",
    rf"\b(?P<month>(?i:{_MONTH}))(?<!may)(?<!march)(?<!mar)\s(?:the\s)?(?P<day>{_DAY})"
    rf"(?:st|nd|rd|th)?(?:,?\s(?P<year>{_YEAR}))?{_END}",
    rf"\b(?P<month>{_MONTH}),?\s(?:of\s)?(?P<year>{_YEAR}){_END}",
    # Alone, a month needs a word before it that rules out "Theresa May" and "May I".
    r"(?i:\b(?:in|of|since|until|till|by|last|next|this|from|to|and|through|early|late|mid|for|"
    rf"before|after|during|between))[\s-](?P<date>(?P<month>{'|'.join(_MONTHS)}))\b(?!\s[A-Z])",
    rf"(?<![\w$€£.,])(?P<year>{_YEAR}){_END}(?![\s-]?(?i:{any_of(UNITS)})(?!\w))",
)
_MONTH_CUE = rf"\b(?:{'|'.join(_SHORT_MONTHS).lower()})|\d[-/]\d"
_ANY_CUE = rf"\d|day|noon|midnight|{_MONTH_CUE}"
_COUNTED = r"\s(?:people|men|women|children|[a-z]{3,}s)\b"
_BEFORE_YEAR = (
    r"(?i)\b(?:in|since|until|the|a|its|his|her|their|fiscal|early|late|mid)[\s-]$|['’]s $"
)
_CLOCK = r"""(?ix)(?<![\w.,:$])
(?:(?P<bound>about|around|approximately|roughly|(?:shortly|just|soon)\s(?:after|before))\s)?
(?:(?P<hour>2[0-3]|[01]?\d)(?:[:.](?P<minute>[0-5]\d)(?::\d\d)?)?\s?(?P<half>[ap])(?:\.m\b\.?|m\b)
 | (?P<hour24>2[0-3]|[01]?\d):(?P<minute24>[0-5]\d)(?::\d\d)?\b
 | (?P<named>noon|midday|midnight)\b)
(?:\s\(?(?P<zone>(?-i:[ECMP][SD]?T|GMT|UTC|BST|CES?T)|eastern|pacific|central|local)\b)?"""


def _date(match: re.Match[str]) -> Value:
    parts = match.groupdict()
    named = parts.get("month") or "0"
    short = named[:3].title()
    month = _SHORT_MONTHS.index(short) + 1 if short in _SHORT_MONTHS else 0
    month = int(named) if named.isdecimal() else month
    year, day = int(parts.get("year") or 0), int(parts.get("day") or 0)
    day = read_ordinal(parts["spelt"]) if "spelt" in parts else day
    if month > 12:
        month, day = day, month
    where = "date" if "date" in parts else 0
    year += 2000 if 0 < year < 100 else 0
    return Value("date", *match.span(where), match[where], date=(year, month, day))


def _is_count(match: re.Match[str]) -> bool:
    """Whether four digits count something, as in "employs 2000 people"."""
    before = match.string[max(match.start() - 10, 0) : match.start()]
    counted = re.compile(_COUNTED).match(match.string, match.end())
    verb = counted and counted[0].strip() in ("was", "has")
    return (
        match[0].isdecimal() and bool(counted) and not verb and not re.search(_BEFORE_YEAR, before)
    )


def _clock(match: re.Match[str]) -> Value:
    if match["named"]:
        minutes = 0 if match["named"].casefold() == "midnight" else 720
    elif match["hour"]:
        afternoon = match["half"].casefold() == "p"
        minutes = 60 * (int(match["hour"]) % 12 + 12 * afternoon) + int(match["minute"] or 0)
    else:
        minutes = 60 * int(match["hour24"]) + int(match["minute24"])
    bound: Bound = "about" if match["bound"] else "exact"
    slack = (30 if match["bound"] else 10) if minutes % 30 == 0 else 10 if match["bound"] else 2
    zone = (match["zone"] or "").casefold().replace("utc", "gmt").replace("local", "")[:1]
    # Without a.m. or p.m., "6:30" may be either.
    open_half = bool(match["hour24"]) and 60 <= minutes < 780 and match["hour24"][0] != "0"
    low, high, cycle = minutes - slack, minutes + slack, 720 if open_half else 1440
    return Value("time", *match.span(), match[0], minutes, low, high, bound, zone, cycle)


def times(text: str) -> Iterator[Value]:
    """The fuller forms come first. Later ones may overlap them."""
    if re.search(_ANY_CUE, text.lower()) is None:
        return
    yield from map(_clock, re.finditer(_CLOCK, text))
    # All but the last pattern need a month's name or a date in digits.
    for pattern in _DATES if re.search(_MONTH_CUE, text.lower()) else _DATES[-1:]:
        yield from (_date(match) for match in re.finditer(pattern, text) if not _is_count(match))
    for match in re.finditer(r"\b\w{3,6}(?:day|DAY)\b", text):
        if match[0].title() in _WEEKDAYS:
            day = _WEEKDAYS.index(match[0].title())
            yield Value("weekday", *match.span(), match[0], day, day, day)
