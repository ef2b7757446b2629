"""Searches the sources that a sentence does not cite, and cites those that the judge confirms."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from cams_core import Claim, Draft, Evidence, Passage, Run, Standing, premise
from cams_core.language import split_parts
from cams_verify.checker import Checker, Cited

_LEAST_COSINE = 0.5
_MOST_SOURCES = 6
_WORTH_ASKING = 0.3
"""The least entailment by the small `nli` model at which the judge is asked."""


@frozen
class _Offer:
    """Another source's claim that may state a sentence or one of its parts."""

    number: int
    claim: Claim
    text: str


def _offers(drafts: Sequence[Draft], evidence: Evidence, run: Run) -> Iterator[_Offer]:
    # Citing one side of a conflict would settle it in silence.
    disputed = {key for conflict in evidence.conflicts for key in conflict.cluster_ids}
    claims = [c for key in evidence.cluster if key not in disputed for c in evidence.members(key)]
    vectors = run.embed([claim.text for claim in claims])
    for number, draft in enumerate(drafts):
        if draft.sides or not claims:
            continue
        texts = list(dict.fromkeys([draft.text, *(p.statement for p in split_parts(draft.text))]))
        cosines = vectors @ run.embed(texts).T
        nearest: dict[str, int] = {}
        for row in (-cosines.max(axis=1)).argsort(kind="stable"):
            nearest.setdefault(claims[row].span.doc_id, row)
        cited = {claim.span.doc_id for claim in evidence.cited(draft)}
        for row in [row for doc_id, row in nearest.items() if doc_id not in cited][:_MOST_SOURCES]:
            near = zip(texts, cosines[row], strict=True)
            yield from (_Offer(number, claims[row], text) for text, c in near if c >= _LEAST_COSINE)


def with_agreeing(drafts: Sequence[Draft], evidence: Evidence, checker: Checker) -> list[Draft]:
    run = checker.run
    standing = Standing(evidence, run.passages)
    if len(evidence.documents) < 2 or standing.separate_works:
        return list(drafts)
    offers = list(_offers(drafts, evidence, run))
    screened = run.entail([(premise(checker.holding(o.claim)), o.text) for o in offers])
    offers = [o for o, j in zip(offers, screened, strict=True) if j.entailment >= _WORTH_ASKING]
    rulings = checker.wholes([Cited(offer.text, (offer.claim,)) for offer in offers])
    confirmed = {o: r for o, r in zip(offers, rulings, strict=True) if r.verdict == "supported"}
    widened = []
    for number, draft in enumerate(drafts):
        own = [offer for offer in confirmed if offer.number == number]
        claims = list(dict.fromkeys(offer.claim for offer in own))
        whole = {offer.claim for offer in own if offer.text == draft.text}
        read: list[Passage] = [passage for offer in own for passage in confirmed[offer].used]
        clusters = (standing.cluster_of[claim.id] for claim in claims)
        partial = (claim.span.doc_id for claim in claims if claim not in whole)
        widened.append(
            evolve(
                draft,
                cluster_ids=tuple(dict.fromkeys((*draft.cluster_ids, *clusters))),
                claim_ids=(*draft.claim_ids, *(claim.id for claim in claims)),
                partial_sources=(*draft.partial_sources, *partial),
                context=(*draft.context, *run.context(read, [claim.span for claim in claims])),
            )
        )
    return widened
