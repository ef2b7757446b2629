"""Silver labels: how much of each cluster a reference summary states, from 0 to 1."""

from itertools import pairwise

import numpy as np

from cams_core import Evidence, Run
from cams_core.language import share, terms
from cams_core.protocols import Floats
from cams_core.text import sentence_spans, words

_STATED = 0.65
"""A reference that states a fact in its own words reaches about this overlap."""
_BORDERLINE = (0.5, 0.9)
_MOST_JUDGED = 4
"""For each topic, the borderline clusters nearest to a reference sentence go to M_sel."""


def _pairs(text: str) -> frozenset[str]:
    return frozenset(map(" ".join, pairwise(words(text))))


def silver_labels(evidence: Evidence, reference: str, run: Run) -> Floats:
    """Word overlap and embedding similarity, raised where M_sel finds the cluster entailed."""
    sentences = [reference[start:end] for start, end in sentence_spans(reference)] or [reference]
    texts = [cluster.text for cluster in evidence.clusters]
    cosines = run.embed(texts) @ run.embed(sentences).T
    said_words, said_pairs = terms(reference), _pairs(reference)
    shared = np.array([share(terms(text), said_words) for text in texts])
    pairs = np.array([share(_pairs(text), said_pairs) for text in texts])
    nearest = cosines.max(axis=1)
    overlap = 0.35 * shared + 0.45 * pairs + 0.2 * ((nearest - 0.4) / 0.5).clip(0, 1)
    labels = (overlap / _STATED).clip(max=1)
    unsure = [i for i in np.argsort(-nearest) if _BORDERLINE[0] <= labels[i] <= _BORDERLINE[1]]
    unsure = unsure[:_MOST_JUDGED]
    asked = [(sentences[cosines[index].argmax()], texts[index]) for index in unsure]
    for index, judgment in zip(unsure, run.entail(asked, "nli_select"), strict=True):
        labels[index] = max(labels[index], judgment.entailment)
    return np.asarray(labels, dtype=np.float32)
