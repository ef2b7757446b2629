"""Whether a sentence can be understood without the one before it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, takewhile

from cams_english.tagging import ABBREVIATED_TITLES, FINITE, NOUNS, Word, tagged, wordset
from cams_english.terms import terms

_DANGLING = re.compile(
    r"\W*(?:he|she|they|his|her|their|its|but|and|however|this|that|these|those|such|so"
    r"|instead|(?:until |since |by )?then|therefore|also|both|another|others|the others?|the latter"
    r"|well(?=,)|(?:\w+ )?of (?:these|those|them|it)"
    r"|it(?!(?:'s|’s| is| was) .{0,40}\b(?:that|to|whether|if|how|why)\b))\b(?!-)",
    re.IGNORECASE,
)
_FRONTED = re.compile(
    r"(?:In|On|At|By|Now|Later|Last|Earlier)(?: [\w.]+){0,3}, (?:s?he|they|it(?! is| was)|his|her) "
)
_QUOTED_POINTER = re.compile(r": [\"“](?:s?he|they|that|those|these|but|and|so)\b", re.IGNORECASE)
_QUOTED = re.compile(r"[\"“][^\"“”]*[\"”]")
_UNNAMED_SPEAKER = re.compile(r"\b(?:s?he|they) (?:said|says?|added|wrote)(?:\W*$|, [a-z])")
_PERSONAL = re.compile(r"(?:^(?:I|We|My|Our|Your?)|\b(?:I|we|my|our|me|your?))\b(?![.-]\w)")
_NUMERAL = re.compile(
    r"\b(?:war|phase|stage|type|class|grade|level|tier|title|schedule|article|annex|part|chapter"
    r"|section|division|count|factor|troponin) (?-i:I)\b",
    re.IGNORECASE,
)

_POINTERS = (
    r"\b(?:such an?|the same (?:thing|way|goes|is|was)|the (?:former|latter)(?= is| was|\W*$))\b",
    r"\b(?:these|those) (?!who|with|of|in|under|over|aged|days|that)[a-z]",
    r"\b(?:for|of|to|in|on|at|by|with|after) that (?:[a-z]+ of\b|[a-z]+\W*$)",
    r"^\w+ing (?:that|this) \w+,",
    r"\bthat (?:day|night|morning|evening|year|time)\b|^\w+, (?:that|this|the same) ",
    r"\b(?:too|as well|either|there|then|later|do so|did so)\W*$|\bthen that\b",
    r"^(?:Right away|Soon|Later|Afterwards?|Again|Even so|Similarly|Likewise|Worse|Or|Nor|Thus)\b",
    r"^According to [^,]{1,40}, (?:they|it(?! is| was))\b",
    r"^(?:By|In) (?:comparison|contrast)\b|^Still other|\b(?:says?|said) this (?:is|was)\b",
)
_POINTER = re.compile("|".join(_POINTERS), re.IGNORECASE)
_EMPTY_IT = re.compile(r"\bit\b.{0,50}\b(?:that|to|whether|if|how|why|what)\b", re.IGNORECASE)
_OPENING_IT = re.compile(r"(?:(?:When|After|Before|By|In|On) [^,]{1,30}, )?([Ii]t) ")
_IN_A_PHRASE = NOUNS | wordset("JJ JJS CD")
AT_HAND = wordset(
    "week weekend month year season morning afternoon evening summer winter spring fall time "
    "order court notice agreement policy letter report medicine product country appeal ruling "
    "study trial"
)
"""After "this", these name the present time or the document itself."""
_OPENING_WORDS = 10
"""A pointer that comes later has mostly found its object within the sentence."""
_SELF = re.compile(rf"^This(?= (?:{'|'.join(sorted(AT_HAND))})\b)")
_ALWAYS_KNOWN = wordset("world nation country government public internet economy weather")
_SPEECH = wordset("said says added adds wrote told noted explained")
_HONORIFICS = wordset("mr mr. mrs mrs. ms ms.")


def dangles(text: str) -> bool:
    """Whether it opens with a pronoun or a connective that points back."""
    return bool(_DANGLING.match(text) or _FRONTED.match(text))


def opening_it(text: str) -> tuple[int, int] | None:
    """The range of an "it" that is the subject and stands for something, unlike "it seems that"."""
    found = _OPENING_IT.match(text)
    return found.span(1) if found and not _EMPTY_IT.search(text, found.start(1)) else None


def speaks_personally(text: str) -> bool:
    """Whether it says "I", "we" or "you" outside quotation marks."""
    return _PERSONAL.search(_NUMERAL.sub(" ", _QUOTED.sub(" ", text))) is not None


def stands_alone(text: str) -> bool:
    """False for a dangling opener, a question, a quotation with no speaker, or "I" and "you"."""
    outside = _QUOTED.sub(" ", text)
    unspoken = not any(char.isalnum() for char in outside) or _UNNAMED_SPEAKER.search(outside)
    points_back = dangles(text) or _QUOTED_POINTER.search(text)
    return not (points_back or unspoken or outside.endswith("?") or speaks_personally(text))


def points_back(text: str) -> bool:
    """Whether words past its opening refer to an earlier sentence: "such a plea", "that night"."""
    outside = _QUOTED.sub(" X ", text)
    before_any_noun = {w.key for w in takewhile(lambda w: w.tag not in NOUNS, tagged(outside))}
    unnamed = not before_any_noun.isdisjoint(("he", "she", "they", "him", "them")) or (
        "it" in before_any_noun and not _EMPTY_IT.search(outside)
    )
    return unnamed or bool(opening_it(outside)) or _POINTER.search(outside) is not None


def _definite_subject(words: Sequence[Word]) -> str:
    """The noun of "The letter says". Nothing if a name or a phrase tells which one is meant."""
    if not words or words[0].key != "the":
        return ""
    phrase = list(takewhile(lambda word: word.tag in _IN_A_PHRASE, words[1:]))
    after = words[len(phrase) + 1 :][:1]
    if not phrase or not after or any(word.tag == "NNP" for word in phrase):
        return ""
    is_bare = after[0].tag in FINITE | {"POS", "RB", "DASH"}
    return phrase[-1].text if is_bare and phrase[-1].key not in _ALWAYS_KNOWN else ""


def _pointed_at(words: Sequence[Word]) -> list[str]:
    """The nouns of "this ability" and "in that regard"."""
    return [
        noun.text
        for before, pointer, noun in zip(words, words[1:], words[2:], strict=False)
        if pointer.key == "this" or (pointer.key == "that" and before.tag in ("IN", "TO"))
        if pointer.free and noun.tag == "NN" and noun.key not in AT_HAND
    ]


def _bare_speaker(words: Sequence[Word]) -> str:
    """The last name of a speaker who is given no title or description."""
    unquoted = [word for word in words if not word.quoted]
    outside = [word for word in unquoted if word.is_word and word.key not in _HONORIFICS]
    if outside and outside[0].key in _SPEECH:
        name, ends = outside[1:], True
    else:
        name = list(takewhile(lambda word: word.tag == "NNP", outside))
        ends = bool(name) and any(a is name[-1] and b.key in _SPEECH for a, b in pairwise(unquoted))
    is_bare = 0 < len(name) <= 2 and all(word.tag == "NNP" for word in name)
    return name[-1].text if ends and is_bare and name[0].text[:-1] not in ABBREVIATED_TITLES else ""


@lru_cache(maxsize=2**12)
def presupposed(text: str) -> frozenset[str]:
    """The terms that a reader should have met before: "the letter", "this plan", a speaker."""
    words = tagged(text)
    return terms(" ".join([_definite_subject(words), _bare_speaker(words), *_pointed_at(words)]))


def leans(text: str) -> bool:
    """Whether it cannot be understood without the sentence before it."""
    text = _SELF.sub("The", text)
    if speaks_personally(text):
        return dangles(text)
    opening = text.split()
    if len(opening) > _OPENING_WORDS and not any(mark in text for mark in '"“'):
        opening[_OPENING_WORDS:] = ["that"]  # as in "it is likely that"
    return (not stands_alone(text) and not text.endswith("?")) or points_back(" ".join(opening))


def needs_previous(text: str) -> bool:
    return dangles(text) or points_back(text)
