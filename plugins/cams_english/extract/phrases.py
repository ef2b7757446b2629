"""Finds the subject and the verb of a clause."""

from collections.abc import Sequence
from itertools import pairwise

from attrs import frozen

from cams_english.tagging import FINITE, NOUNS, SUBJECT_PRONOUNS, Word, wordset

Words = list[Word]

DAYS = wordset("monday tuesday wednesday thursday friday saturday sunday yesterday today")
SPANS_OF_TIME = wordset("second minute moment hour day week month year decade")
CONDITIONS = wordset("if unless whether provided providing until except suppose assuming lest")
SUBORDINATORS = CONDITIONS | wordset(
    "that who whom whose which what when where why how because while although though whereas"
)
_NOUN_STARTS = NOUNS | wordset("DT PRP$ CD JJ JJR JJS EX PDT")
_FRONT_TAGS = wordset("IN RB RBR VBG VBN TO WRB")


@frozen
class Shape:
    """A clause is `front`, subject, insert, verb: "In May, | Ann Lee | , a nurse, | left"."""

    subject: int
    insert: int
    predicate: int
    """Where the adverbs before the verb start."""
    verb: int


def is_mark(word: Word, *tags: str) -> bool:
    return word.free and word.tag in tags


def has(words: Sequence[Word], keys: frozenset[str]) -> bool:
    return any(word.key in keys for word in words)


def starts_noun_phrase(word: Word) -> bool:
    return word.tag in _NOUN_STARTS or word.key in SUBJECT_PRONOUNS


def _subject_start(words: Words) -> int | None:
    first = words[0]
    timed = first.key in DAYS or first.key in ("last", "next", "earlier")
    timed = timed or [word.key for word in words[:2]] == ["one", "day"]
    if not (first.tag in _FRONT_TAGS or timed) or first.key == "that":
        return 0 if starts_noun_phrase(first) or first.key == "that" else None
    subordinate = first.key in SUBORDINATORS or first.key in ("after", "before", "as", "since")
    for index, word in enumerate(words[:-2]):
        if is_mark(word, ",") and starts_noun_phrase(words[index + 1]):
            if words[index + 2].tag != "," or words[index - 1].tag not in ("NNP", "CD"):
                return index + 1
        elif word.tag in FINITE and word.free and not subordinate:
            return 0
    return None


def _closes_insert(words: Words, index: int) -> bool:
    """Whether this is the verb of "The goal, prosecutors say, was"."""
    return any(is_mark(a, ",") and b.tag in FINITE for a, b in pairwise(words[index : index + 5]))


def shape_of(words: Words) -> Shape | None:
    """The main clause's parts, or `None` if the words do not clearly make a clause."""
    subject = _subject_start(words) if words else None
    if subject is None:
        return None
    comma, relatives = None, 0
    for index in range(subject + 1, len(words)):
        word = words[index]
        if not word.free:
            continue
        if word.tag in (";", ":"):
            return None
        if word.tag in (",", "DASH"):
            comma = comma or index
        elif word.key in ("after", "before") and words[index - 1].key.rstrip("s") in SPANS_OF_TIME:
            return None
        elif word.key in SUBORDINATORS or word.key in SUBJECT_PRONOUNS:
            relatives += words[index - 1].key not in SUBORDINATORS and index > subject + 2
            relatives += not relatives and word.key in SUBORDINATORS
        elif word.tag in FINITE:
            predicate = index
            while predicate - 1 > subject and words[predicate - 1].tag == "RB":
                predicate -= 1
            before = words[predicate - 1]
            if comma and before.tag in (",", "DASH"):
                return Shape(subject, comma, predicate, index) if comma < predicate - 1 else None
            if relatives or (comma and _closes_insert(words, index)):
                relatives = max(relatives - 1, 0)
            elif before.tag != "CC" and not (comma and has(words[comma:index], SUBORDINATORS)):
                return Shape(subject, predicate, predicate, index)
    return None
