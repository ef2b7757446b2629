"""The default same-fact judgment: meaning and rare words, and the judge's model for look-alikes.

Both measures are nearly blind to a "not", and to one word put for another: "tenant" for "landlord".
"""

from collections.abc import Sequence

from attrs import frozen

from cams_cluster.baselines import cosines
from cams_core import Run
from cams_core.language import clashes, find_values, term, terms
from cams_core.protocols import Pair
from cams_core.text import words
from cams_core.training import Logistic, Row, fitted_or

NAME = "matcher"
UNTRAINED = Logistic(-4.5, {"cosine": 4.0, "shared": 10.0})

_FEW_WORDS = 3
_RELATED = 0.35
_LEAST_MATCH = 0.01
"""Only a score of 0 keeps the clusters of two claims apart."""


def _negated(text: str) -> set[str]:
    """The content word after each negation."""
    negations = (value for value in find_values(text) if value.kind == "negation")
    return {next(filter(None, map(term, words(text[value.end :]))), "") for value in negations}


def _denies(one: str, other: str) -> bool:
    return not _negated(other) and not terms(other).isdisjoint(_negated(one))


def looks_alike(one: str, other: str) -> bool:
    """Whether a few words decide if they state the same fact."""
    ours, theirs = terms(one), terms(other)
    return max(len(ours - theirs), len(theirs - ours)) <= _FEW_WORDS and words(one) != words(other)


def features(pairs: Sequence[Pair], run: Run) -> list[Row]:
    return [
        {"cosine": cosine, "shared": run.passages.overlap(terms(one), terms(other))}
        for (one, other), cosine in zip(pairs, cosines(pairs, run), strict=True)
    ]


def _entailments(pairs: Sequence[Pair], run: Run) -> list[float]:
    """The longer text is the likelier premise. The way back is asked only if that one fails."""
    ordered = [sorted(pair, key=lambda text: (len(text), text)) for pair in pairs]
    forth = run.entail([(longer, shorter) for shorter, longer in ordered], "nli_verify")
    open_pairs = [(a, b) for (a, b), j in zip(ordered, forth, strict=True) if j.neutral >= 0.5]
    back = dict(zip(open_pairs, run.entail(open_pairs, "nli_verify"), strict=True))
    found = (back.get((a, b), j).entailment for (a, b), j in zip(ordered, forth, strict=True))
    return [entailment if entailment >= 0.5 else 0.0 for entailment in found]


@frozen
class Matcher:
    learned: bool

    def match(self, pairs: Sequence[Pair], run: Run) -> list[float]:
        model = fitted_or(UNTRAINED, NAME, run) if self.learned else UNTRAINED
        scores, doubtful = {}, []
        for pair, row in zip(pairs, features(pairs, run), strict=True):
            one, other = pair
            if row["cosine"] < _RELATED:
                scores[pair] = max(model(row), _LEAST_MATCH)
            elif one == other or words(one) == words(other) != []:
                scores[pair] = float(bool(one.strip()))
            elif clashes(one, other) or not (words(one) and words(other)):
                scores[pair] = 0.0
            elif looks_alike(one, other):
                doubtful.append(pair)
            elif _denies(one, other) or _denies(other, one):
                scores[pair] = 0.0
            else:
                scores[pair] = max(model(row), _LEAST_MATCH)
        scores.update(zip(doubtful, _entailments(doubtful, run), strict=True))
        return [scores[pair] for pair in pairs]
