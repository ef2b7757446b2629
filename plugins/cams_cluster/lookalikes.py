"""Asks the NLI model about the few pairs on which similarity is known to fail.

Similarity is nearly blind to a "not", and to one word put for another: "tenant" for "landlord".
"""

from collections.abc import Sequence

from cams_cluster.guards import one_is_negated, respelled
from cams_core import Run
from cams_core.language import terms
from cams_core.protocols import Pair

_WORTH_CHECKING = 0.08
_FEW_WORDS = 3
_HOLDS = 0.5
_UNCONFIRMED = 0.05
"""The share of its score that a closely worded pair keeps if neither text entails the other."""


def _closely_worded(one: str, other: str) -> bool:
    ours, theirs = terms(one), terms(other)
    return max(len(ours - theirs), len(theirs - ours)) <= _FEW_WORDS


def _longer_first(pair: Pair) -> Pair:
    shorter, longer = sorted(respelled(*pair), key=lambda text: (len(text), text))
    return longer, shorter


def _penalties(pairs: Sequence[Pair], run: Run) -> dict[Pair, float]:
    """The way back is asked only if the first answer leaves a doubt."""
    doubts = [
        (pair, forth)
        for pair, forth in zip(pairs, run.entail(pairs), strict=True)
        if forth.contradiction >= _HOLDS or (_closely_worded(*pair) and forth.entailment < _HOLDS)
    ]
    backs = run.entail([(shorter, longer) for (longer, shorter), _ in doubts])
    penalties = {}
    for (pair, forth), back in zip(doubts, backs, strict=True):
        if min(forth.contradiction, back.contradiction) >= _HOLDS:
            penalties[pair] = 0.0
        elif _closely_worded(*pair) and back.entailment < _HOLDS:
            penalties[pair] = _UNCONFIRMED
    return penalties


def checked(pairs: Sequence[Pair], scores: Sequence[float], run: Run) -> list[float]:
    """The scores, with those of look-alikes lowered. A score of 1 is for the same words."""
    asked = {
        index: _longer_first(pair)
        for index, (pair, score) in enumerate(zip(pairs, scores, strict=True))
        if _WORTH_CHECKING <= score < 1 and (_closely_worded(*pair) or one_is_negated(*pair))
    }
    penalties = _penalties(list(asked.values()), run)
    factors = {index: penalties.get(pair, 1.0) for index, pair in asked.items()}
    return [score * factors.get(index, 1.0) for index, score in enumerate(scores)]
