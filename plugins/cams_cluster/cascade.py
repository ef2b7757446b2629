"""The same-fact judgment: cheap features first, then a cross-encoder for the pairs left open."""

from collections.abc import Sequence

from attrs import frozen

from cams_cluster.features import cheap_features
from cams_cluster.guards import clash, respelled
from cams_cluster.logistic import Logistic, Models, Row, fitted_or
from cams_cluster.lookalikes import checked
from cams_core import Run
from cams_core.language import share, terms
from cams_core.protocols import Pair
from cams_core.text import words

NAME = "matcher"

_UNUSED = dict.fromkeys(("verbatim_least", "verbatim_most", "unshared", "unshared_figures"), 0.0)
UNTRAINED: Models = {
    "cheap": Logistic(-7.0, {"cosine": 0.0, "gist": 7.0, "covered": 3.0, **_UNUSED}),
    "full": Logistic(
        -8.0, {"cosine": 0.0, "gist": 4.0, "covered": 2.0, **_UNUSED, "similarity": 6.0}
    ),
}

_WORTH_A_MODEL = 0.45
"""Pairs whose cheap measures average less than this are seldom one fact."""
_PASSAGE_WORDS = 100
_SAME_PASSAGE = 0.8


def model_for(row: Row) -> str:
    return "full" if "similarity" in row else "cheap"


def _are_other_passages(one: str, other: str) -> bool:
    """Texts this long, such as pieces of a transcript, hold many facts and cost a model dearly."""
    if min(len(words(one)), len(words(other))) < _PASSAGE_WORDS:
        return False
    return max(share(terms(one), terms(other)), share(terms(other), terms(one))) < _SAME_PASSAGE


def _plain_answer(one: str, other: str) -> float | None:
    if not words(one) or not words(other):
        return float(one == other and bool(one.strip()))
    if _are_other_passages(one, other) or clash(one, other):
        return 0.0
    return 1.0 if words(one) == words(other) else None


def measured(pairs: Sequence[Pair], run: Run) -> list[Row | float]:
    """For each pair its features, or its score if no model is needed."""
    ordered = [(min(pair), max(pair)) for pair in pairs]
    answers = {pair: _plain_answer(*pair) for pair in dict.fromkeys(ordered)}
    known: dict[Pair, Row | float] = {p: a for p, a in answers.items() if a is not None}
    texts = {pair: respelled(*pair) for pair in answers if pair not in known}
    rows = dict(zip(texts, cheap_features(list(texts.values()), run), strict=True))
    open_pairs = [
        pair
        for pair, row in rows.items()
        if (row["cosine"] + row["gist"] + row["covered"]) / 3 >= _WORTH_A_MODEL
    ]
    for pair, score in zip(open_pairs, run.similarity([texts[p] for p in open_pairs]), strict=True):
        rows[pair]["similarity"] = score
    known.update(rows)
    return [known[pair] for pair in ordered]


@frozen
class CascadeMatcher:
    learned: bool

    def match(self, pairs: Sequence[Pair], run: Run) -> list[float]:
        models = fitted_or(UNTRAINED, NAME, run) if self.learned else UNTRAINED
        scores = [
            models[model_for(found)](found) if isinstance(found, dict) else found
            for found in measured(pairs, run)
        ]
        return checked(pairs, scores, run)
