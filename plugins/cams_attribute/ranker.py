"""Finds in each source the passage that is likeliest to be evidence for a statement."""

from collections.abc import Iterator, Sequence
from math import log1p

from cams_attribute.cuts import best_piece
from cams_core import Passage, Run
from cams_core.language import terms
from cams_core.training import Logistic, fitted_or

MODEL_NAME = "spans"
UNTRAINED = Logistic(-6.4, {"similarity": 4.0, "fit": 2.0, "shared": 1.0})
"""Set by hand, so that each feature has about the same say over its range."""

_NEAREST = 6
_NEAR_BEST = 0.7
"""Past the nearest passages, each source's own nearest counts if it is this close to the top."""

Shortlist = dict[Passage, dict[str, float]]
"""Passages, with their features."""
Hits = dict[Passage, float]
"""At most one passage a source, with its score, the best first."""


def _nearest(text: str, run: Run) -> Iterator[Passage]:
    nearness = run.passages.nearness(text)
    sources: set[str] = set()
    for rank, number in enumerate((-nearness).argsort(kind="stable")):
        passage = run.passages.all[number]
        if rank >= _NEAREST and nearness[number] < _NEAR_BEST * nearness.max():
            return
        if rank < _NEAREST or passage.doc_id not in sources:
            sources.add(passage.doc_id)
            yield passage


def shortlists(statements: Sequence[str], run: Run) -> dict[str, Shortlist]:
    run.embed(statements)
    found: dict[str, Shortlist] = {text: {} for text in statements}
    pairs = [(text, p) for text in found if run.passages.all for p in _nearest(text, run)]
    run.embed_tokens(list(dict.fromkeys(own for text, p in pairs for own in (text, p.text))))
    similarities = run.similarity([(text, passage.line) for text, passage in pairs])
    for (text, passage), similarity in zip(pairs, similarities, strict=True):
        found[text][passage] = {
            "similarity": similarity,
            "fit": best_piece(text, passage.text, run)[1],
            "shared": log1p(run.passages.weight(terms(text) & terms(passage.line))),
        }
    return found


def _hits(shortlist: Shortlist, model: Logistic) -> Hits:
    best: dict[str, Passage] = {}
    for passage in sorted(shortlist, key=lambda own: -model(shortlist[own])):
        best.setdefault(passage.doc_id, passage)
    return {passage: model(shortlist[passage]) for passage in best.values()}


def ranked_hits(statements: Sequence[str], run: Run) -> dict[str, Hits]:
    model = fitted_or(UNTRAINED, MODEL_NAME, run)
    return {text: _hits(own, model) for text, own in shortlists(statements, run).items()}
