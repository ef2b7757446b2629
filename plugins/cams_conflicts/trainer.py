"""Fits the screen and the judge to topics that have `conflicts`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
from attrs import frozen

from cams_conflicts.contradiction import require_three_way
from cams_conflicts.features import Features, swap_features
from cams_conflicts.finder import SCREEN_FLOOR
from cams_conflicts.labels import labels_of
from cams_conflicts.options import ValuesOptions
from cams_conflicts.scorers import JUDGE_FILE, NAME, SCREEN_FILE, judge_features, table
from cams_conflicts.suspects import Suspect, shortlist, suspects, word_total
from cams_core import InputError, Run, stages
from cams_core.storage import write_text

_FOLDS = 4
_ROUNDS = 250
_FEWEST_CONFLICTS = 20
_PARAMETERS = {
    "objective": "binary",
    "num_leaves": 6,
    "learning_rate": 0.05,
    "min_data_in_leaf": 10,
    "lambda_l2": 5,
    "feature_fraction": 0.4,
    "max_bin": 31,
    "extra_trees": True,
    "deterministic": True,
    "force_row_wise": True,
    "num_threads": 1,
    "verbose": -1,
}
# With so few examples, trees generalize better when told which way a feature points.
_SPEAKS_FOR = """cosine all near shared next previous filler quoted same_figure same_name prior
    framed two_causes central contradicts resolved swapped_entails swapped_similarity""".split()
_SPEAKS_AGAINST = """odd mentioned confirmed outdone alternatives personal unsure other_time running
    other_date other_name other_direction ratio label crowded swapped_contradicts""".split()

Row = tuple[Features, bool | None]


@frozen
class Example:
    suspects: list[Suspect]
    labels: list[bool | None]
    words: int


def _slope(name: str) -> int:
    stem = name.removesuffix("_min").removesuffix("_max")
    return (stem in _SPEAKS_FOR) - (stem in _SPEAKS_AGAINST)


def _boost(rows: Sequence[Row]) -> Any:
    known = [(features, label) for features, label in rows if label is not None]
    names = list(known[0][0])
    data = lightgbm.Dataset(
        table([features for features, _ in known], names),
        np.array([label for _, label in known]),
        feature_name=names,
    )
    slopes = {"monotone_constraints": [_slope(name) for name in names]}
    return lightgbm.train(_PARAMETERS | slopes, data, _ROUNDS)


def _screen(examples: Sequence[Example]) -> Any:
    return _boost(
        [
            (suspect.features, label)
            for example in examples
            for suspect, label in zip(example.suspects, example.labels, strict=True)
        ]
    )


def _judge_rows(example: Example, screen: Any, run: Run) -> list[Row]:
    found, options = example.suspects, ValuesOptions()
    features = table([suspect.features for suspect in found], screen.feature_name())
    priors = screen.predict(features, num_threads=1).tolist()
    floor = SCREEN_FLOOR * options.threshold
    kept = shortlist(found, priors, floor=floor, checks=options.checks, words=example.words)
    kept = [index for index in kept if example.labels[index] is not None]
    swapped = swap_features([found[index].slot for index in kept], run)
    return [
        (judge_features(found[index].features, priors[index], row), example.labels[index])
        for index, row in zip(kept, swapped, strict=True)
    ]


class ConflictTrainer:
    order = 20

    def fitted_name(self, run: Run) -> str | None:
        return None if run.assembly.config.choice("conflicts").use in ("nli", "none") else NAME

    def examples(self, run: Run) -> Example | None:
        if "conflicts" not in run.topic.extras:
            return None
        require_three_way(run)
        found = suspects(stages.extract(run), ValuesOptions().neighbors, run)
        labels = labels_of(found, run.topic)
        # `fit` needs these answers anyway. Asking now puts their models on the card.
        swap_features([s.slot for s, true in zip(found, labels, strict=True) if true], run)
        return Example(found, labels, word_total(run)) if found else None

    def fit(self, examples: Sequence[Example], directory: Path, run: Run) -> Mapping[str, Any]:
        conflicts = [example.labels.count(True) for example in examples]
        if sum(conflicts) < _FEWEST_CONFLICTS or sum(map(bool, conflicts)) < _FOLDS:
            raise InputError(
                f"The conflict model needs {_FEWEST_CONFLICTS} labelled conflicts in {_FOLDS} or "
                f"more topics, and {sum(conflicts)} were found. Add the file "
                "benchmarks/cases/conflicts-tune.jsonl, or leave this model out with --only."
            )
        # The judge learns from a screen that has not seen the topic, as it will meet in use.
        rows: list[Row] = []
        for fold in range(_FOLDS):
            screen = _screen([e for number, e in enumerate(examples) if number % _FOLDS != fold])
            for example in examples[fold::_FOLDS]:
                rows += _judge_rows(example, screen, run)
        judge = _boost(rows)
        write_text(directory / SCREEN_FILE, _screen(examples).model_to_string())
        write_text(directory / JUDGE_FILE, judge.model_to_string())
        return {
            "labels": "The topics' `conflicts`. Any other pair of claims counts as no conflict.",
            "conflicting_slots": sum(conflicts),
            "slots": sum(len(example.suspects) for example in examples),
            "features": judge.feature_name(),
        }
