"""Looks past the support for a passage that takes a figure back, or gives another."""

from collections.abc import Iterator

from cams_core import Passage, premise
from cams_core.language import (
    FIGURES,
    TIMES,
    Value,
    clashes,
    comparable,
    compatible,
    find_values,
    labels,
    share,
    terms,
)
from cams_core.text import words
from cams_judge.premises import Passages
from cams_judge.rounds import Inquiry
from cams_judge.weighing import SURE, Finding, Scales

Range = tuple[str, int, int]

_MOST_ASKED = 3
_SAME_THING = 0.8


def differing(text: str, passage: Passage) -> list[Range]:
    """The passage's figures and dates that stand where the text has others."""
    return [
        (passage.doc_id, passage.start + theirs.start, passage.start + theirs.end)
        for theirs in dict.fromkeys(value for _, value in clashes(text, passage.text))
    ]


def _values(text: str) -> list[Value]:
    return [value for value in find_values(text) if value.kind in FIGURES | TIMES]


def _is_in_a_correction(passage: Passage, scales: Scales) -> bool:
    """Whether its heading, its label or its paragraph opens by saying so."""
    before = (scales.run.passages.neighbour(passage, -step) for step in range(4))
    own = [*passage.above, *(p for p in before if p and p.block == passage.block)]
    return any(labels("correction").intersection(words(p.line)[:1]) for p in own)


def _revisions(found: Finding, passages: Passages, scales: Scales) -> Iterator[Passages]:
    """Corrections, and later passages that set a value of the evidence beside another."""
    lead, stated = found.used[0], _values(found.text)
    old = [value for value in _values(lead.line) if any(comparable(value, own) for own in stated)]
    for passage in passages:
        later = passage.doc_id == lead.doc_id and passage.block > lead.block
        corrects = passage not in found.used and _is_in_a_correction(passage, scales)
        if corrects or (later and passage.kind != "row"):
            after = scales.run.passages.neighbour(passage, 1)
            follows = after and after.block == passage.block and after in passages
            repeated = [v for v in old if any(compatible(v, w) for w in _values(passage.line))]
            if corrects:
                repeated = old
            for read in [(passage,), *([(passage, after)] if after and follows else [])]:
                given = [value for own in read for value in _values(own.line)]
                if any(comparable(v, w) and not compatible(v, w) for v in repeated for w in given):
                    yield read
                    break


def revised(found: Finding, passages: Passages, scales: Scales) -> Inquiry[Finding]:
    """A correction outweighs what it corrects, for the old value and for the new."""
    decided = found.supported or found.contradicted
    for read in list(_revisions(found, passages, scales))[: _MOST_ASKED * decided]:
        judged = yield from scales.ask(found.text, read)
        if found.supported and judged.contradiction >= SURE:
            used = tuple(dict.fromkeys((*read, found.used[0])))
            return Finding(found.text, used, judged.entailment, contradicted=True)
        if found.contradicted and judged.entailment >= scales.options.threshold:
            return Finding(found.text, read, judged.entailment, supported=True)
    return found


def disputes(found: Finding, passages: Passages, scales: Scales) -> Inquiry[list[Range]]:
    """Where another source gives another value for the same thing."""
    figures = " ".join(value.text for value in _values(found.text))
    subject = (terms(found.text) - terms(figures)) & terms(premise(found.used))
    rivals = [
        passage
        for passage in passages
        if passage.doc_id not in {own.doc_id for own in found.used}
        if share(subject, terms(premise([passage]))) >= _SAME_THING
        if differing(found.text, passage)
    ]
    ranges = []
    for rival in rivals[:_MOST_ASKED]:
        if (yield from scales.ask(found.text, [rival])).contradiction >= SURE:
            ranges += differing(found.text, rival)
    return ranges
