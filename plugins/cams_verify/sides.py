"""Checks what a conflict sentence says besides its two sides."""

import re
from collections.abc import Iterable

from cams_core import Draft, Evidence, Fact, Side
from cams_core.language import term, terms, title_of
from cams_core.text import words

_FRAME = terms(
    """according account article source report document outlet story version file text say said
    state put give gave list write wrote tell told describe cite count figure number differ disagree
    conflict contradict dispute contrast instead yet rather hand meanwhile elsewhere respectively
    later one two three four five six seven eight nine ten first second third others several more
    both"""
)


def _names(evidence: Evidence, doc_ids: Iterable[str]) -> frozenset[str]:
    documents = [evidence.document[doc_id] for doc_id in doc_ids]
    text = " ".join(f"{d.id} {title_of(d)} {d.source or ''} {d.date or ''}" for d in documents)
    return terms(text) | terms(re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z\d])", " ", text))


def _doc_ids(side: Side, evidence: Evidence) -> set[str]:
    return {claim.span.doc_id for claim in evidence.members(side.cluster_id)}


def _is_misnamed(side: Side, evidence: Evidence) -> bool:
    """Whether the side is credited to another document, or to a name that its own don't have."""
    own = _doc_ids(side, evidence)
    foreign = terms(side.source) - _FRAME - _names(evidence, own)
    counted = terms(" ".join(re.findall(r"\d+(?= (?:other|more|source))", side.source)))
    if (foreign - counted) & _names(evidence, evidence.document.keys() - own):
        return True
    return bool(foreign.difference(counted, *(terms(evidence.document[key].text) for key in own)))


def frame_faults(draft: Draft, evidence: Evidence) -> list[Fact]:
    """Wrong source names, sides that the sentence lacks, and words that belong to neither side."""
    faults = [side.source for side in draft.sides if _is_misnamed(side, evidence)]
    faults += [side.text for side in draft.sides if not terms(side.text) <= terms(draft.text)]
    cited = {claim.span.doc_id for claim in evidence.cited(draft)}
    allowed = _FRAME.union(
        _names(evidence, cited), *(terms(f"{side.text} {side.source}") for side in draft.sides)
    )
    if added := [word for word in words(draft.text) if term(word) and term(word) not in allowed]:
        faults.append(" ".join(added))
    return [Fact(text, 0.0, supported=False) for text in faults]
