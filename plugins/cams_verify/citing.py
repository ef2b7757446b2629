"""Changes what a sentence cites: finds better clusters, and trims what adds nothing."""

from collections.abc import Sequence

from attrs import evolve, frozen

from cams_core import Claim, Draft, Evidence, Passage, Ruling
from cams_core.language import share, terms
from cams_verify.checker import Checker, Cited

_NEAREST = 4
_KEPT = 2
_LEAST_COSINE = 0.4
_MOSTLY = 0.6


def recited(drafts: Sequence[Draft], evidence: Evidence, checker: Checker) -> list[Draft | None]:
    """Each draft with the clusters that best match its facts, or `None` if it has them already."""
    run = checker.run
    # Citing one side of a conflict would settle it in silence.
    disputed = {key for conflict in evidence.conflicts for key in conflict.cluster_ids}
    owner = {key: cluster.id for cluster in evidence.clusters for key in cluster.claim_ids}
    claims = [claim for claim in evidence.claims if claim.id in owner]
    claims = [claim for claim in claims if owner[claim.id] not in disputed]
    facts_of = checker.facts([draft.text for draft in drafts])
    facts = list(dict.fromkeys(fact for own in facts_of for fact in own))
    if not claims or not facts:
        return [None] * len(drafts)
    vocabularies = [terms(claim.text) for claim in claims]
    cosines = run.embed(facts) @ run.embed([claim.text for claim in claims]).T
    nearness: dict[tuple[str, Claim], float] = {}
    for fact, row in zip(facts, cosines, strict=True):
        wanted = terms(fact)
        scores = row + [share(wanted, vocabulary) for vocabulary in vocabularies]
        for index in (-scores).argsort(kind="stable")[:_NEAREST]:
            if row[index] >= _LEAST_COSINE:
                nearness[fact, claims[index]] = float(scores[index])
    pairs = [(claim.text, fact) for fact, claim in nearness]
    if checker.options.recite == "nli":
        matches = [judgment.entailment for judgment in run.entail(pairs, "nli_verify")]
    else:
        matches = run.match(pairs)
    rank = {key: nearness[key] + match for key, match in zip(nearness, matches, strict=True)}
    best: dict[str, list[str]] = {fact: [] for fact in facts}
    for fact, claim in sorted(rank, key=lambda key: -rank[key]):
        if owner[claim.id] not in best[fact]:
            best[fact].append(owner[claim.id])
    again: list[Draft | None] = []
    for draft, own in zip(drafts, facts_of, strict=True):
        found = [key for fact in own for key in best[fact][:_KEPT]]
        judged = draft.verification.facts if draft.verification else ()
        kept = draft.cluster_ids if any(fact.supported for fact in judged) else ()
        ids = tuple(dict.fromkeys([*kept, *found]))
        is_new = not set(ids) <= set(draft.cluster_ids)
        again.append(evolve(draft, cluster_ids=ids, claim_ids=()) if is_new else None)
    return again


@frozen
class Backing:
    """What is shown for a supported text."""

    claims: tuple[Claim, ...]
    read: tuple[Passage, ...]
    partial_sources: tuple[str, ...] = ()


def _bears_on(text: str, claim: Claim, alone: Ruling) -> bool:
    """Whether a source that does not support the whole still says a part of it."""
    repeats = share(terms(claim.text), terms(text)) >= _MOSTLY
    return alone.verdict in ("supported", "partial") or (alone.verdict == "unsupported" and repeats)


def backings(cited: Sequence[Cited], wholes: Sequence[Ruling], checker: Checker) -> list[Backing]:
    """Each source is judged alone. A claim stays if the judge read it and it supports something."""
    sources = [item.by_source() for item in cited]
    rulings = iter(checker.wholes([own for listed in sources for own in listed]))
    found = []
    for item, whole, listed in zip(cited, wholes, sources, strict=True):
        claims, read, partial = [], list(whole.used), []
        for source, alone in zip(listed, rulings, strict=False):
            kept = [
                claim
                for claim in source.claims
                for passages in [set(checker.holding(claim))]
                if passages & set(whole.used)
                or (passages & set(alone.used) and _bears_on(item.text, claim, alone))
            ]
            claims += kept
            read += [passage for claim in kept for passage in checker.holding(claim)]
            if alone.verdict == "supported":
                read += alone.used if kept else ()
            elif kept and len(listed) > 1:
                partial.append(source.claims[0].span.doc_id)
        found.append(Backing(tuple(claims) or item.claims, tuple(read), tuple(partial)))
    return found
