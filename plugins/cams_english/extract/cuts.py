"""Cuts a sentence only between whole clauses of which neither limits the other."""

import re

from cams_english.extract.phrases import CONDITIONS, SUBORDINATORS, Words, has, is_mark, shape_of
from cams_english.openers import points_back, stands_alone
from cams_english.speech import REPORTING
from cams_english.tagging import FINITE, tagged
from cams_english.terms import term

Cut = tuple[str, int, int]
"""The words that open the sentence, if the piece must repeat them, and the piece's range."""

_SHORTEST = 4
_CONCESSION = re.compile(r"(?:Although|Though|Even though) ")


def _is_outright(words: Words) -> bool:
    """Whether all of it is stated under no condition and in the writer's own name."""
    return not has(words, CONDITIONS) and not any(
        word.quoted or word.tag in (":", "?") or term(word.text) in REPORTING for word in words
    )


def _is_clause(text: str, words: Words) -> bool:
    shape = shape_of(words) if len(words) > _SHORTEST else None
    own = text[words[0].start : words[-1].end] if shape else ""
    return bool(shape and not shape.subject and stands_alone(own) and not points_back(own))


def _is_simple(words: Words) -> bool:
    one_verb = sum(word.tag in FINITE for word in words) == 1
    return one_verb and not has(words, SUBORDINATORS) and not any(is_mark(w, ",") for w in words)


def cuts(text: str, above: int, budget: int) -> list[Cut]:
    """A sentence over the `budget` of the whole summary is also cut after an opening phrase."""
    whole, length = [("", 0, len(text))], len(text.split())
    words = tagged(text) if length > above else []
    shape = shape_of(words)
    if shape is None or not _is_outright(words) or (shape.subject and length <= budget):
        return whole
    start = words[shape.subject].start
    if _CONCESSION.match(text):
        return [*whole, ("", start, len(text))]
    for index in range(shape.verb + 2, len(words) - _SHORTEST):
        if is_mark(words[index], ";") or (words[index].key == "and" and words[index].free):
            left = words[shape.subject : index - (words[index - 1].tag == ",")]
            right = words[index + 1 :]
            # A duty or a forecast may hang on the clause beside it.
            modal = any(word.tag == "MD" for word in words)
            if not modal and _is_simple(left) and _is_clause(text, right):
                return [("", 0, left[-1].end), (text[:start], right[0].start, len(text))]
    return whole
