"""What the matcher, the pair scorer and the NLI model make of each statement's best sentences."""

from collections.abc import Sequence

from cams_attribute.passages import Index, Passage, Query
from cams_core.protocols import Pair

UNJUDGED = dict.fromkeys(("match", "similarity", "entails", "contradicts", "entailed"), 0.0)
"""The scores of a sentence that is too far down the shortlist to be worth a model."""

_MATCHED = 5
_ENTAILED = 3
_LEAST_SIMILARITY = 0.3


def _best_wording(passage: Passage, query: Query, index: Index) -> str:
    """The passage's nearest claim, unless the statement is nearer to the sentence as a whole."""
    floor = query.cosines[passage.number] - 0.05
    for claim in index.nearest_claims(passage, query):
        if query.claim_cosines[index.claim_number[claim.id]] >= floor:
            return claim.text
    return passage.line


def judged(queries: Sequence[Query], index: Index) -> dict[tuple[Query, Passage], dict[str, float]]:
    """Scores for the pairs that got any. Copies of a sentence share theirs, however many."""
    run = index.run
    pair_of = {(q, p): (q.text, _best_wording(p, q, index)) for q in queries for p in q.shortlist}
    sentence_of = {pair: passage.line for (_, passage), pair in reversed(pair_of.items())}
    wanted = [list(dict.fromkeys(pair_of[q, p] for p in q.shortlist))[:_MATCHED] for q in queries]
    asked = [pair for pairs in wanted for pair in pairs]
    scores = {
        pair: UNJUDGED | {"match": match, "similarity": similarity}
        for pair, match, similarity in zip(
            asked, run.match(asked), run.similarity(asked), strict=True
        )
    }
    best: list[Pair] = []
    for pairs in wanted:
        alike = [pair for pair in pairs if scores[pair]["similarity"] >= _LEAST_SIMILARITY]
        best += sorted(alike, key=lambda pair: -scores[pair]["similarity"])[:_ENTAILED]
    forward = run.entail([(sentence_of[pair], pair[0]) for pair in best])
    for pair, there, back in zip(best, forward, run.entail(best), strict=True):
        scores[pair]["entails"], scores[pair]["contradicts"] = there.entailment, there.contradiction
        scores[pair]["entailed"] = back.entailment
    return {key: scores[pair] for key, pair in pair_of.items() if pair in scores}
