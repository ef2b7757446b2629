"""Finds the clusters that a failed sentence should have cited."""

from collections.abc import Sequence
from itertools import islice

from attrs import evolve

from cams_core import Draft, Evidence
from cams_verify.agreeing import nearest, undisputed
from cams_verify.checker import Checker

_TRIED = 4
_KEPT = 2
_LEAST_LIKENESS = 0.5


def recited(drafts: Sequence[Draft], evidence: Evidence, checker: Checker) -> list[Draft | None]:
    """Each draft with the clusters that best match its facts, or `None` if it has them already."""
    run, claims = checker.run, undisputed(evidence)
    facts_of = checker.facts([draft.text for draft in drafts])
    facts = list(dict.fromkeys(fact for own in facts_of for fact in own))
    if not claims or not facts:
        return [None] * len(drafts)
    nearness = {
        (fact, claim): likeness
        for fact, near in zip(facts, nearest(facts, claims, run), strict=True)
        for claim, likeness in islice(near.items(), _TRIED)
        if likeness >= _LEAST_LIKENESS
    }
    pairs = [(claim.text, fact) for fact, claim in nearness]
    if checker.options.recite == "nli":
        matches = [judgment.entailment for judgment in run.entail(pairs, "nli_verify")]
    else:
        matches = run.match(pairs)
    rank = {key: nearness[key] + match for key, match in zip(nearness, matches, strict=True)}
    best: dict[str, dict[str, None]] = {fact: {} for fact in facts}
    for fact, claim in sorted(rank, key=lambda key: -rank[key]):
        best[fact][evidence.cluster_of[claim.id]] = None
    again: list[Draft | None] = []
    for draft, own in zip(drafts, facts_of, strict=True):
        found = [key for fact in own for key in islice(best[fact], _KEPT)]
        judged = draft.verification.facts if draft.verification else ()
        kept = draft.cluster_ids if any(fact.supported for fact in judged) else ()
        ids = tuple(dict.fromkeys([*kept, *found]))
        is_new = not set(ids) <= set(draft.cluster_ids)
        again.append(evolve(draft, cluster_ids=ids, claim_ids=()) if is_new else None)
    return again
