"""Steers selection towards a question."""

import math
from collections import Counter

import numpy as np

from cams_core import Evidence, Run
from cams_core.language import terms
from cams_core.protocols import Floats

_LEAST_RELEVANCE = 0.3
_SALIENCE_WEIGHT = 0.25
_NO_ANSWER = 0.01


def relevance_to(question: str, evidence: Evidence, run: Run) -> Floats | None:
    """From 0 to 1 for each cluster; `None`, with a warning, if no cluster bears on the question."""
    texts = [cluster.text for cluster in evidence.clusters]
    contents = [terms(text) for text in texts]
    counts = Counter(stem for content in contents for stem in content)
    # A word that most claims share, such as the topic's name, says little about the question.
    weights = {s: math.log(1 + len(texts) / (1 + counts[s])) for s in sorted(terms(question))}
    shared = [sum(weight for s, weight in weights.items() if s in content) for content in contents]
    overlap = np.array(shared) / max(sum(weights.values()), 1e-9)
    cosines = run.embed(texts) @ run.embed([question])[0]
    relevance = 0.7 * cosines + 0.3 * overlap
    if evidence.answers:
        answers = [cluster.id in evidence.answers for cluster in evidence.clusters]
        relevance[answers] = max(relevance.max(), _LEAST_RELEVANCE)
    elif relevance.max() < _LEAST_RELEVANCE:
        run.warn(f'The sources do not seem to address "{question}". This is a general summary.')
        return None
    elif cosines.max() < 0.6 and overlap.max() < 0.4:
        run.warn(f'The sources may not address "{question}". The nearest claims were chosen.')
    return np.asarray((relevance / relevance.max()).clip(min=0) ** 2, dtype=np.float32)


def answer_first(evidence: Evidence) -> Floats:
    """How fit each cluster is to open the summary."""
    fit = [1.0 if (c.id,) == evidence.answers[:1] else _NO_ANSWER for c in evidence.clusters]
    return np.asarray(fit, dtype=np.float32)


def steered(salience: Floats, relevance: Floats) -> Floats:
    return np.asarray(_SALIENCE_WEIGHT * salience + (1 - _SALIENCE_WEIGHT) * relevance, np.float32)
