"""Refits the screen's weights to topics that have `conflicts`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cams_conflicts.finder import screened
from cams_conflicts.options import ValuesOptions
from cams_conflicts.pairs import distinct, nearest
from cams_conflicts.screen import FILE, NAME, WEIGHTS
from cams_conflicts.slots import Filler, Slot, occurrences
from cams_core import InputError, Run, stages
from cams_core.storage import dump_json, write_text

_FEWEST_CONFLICTS = 20
_PULL = 2.0
"""How strongly the fit is drawn to the default weights, so that a few examples do no harm."""

Example = list[tuple[list[float], bool]]


def _holds(filler: Filler, side: Mapping[str, Any]) -> bool:
    found = occurrences(side["value"], filler.claim.text)
    in_place = any(not filler.value or (a < filler.end and filler.start < b) for a, b in found)
    return filler.source in side["doc_ids"] and in_place


def _is_labelled(slot: Slot, run: Run) -> bool:
    try:
        return any(
            _holds(ours, one) and _holds(theirs, other)
            for one, other in run.topic.extras["conflicts"]
            for ours, theirs in slot.sides
        )
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"In topic '{run.topic.id}', each of `conflicts` must be a pair of sides such as "
            '{"doc_ids": ["a.txt"], "value": "12"}.'
        ) from error


class ConflictTrainer:
    order = 20

    def fitted_name(self, run: Run) -> str | None:
        return None if run.assembly.config.choice("conflicts").use in ("nli", "none") else NAME

    def examples(self, run: Run) -> Example | None:
        if "conflicts" not in run.topic.extras or not (claims := distinct(stages.extract(run))):
            return None
        found = screened(claims, nearest(claims, ValuesOptions().neighbors, run), run)
        return [
            ([suspect.features.get(name, 0) for name in WEIGHTS], _is_labelled(suspect.slot, run))
            for suspect, _ in found
        ]

    def fit(self, examples: Sequence[Example], directory: Path, run: Run) -> Mapping[str, Any]:
        table = np.array([row for example in examples for row, _ in example])
        labels = np.array([label for example in examples for _, label in example], dtype=float)
        if labels.sum() < _FEWEST_CONFLICTS:
            raise InputError(
                f"The conflict model needs {_FEWEST_CONFLICTS} labelled conflicts, and "
                f"{labels.sum():.0f} were found. Add benchmarks/cases/conflicts-tune.jsonl, "
                "or leave this model out with --only."
            )
        weights = default = np.array(list(WEIGHTS.values()))
        # No logistic curve bends more than this, so each step lowers the loss.
        step = np.linalg.inv(table.T @ table / 4 + _PULL * np.eye(len(default)))
        for _ in range(500):
            errors = 0.5 + 0.5 * np.tanh(table @ weights / 2) - labels
            weights = weights - step @ (table.T @ errors + _PULL * (weights - default))
        fitted = dict(zip(WEIGHTS, weights.round(3).tolist(), strict=True))
        write_text(directory / FILE, dump_json(fitted, 2) + "\n")
        return {"slots": len(labels), "conflicting": int(labels.sum()), "features": list(WEIGHTS)}
