"""Finds in each source the passage that is likeliest to be evidence for a statement."""

from collections.abc import Sequence

from cams_core import Passage, Run
from cams_core.training import Logistic, fitted_or

MODEL_NAME = "spans"
UNTRAINED = Logistic(-6.45, {"nearness": 4.0, "similarity": 4.0})
"""Set by hand: both count alike, and a sum of 1.4 scores the default threshold."""

_NEAREST = 6
_NEAR_BEST = 0.7
"""Past the nearest passages, each source's own nearest counts if it is this close to the top."""

Shortlist = dict[Passage, dict[str, float]]
"""Passages, with their features."""
Hits = dict[Passage, float]
"""At most one passage a source, with its score, the best first."""


def _nearest(text: str, run: Run) -> Shortlist:
    nearness = run.passages.nearness(text)
    chosen: Shortlist = {}
    sources: set[str] = set()
    for rank, number in enumerate((-nearness).argsort(kind="stable")):
        passage = run.passages.all[number]
        if rank >= _NEAREST and nearness[number] < _NEAR_BEST * nearness.max():
            break
        if rank < _NEAREST or passage.doc_id not in sources:
            chosen[passage] = {"nearness": float(nearness[number])}
            sources.add(passage.doc_id)
    return chosen


def shortlists(statements: Sequence[str], run: Run) -> dict[str, Shortlist]:
    run.embed(statements)
    found = {text: _nearest(text, run) if run.passages.all else {} for text in statements}
    pairs = [(text, passage) for text, own in found.items() for passage in own]
    scores = run.similarity([(text, passage.line) for text, passage in pairs])
    for (text, passage), score in zip(pairs, scores, strict=True):
        found[text][passage]["similarity"] = score
    return found


def _hits(shortlist: Shortlist, model: Logistic) -> Hits:
    best: dict[str, Passage] = {}
    for passage in sorted(shortlist, key=lambda own: -model(shortlist[own])):
        best.setdefault(passage.doc_id, passage)
    return {passage: model(shortlist[passage]) for passage in best.values()}


def ranked_hits(statements: Sequence[str], run: Run) -> dict[str, Hits]:
    model = fitted_or(UNTRAINED, MODEL_NAME, run)
    return {text: _hits(own, model) for text, own in shortlists(statements, run).items()}
