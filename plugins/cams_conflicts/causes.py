"""Finds the words that a claim gives as a cause."""

import re

_HARMED = (
    "caused|sparked|triggered|started|ignited|driven|killed|poisoned|sickened|damaged|destroyed|"
    r"disrupted|delayed|hurt|hit|contaminated|prompted|(?:brought|set|knocked|wiped|held) \w+"
)
_FOLLOWS = re.compile(
    r"(?i)\b(?:because(?: of)?|due to(?! be\b)|owing to|on account of|as a result of|the result of|"
    rf"(?:result(?:ed|s|ing)|stem(?:med|s)|arose|came|died) from|died of|(?:{_HARMED}) by|"
    r"blame[ds]?(?: \w+){0,3} on|blame[ds]?|(?:attribut|trac|link)e?[ds](?: \w+){0,3} to|down to|"
    r"(?:cause|reason)(?: (?:of|for)(?: \w+){1,3})? (?:was|is|as))\s+"
    r"(?P<cause>[^,;.:]{2,60}?)(?=[,;.:]|$|\s(?:on|in|at|and|which|that|when|while|near|during)\s)"
)
_LEADS = re.compile(
    r"(?i)(?:^|\bthat\s|\bsaid\s|,\s)(?P<cause>(?:(?!\bthat\s|\bsaid\s)[^,;.:]){2,60}?)\s"
    r"(?:ha[ds]\s)?(?<!was\s)(?<!were\s)(?<!been\s)"
    r"(?:caused|sparked|triggered|ignited|forced|set off|led to|resulted in|as the cause|"
    r"(?:brought|knocked|sent|threw|thrown)(?: \w+){0,3} (?:down|off|out|into|through|over)|"
    r"(?:was|were|is) (?:to blame|the cause|responsible for))\b"
)


def cause_in(text: str) -> tuple[int, int] | None:
    match = _FOLLOWS.search(text) or _LEADS.search(text)
    return match.span("cause") if match else None
