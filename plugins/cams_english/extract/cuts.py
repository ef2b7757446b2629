"""Cuts a sentence only between whole clauses of which neither limits the other."""

import re
from collections.abc import Sequence

from cams_core import Passage
from cams_english.openers import leans, opening_it, stands_alone
from cams_english.speech import CONDITION, reports
from cams_english.tagging import FINITE, IN_A_PHRASE, NOUNS, tagged

_LONGEST_SUBJECT = 6
_FARTHEST = 2
_NO_COMMA = r"(?:[^,()]|\([^()]*\)|,(?! ))++"
_CONCESSION = re.compile(rf"(?:Although|Though|Even though) {_NO_COMMA}, (?={_NO_COMMA}$)")
"""With a second comma outside brackets, it is not plain where the main clause starts."""


def _is_simple(text: str) -> bool:
    """A subject, one verb that is no modal, and nothing that qualifies them from outside."""
    tags = [word.tag for word in tagged(text)]
    opens = len(tags) > 4 and tags[0] in NOUNS | {"DT", "CD"}
    bound = {",", ":", ";", "CC", "MD", "WDT", "WP", "WRB"}.intersection(tags)
    return opens and sum(tag in FINITE for tag in tags) == 1 and not bound and stands_alone(text)


def cuts(text: str, above: int, budget: int) -> list[tuple[int, int]]:
    """Ranges of the text. Over a whole summary's `budget`, "Although A, B" also gives B."""
    whole, length = [(0, len(text))], len(text.split())
    concession = _CONCESSION.match(text)
    joint = concession if concession and length > budget else re.search(", and |; ", text)
    if length <= above or not joint or reports(text) or CONDITION.search(text):
        return whole
    left, right = text[: joint.start()], text[joint.end() :]
    if leans(right) or any(word.quoted for word in tagged(text)):
        return whole
    if joint is concession:
        return [*whole, (joint.end(), len(text))]
    simple = _is_simple(left) and _is_simple(right)
    return [(0, joint.start()), (joint.end(), len(text))] if simple else whole


def _only_thing(line: str) -> str:
    """The subject, if it is definite and the sentence has no other singular noun."""
    words = tagged(line := re.sub(r" ?\[\d+\]", "", line))
    verb = next((n for n, word in enumerate(words) if word.tag in FINITE), 0)
    if not 1 < verb <= _LONGEST_SUBJECT or words[0].key != "the":
        return ""
    rivals = any(word.tag in ("NN", "NNP", "VBG") for word in words[verb:])
    simple = words[verb - 1].tag != "NNS" and all(w.tag in IN_A_PHRASE for w in words[1:verb])
    return line[: words[verb - 1].end] if simple and not rivals else ""


def with_thing(text: str, earlier: Sequence[Passage]) -> str:
    """Names what "it" stands for. A person is never named: that would be a guess."""
    if not (pronoun := opening_it(text)):
        return text
    chain = (p.line for p in reversed(earlier[-_FARTHEST:]) if not opening_it(p.line))
    if not (thing := _only_thing(next(chain, ""))):
        return text
    start, end = pronoun
    return text[:start] + ("t" + thing[1:] if start else thing) + text[end:]
