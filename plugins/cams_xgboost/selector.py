"""Fits boosted trees to cluster features, stores them as JSON, and scores with them."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xgboost
from numpy.typing import NDArray

from cams_core import ConfigError, InputError, Run
from cams_xgboost import XGBoostOptions

Floats = NDArray[np.float32]

MODEL_FILE = "model.json"
_TRAIN = "cams train TOPICS.jsonl --only selector --set selector.use=xgboost"
_HOLD_OUT_EVERY = 5
_ROUNDS_WITHOUT_HOLD_OUT = 100


def _parse(text: str) -> tuple[Any, list[str]]:
    json.loads(text)  # XGBoost guesses the format, and can abort on bytes that are no model
    booster = xgboost.Booster(model_file=bytearray(text.encode()))
    return booster, json.loads(booster.attr("features"))


class XGBoostSelector:
    fitted_name = "selector-xgboost"

    def __init__(self, options: XGBoostOptions) -> None:
        self.options = options

    def score(self, features: Floats, names: Sequence[str], run: Run) -> Floats:
        fitted = run.fitted(self.fitted_name)
        if fitted is None:
            raise ConfigError(f"The xgboost selector has no model yet. Make one: {_TRAIN}")
        booster, known = fitted.load(MODEL_FILE, _parse)
        if not set(known) <= set(names):  # features added since it was fitted do no harm
            fitted.require_features(known, names)
        booster.set_param("nthread", self.options.threads)
        if not len(features):
            return np.zeros(0, dtype=np.float32)
        columns = [list(names).index(name) for name in known]
        return np.asarray(booster.inplace_predict(features[:, columns]), dtype=np.float32)

    def fit(
        self,
        features: Floats,
        names: Sequence[str],
        labels: Floats,
        groups: Sequence[int],
        directory: Path,
    ) -> None:
        if len(np.unique(labels)) < 2:
            raise InputError("Every cluster has the same label. Train on more topics.")
        rounds = self._best_rounds(features, labels, np.asarray(groups))
        booster = xgboost.train(self._parameters(), self._matrix(features, labels), rounds)
        booster.set_attr(features=json.dumps(list(names)))
        (directory / MODEL_FILE).write_bytes(booster.save_raw("json"))

    def _best_rounds(self, features: Floats, labels: Floats, groups: NDArray[np.int64]) -> int:
        """Whole topics are held out, since the clusters of one topic resemble one another."""
        held = np.isin(groups, np.unique(groups)[_HOLD_OUT_EVERY - 1 :: _HOLD_OUT_EVERY])
        if not held.any() or len(np.unique(labels[~held])) < 2:
            return min(self.options.rounds, _ROUNDS_WITHOUT_HOLD_OUT)
        trial = xgboost.train(
            self._parameters(),
            self._matrix(features[~held], labels[~held]),
            self.options.rounds,
            evals=[(self._matrix(features[held], labels[held]), "held")],
            early_stopping_rounds=self.options.patience,
            verbose_eval=False,
        )
        return int(trial.best_iteration) + 1

    def _matrix(self, features: Floats, labels: Floats) -> Any:
        return xgboost.DMatrix(features, labels, nthread=self.options.threads)

    def _parameters(self) -> dict[str, Any]:
        return {
            "objective": "binary:logistic",
            "eta": self.options.learning_rate,
            "max_depth": self.options.max_depth,
            "min_child_weight": 2,
            "subsample": 0.8,
            "colsample_bytree": 0.8,
            "seed": self.options.seed,
            "nthread": self.options.threads,
        }
