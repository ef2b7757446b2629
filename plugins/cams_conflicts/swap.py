"""Rewrites a claim so that NLI can judge its slot alone."""

import re

from cams_conflicts.slots import Filler, Slot
from cams_core.language import terms
from cams_core.protocols import Pair

_ATTRIBUTION = re.compile(
    r"^.{0,90}?\b(?:said|says|say|told \w+|confirms?|confirmed|reported|announced|estimates?|"
    r"added|understand|wrote|testified)(?: on \w+day)?(?: that|:|,)? (?!(?:to|in|at|on|by|of) )"
    r"|^According to [^,]{1,60}, "
)
_ASIDE = re.compile(r", (?:who|which|an?|the|\d+)\b[^,]{0,80},| \([^()]{0,80}\)")
_BREAK = re.compile(
    r"[,;:]\s|\s[-–—]+\s|\s(?=(?:when|after|before|because|while|which|who|where|and|but|as|"
    r"in|on|at|for|with|from|during|near|since|by|to|that|against|over|following)\s)"
)
_ENOUGH_WORDS = 3
_AFFIRMED = {
    "no": "some",
    "none": "some",
    "nobody": "somebody",
    "nothing": "something",
    "without": "with",
    "cannot": "can",
    "can't": "can",
    "won't": "will",
    "unable": "able",
    "lack": "have",
    "lacks": "has",
    "lacked": "had",
    "lacking": "having",
    "ruled out": "confirmed",
    "rules out": "confirms",
    "neither": "both",
    "nor": "and",
    "not": "",
    "never": "",
}


def _gist(filler: Filler) -> tuple[str, str]:
    """What a claim says before and after its slot, without attribution, asides and trailing detail.

    Two sources seldom give the same details, and any extra one would defeat entailment.
    """
    text = filler.reading.text
    before, after = _ASIDE.sub("", text[: filler.start]), _ASIDE.sub("", text[filler.end :])
    if (told := _ATTRIBUTION.match(before)) and terms(before[told.end() :] + after):
        before = before[told.end() :]
    for cut in _BREAK.finditer(after):
        if len(terms(f"{before} {after[: cut.start()]}")) >= _ENOUGH_WORDS - (not before):
            return before, after[: cut.start()] + "."
    return before, after


def _affirmed(filler: Filler) -> str:
    assert filler.value
    word = filler.value.text.casefold().replace("’", "'")
    plain = word.removesuffix("n't") if word.endswith("n't") else "went on"
    return (_AFFIRMED.get(word, plain) + filler.text[len(word) :]).strip()


def _sentence(before: str, words: str, after: str) -> str:
    text = f"{before}{words}{after}".strip()
    return text[:1].upper() + text[1:]


def questions(slot: Slot) -> list[Pair]:
    """Each claim as the premise of the other's gist: both as they stand, then both swapped."""
    stated, swapped = [], []
    for ours, theirs in slot.sides:
        premise, (before, after) = ours.reading.text, _gist(theirs)
        words = ours.text
        stated.append((premise, _sentence(before, theirs.text, after)))
        if slot.kind == "negation":
            words = theirs.text if ours.value else _affirmed(theirs)
            if ours.value:
                premise = _sentence(premise[: ours.start], _affirmed(ours), premise[ours.end :])
        swapped.append((premise, _sentence(before, words, after)))
    return stated + swapped


def reconciled(slot: Slot) -> Pair:
    """Both claims whole, with the difference taken out."""
    ours, theirs = slot.a.reading.text, slot.b.reading.text
    if slot.kind == "negation":
        return _sentence(ours[: slot.a.start], _affirmed(slot.a), ours[slot.a.end :]), theirs
    return ours, _sentence(theirs[: slot.b.start], slot.a.text, theirs[slot.b.end :])
