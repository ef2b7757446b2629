"""Fits the span ranker to statements whose evidence is labelled."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_attribute.alignment import Columns, table
from cams_attribute.candidates import Candidate, shortlists
from cams_attribute.ranker import MODEL_NAME, PIECES, SENTENCES
from cams_core import InputError, Run
from cams_core.protocols import Floats
from cams_core.storage import structure
from cams_core.text import words

_SAME_SPAN = 0.5
"""The share of words in common at which a piece counts as the labelled span."""
_SETTINGS = {
    "objective": "cross_entropy",
    "max_bin": 63,
    # Few and noisy labels: random splits on few features generalize best.
    "extra_trees": True,
    "feature_fraction": 0.3,
    "deterministic": True,
    "force_row_wise": True,
    "num_threads": 1,
    "verbosity": -1,
}
_SETTINGS_OF_STEP: dict[str, dict[str, Any]] = {
    SENTENCES: {
        "num_iterations": 300,
        "num_leaves": 8,
        "learning_rate": 0.05,
    },
    PIECES: {
        "num_iterations": 200,
        "num_leaves": 12,
        "learning_rate": 0.09,
    },
}


@frozen
class Gold:
    """One labelled span, as a topics file gives it."""

    doc_id: str
    pieces: tuple[tuple[int, int], ...]


@frozen(eq=False)
class Example:
    step: str
    features: Columns
    labels: Floats
    weight: float = 1.0


def _gold(run: Run) -> tuple[tuple[Gold, ...], ...]:
    where = f"The `evidence` of topic '{run.topic.id}'"
    try:
        gold: tuple[tuple[Gold, ...], ...] = structure(
            run.topic.extras["evidence"], tuple[tuple[Gold, ...], ...]
        )
    except ValueError as error:
        raise InputError(f"{where} is not valid: {error}.") from error
    if len(gold) != len(run.topic.statements):
        raise InputError(f"{where} must have one list of spans for each statement.")
    if unknown := {span.doc_id for spans in gold for span in spans} - run.documents.keys():
        raise InputError(f"{where} names the unknown document '{min(unknown)}'.")
    return gold


def _overlaps(candidate: Candidate, gold: Sequence[Gold], starts: NDArray[np.int64]) -> Floats:
    """For each piece, its best intersection over union with a labelled span, in words."""
    first, last = np.searchsorted(starts, candidate.ranges).T
    best = np.zeros(len(first), dtype=np.float32)
    for span in gold:
        if span.doc_id == candidate.passage.doc_id and span.pieces:
            covered = [np.arange(*ends) for ends in np.searchsorted(starts, span.pieces)]
            wanted = np.unique(np.concatenate(covered))
            shared = ((wanted >= first[:, None]) & (wanted < last[:, None])).sum(axis=1)
            best = np.maximum(best, shared / np.maximum(last - first + len(wanted) - shared, 1))
    return best


class SpanTrainer:
    order = 30

    def fitted_name(self, run: Run) -> str | None:
        return MODEL_NAME if run.assembly.config.choice("attribute").use == "spans" else None

    def examples(self, run: Run) -> list[Example] | None:
        if not run.topic.statements or not run.topic.extras.get("evidence"):
            return None
        labelled = [
            (text, gold)
            for text, gold in zip(run.topic.statements, _gold(run), strict=True)
            if words(text)
        ]
        if not run.passages.all:
            return None
        starts = {
            doc_id: np.array([word.start() for word in re.finditer(r"\w+", document.text)])
            for doc_id, document in run.documents.items()
        }
        examples = []
        found = shortlists([text for text, _ in labelled], run)
        for (_, gold), shortlist in zip(labelled, found, strict=True):
            overlaps = [_overlaps(c, gold, starts[c.passage.doc_id]) for c in shortlist.candidates]
            relevant = np.array([row.max() >= _SAME_SPAN for row in overlaps], dtype=np.float32)
            examples.append(Example(SENTENCES, shortlist.relevance, relevant))
            for candidate, row in zip(shortlist.candidates, overlaps, strict=True):
                if row.max() >= _SAME_SPAN:
                    # Graded labels favour the piece that fits best, and the weight keeps long
                    # sentences, with their many pieces, from ruling the model.
                    graded = np.clip((row - _SAME_SPAN) / 0.4 + 0.5, 0, 1).astype(np.float32)
                    examples.append(Example(PIECES, candidate.pieces, graded, len(row) ** -0.5))
        return examples if any(example.step == PIECES for example in examples) else None

    def fit(
        self, examples: Sequence[list[Example]], directory: Path, run: Run
    ) -> Mapping[str, Any]:
        import lightgbm

        features = {}
        for step, settings in _SETTINGS_OF_STEP.items():
            own = [example for topic in examples for example in topic if example.step == step]
            names = features[step] = list(own[0].features)
            weights = np.concatenate([np.full(len(e.labels), e.weight) for e in own])
            data = lightgbm.Dataset(
                np.concatenate([table(example.features, names) for example in own]),
                np.concatenate([example.labels for example in own]),
                weight=weights / weights.mean(),
                feature_name=names,
            )
            leaf = {"min_data_in_leaf": max(len(weights) // 300, 2)}
            model = lightgbm.train(_SETTINGS | settings | leaf, data).model_to_string()
            (directory / f"{step}.txt").write_bytes(model.encode())
        statements = sum(example.step == SENTENCES for topic in examples for example in topic)
        return {"statements": statements, "features": features}
