"""The features that say whether a source sentence holds evidence for a statement."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from cams_attribute.alignment import TINY, Alignment, Columns
from cams_core import Passage, Run
from cams_core.language import FIGURES, TIMES, clashes, find_values, missing_values
from cams_core.text import words

_COMPARED = ("cosine", "recall", "exact_recall", "balance", "similarity")
"""These also come relative to the best of the shortlist, and to the best rival in the document."""


def _pairs(text: str) -> set[tuple[str, str]]:
    return set(pairwise(words(text)))


def _wording(alignment: Alignment) -> dict[str, float]:
    statement, source = alignment.statement, alignment.source
    found, exact = alignment.soft.max(axis=1), alignment.exact.any(axis=1)
    recall, precision = alignment.recall(found), alignment.precision(alignment.soft.max(axis=0))
    plain = statement.weights * [word.islower() for word in statement.words]
    pairs = _pairs(statement.text)
    values = sum(value.kind in FIGURES | TIMES for value in find_values(statement.text))
    missing = len(missing_values(statement.text, source.text))
    return {
        "recall": recall,
        "precision": precision,
        "balance": 2 * recall * precision / (abs(recall) + abs(precision) + TINY),
        "exact_recall": alignment.recall(exact),
        "exact_precision": alignment.precision(alignment.exact.any(axis=0)),
        "exact_weight": float(statement.weights @ exact),
        "plain_recall": plain @ found / (plain.sum() + TINY),
        "pair_recall": len(pairs & _pairs(source.text)) / max(len(pairs), 1),
        "values_found": values - missing,
        "values_missing": missing,
        "values_clash": len(clashes(statement.text, source.text)),
        "length": len(source.ranges),
        "statement_length": len(statement.ranges),
    }


def relevance_features(
    shortlist: Sequence[Passage],
    alignments: Sequence[Alignment],
    similarities: Sequence[float],
    run: Run,
) -> Columns:
    """One row for each passage of a statement's shortlist."""
    index, rows = run.passages, []
    cosines = index.vectors @ run.embed([alignments[0].statement.text])[0]
    for passage, alignment, similarity in zip(shortlist, alignments, similarities, strict=True):
        around = [index.neighbour(passage, step) for step in (-1, 1)]
        before, after = (cosines[index.number[other]] if other else 0.0 for other in around)
        place = {
            "cosine": cosines[index.number[passage]],
            "cosine_before": before,
            "cosine_after": after,
            "offset": passage.start,
            "similarity": similarity,
        }
        rows.append(place | _wording(alignment))
    columns: dict[str, Any] = {
        name: np.array([row[name] for row in rows], dtype=np.float32) for name in rows[0]
    }
    doc_ids = np.array([passage.doc_id for passage in shortlist])
    rivals = (doc_ids[:, None] == doc_ids) & ~np.eye(len(rows), dtype=bool)
    elsewhere = doc_ids[:, None] != doc_ids
    columns["blend"] = sum(columns[n] for n in ("cosine", "recall", "exact_recall")) / 3
    for name in (*_COMPARED, "blend"):
        column = columns[name]
        columns[f"{name}_behind"] = column.max() - column
        columns[f"{name}_lead"] = column - (rivals * column).max(axis=1)
    vectors = index.vectors[[index.number[passage] for passage in shortlist]]
    alike = vectors @ vectors.T
    blend = columns["blend"]
    found = np.stack([alignment.soft.max(axis=1) for alignment in alignments])
    ahead = rivals & (blend > blend[:, None])
    covered = (ahead[:, :, None] * found).max(axis=1)
    return columns | {
        "rank": (blend > blend[:, None]).sum(axis=1),
        "rank_in_document": ahead.sum(axis=1),
        "new_in_document": alignments[0].recall((found - covered).clip(0).T),
        "like_the_best": alike[blend.argmax()],
        "echoed_elsewhere": (elsewhere * alike * blend).max(axis=1),
    }
