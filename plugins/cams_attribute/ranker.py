"""Scores evidence in two steps: which sentences hold some, and which piece of each it is."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from cams_attribute.alignment import Columns, table
from cams_attribute.candidates import Shortlist, shortlists
from cams_attribute.cuts import balanced
from cams_core import Fitted, Passage, Run
from cams_core.protocols import Floats

MODEL_NAME = "spans"
SENTENCES, PIECES = "sentences", "pieces"
_RELATED_COSINE = 0.25
_SHIPPED = Path(__file__).parent / "models" / MODEL_NAME


@frozen
class Hit:
    """The best piece of one source sentence."""

    passage: Passage
    start: int
    end: int
    score: float


def _predict(fitted: Fitted, step: str, columns: Columns) -> Floats:
    names = tuple(columns)
    return fitted.predict(f"{step}.txt", table(columns, names), names).astype(np.float32)


def _untrained(step: str, f: Columns) -> Floats:
    if step == SENTENCES:
        odds = (
            3 * f["blend"]
            + f["similarity"]
            - 8 * f["blend_behind"]
            + 4 * f["blend_lead"].clip(max=0)
        )
        odds = odds - 1.8
    else:
        odds = 1.2 - 8 * f["recall_lost"] - 8 * f["balance_lost"] - 8 * f["cosine_lost"]
    return np.asarray(1 / (1 + np.exp(-odds)), dtype=np.float32)


def _hits(shortlist: Shortlist, run: Run) -> Iterator[Hit]:
    if not shortlist.candidates:
        return
    names = (*shortlist.relevance, *shortlist.candidates[0].pieces)
    fitted = run.fitted(MODEL_NAME, _SHIPPED, features=names)

    def score(step: str, columns: Columns) -> Floats:
        return _predict(fitted, step, columns) if fitted else _untrained(step, columns)

    features = shortlist.relevance
    # The ranker mostly compares sentences with each other. This judgment is absolute.
    related = (features["cosine"] >= _RELATED_COSINE) | (features["exact_recall"] > 0)
    relevance = related * score(SENTENCES, features)
    for candidate, relevant in zip(shortlist.candidates, relevance, strict=True):
        scores = score(PIECES, candidate.pieces)
        passage = candidate.passage
        start, end = balanced(passage.text, *(candidate.ranges[scores.argmax()] - passage.start))
        start, end = int(passage.start + start), int(passage.start + end)
        yield Hit(passage, start, end, float(relevant * scores.max()))


def ranked_hits(statements: Sequence[str], run: Run) -> list[list[Hit]]:
    """For each statement, a piece of each sentence that was searched, the best first."""
    return [
        sorted(_hits(shortlist, run), key=lambda hit: -hit.score)
        for shortlist in shortlists(statements, run)
    ]
