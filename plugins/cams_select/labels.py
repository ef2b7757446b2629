"""Silver labels: how much of each cluster a reference summary states, from 0 to 1."""

from itertools import pairwise

import numpy as np

from cams_core import Evidence, Run
from cams_core.protocols import Floats
from cams_core.text import sentence_spans
from cams_select.wording import content_stems, stems

_BORDERLINE = (0.3, 0.6)
_MOST_JUDGED = 4
"""For each topic, the borderline clusters nearest to a reference sentence go to M_sel."""


def _share(items: set[object], reference: set[object]) -> float:
    return len(items & reference) / max(len(items), 1)


def silver_labels(evidence: Evidence, reference: str, run: Run) -> Floats:
    """Word overlap and embedding similarity, raised where M_sel finds the cluster entailed."""
    sentences = [reference[start:end] for start, end in sentence_spans(reference)] or [reference]
    texts = [cluster.text for cluster in evidence.clusters]
    cosines = run.embed(texts) @ run.embed(sentences).T
    said_words, said_pairs = content_stems(reference), set(pairwise(stems(reference)))
    words = np.array([_share({*content_stems(text)}, {*said_words}) for text in texts])
    pairs = np.array([_share({*pairwise(stems(text))}, {*said_pairs}) for text in texts])
    nearest = cosines.max(axis=1)
    labels = 0.35 * words + 0.45 * pairs + 0.2 * ((nearest - 0.4) / 0.5).clip(0, 1)
    unsure = [i for i in np.argsort(-nearest) if _BORDERLINE[0] <= labels[i] <= _BORDERLINE[1]]
    unsure = unsure[:_MOST_JUDGED]
    asked = [(sentences[cosines[index].argmax()], texts[index]) for index in unsure]
    for index, judgment in zip(unsure, run.entail(asked, "nli_select"), strict=True):
        labels[index] = max(labels[index], 0.8 * judgment.entailment)
    return np.asarray(labels, dtype=np.float32)
