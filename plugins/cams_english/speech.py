"""Whether a sentence states a plain fact, or what is said, planned or true under a condition."""

import re

from cams_core import Passage
from cams_core.language import TIMES, share
from cams_core.text import words
from cams_english.tagging import tagged
from cams_english.values import find_values
from cams_english.vocabulary import REPORTING, terms, wordset

_POSITIONS = wordset(
    "dissent dissenting minority submissions argument arguments allegations contentions"
)
_PROSPECTS = wordset("forecast forecasts projection projections scenario scenarios targets")
CONDITION = re.compile(
    r"(?:(?<!even )(?<!as )\bif|\bunless|\bprovided that|\bproviding that|\bon condition"
    r"|\bin the event|\b[as][so] long as|\bsubject to|\bonly (?:when|where|after|once)"
    r"|^[\W\d]*(?:should(?! not)|were(?=[^,]* to )))\b([^,;]*)",
    re.IGNORECASE,
)
_ASKS = re.compile(r"\b(?:ask|know|see|wonder|clear|sure|say|check|determin)\w*(?: \w+)? $")
_CAUSE = re.compile(
    r"\b(?:because|caus(?:e[ds]?|ing)|blam(?:e[ds]?|ing)|(?:trigger|spark|prompt)ed|set off"
    r"|(?:due|owing|led|down|attribut\w+|traced) to(?! be\b)|(?:result|stem)\w* (?:of|from|in)"
    r"|\w+ed by (?!the\b)(?-i:[a-z]))",
    re.IGNORECASE,
)
_CLAUSES = re.compile(r";|, (?:and|but|while|though|although) ")


def reports(text: str) -> bool:
    return not terms(text).isdisjoint(REPORTING)


def is_modal(text: str) -> bool:
    return any(word.tag == "MD" for word in tagged(text))


def gives_cause(text: str) -> bool:
    return _CAUSE.search(text) is not None


def is_one_sides_word(text: str, passage: Passage) -> bool:
    frames = (frame for frame in passage.above if frame.kind in ("title", "heading", "label"))
    sides = [
        frame.line
        for frame in frames
        if _POSITIONS.intersection(heading := words(frame.line))
        or (_PROSPECTS.intersection(heading) and not is_modal(text))
    ]
    if not sides or reports(text) or re.search(r"\b(?:is|was) that\b", text):
        return False
    named = terms(" ".join(sides)) - terms(
        " ".join(v.text for v in find_values(text) if v.kind in TIMES)
    )
    return terms(text).isdisjoint(named)


def dropped_condition(text: str, source: str) -> str:
    clause = max(_CLAUSES.split(source), key=lambda own: len(terms(own) & terms(text)))
    if CONDITION.search(text) or {"when", "where", "whether", "only"}.intersection(words(text)):
        return ""
    for condition in CONDITION.finditer(clause):
        own = terms(condition[1]) - terms(clause.replace(condition[0], " "))
        if own and share(own, terms(text)) < 0.3 and not _ASKS.search(clause, 0, condition.start()):
            return condition[0].strip(" .0123456789")
    return ""
