"""Faults that entailment models overlook: an altered value, or an allegation told as fact."""

from collections.abc import Sequence

from cams_core.text.parts import Part
from cams_core.text.terms import terms
from cams_core.text.values import missing_values
from cams_verify.grounds import Ground
from cams_verify.hedges import lost_hedge


def objection(fact: Part, sentence: str, grounds: Sequence[Ground]) -> str | None:
    """Why this fact of the sentence fails whatever a model says, if it does."""
    said = [text for ground in grounds for text in (ground.premise, ground.claim.span.quote)]
    if missing := missing_values(fact.text, said):
        return f'no citation has "{missing[0].text}"'
    shared = {ground: len(terms(fact.text) & terms(ground.premise)) for ground in grounds}
    most = max(shared.values(), default=0)
    hedges = [
        lost_hedge(fact.text, sentence, ground.premise)
        or lost_hedge(fact.text, sentence, ground.sentence)
        for ground in grounds
        if shared[ground] >= 0.75 * most
    ]
    if hedges and all(hedges):
        return f'it states as fact what the source qualifies with "{hedges[0]}"'
    return None
