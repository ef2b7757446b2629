"""Fits a study's learned models, by fold, and keeps them for the next run."""

import glob
import logging
import shutil
from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path

from attrs import evolve

from cams_core import Config, ConfigError, read_topics
from cams_core.batch import PipelineJob
from cams_core.config import default_registry
from cams_core.storage import digest, replacing
from cams_core.training import train
from cams_eval.corpus import sampled, topic_digest
from cams_eval.studyfile import Training
from cams_eval.systems import Refit

logger = logging.getLogger("cams")


def with_models(config: Config, folder: Path | None) -> Config:
    return evolve(config, settings=evolve(config.settings, models=str(folder) if folder else None))


class Refitter:
    def __init__(self, training: Training, seed: int, evaluated: Collection[str], root: Path):
        self._training, self._seed, self._evaluated, self._root = training, seed, evaluated, root
        self._topics = [topic for file in training.files for topic in read_topics(file)]
        if training.folds == 1:
            raise ConfigError("training.folds must be 0, for none, or at least 2.")
        for name in {*training.trainers, *training.ids, *training.limits} - {"default"}:
            default_registry().get("trainer", name)

    def _ids(self, trainer: str, limit: int | None) -> list[str]:
        ids, limits = self._training.ids, self._training.limits
        patterns = ids.get(trainer) or ids.get("default") or ("*",)
        allowed = {t.id for t in self._topics if any(fnmatchcase(t.id, p) for p in patterns)}
        if not allowed:
            raise ConfigError(f"No training topic of '{trainer}' matches {', '.join(patterns)}.")
        chosen = sampled(allowed, limit or limits.get(trainer, limits.get("default")), self._seed)
        if not self._training.folds and (leaked := chosen.intersection(self._evaluated)):
            raise ConfigError(
                f"'{trainer}' would learn from '{min(leaked)}', which is also evaluated. "
                "Set training.folds, or leave it out with training.ids."
            )
        return sorted(chosen)

    def models(self, refit: Refit, name: str, start: Path | None = None) -> Path:
        """The folder of the fitted models. Those that `refit` does not name come from `start`."""
        trainers = refit.trainers or self._training.trainers or default_registry().names("trainer")
        ids = {trainer: self._ids(trainer, refit.topics) for trainer in trainers}
        used = set().union(*ids.values())
        topics = [topic for topic in self._topics if topic.id in used]
        config = with_models(refit.config, start if refit.trainers else None)
        recipe = PipelineJob.of(config).fingerprint, ids, self._training.folds
        folder = self._root / digest(recipe, [topic_digest(topic) for topic in topics])[:16]
        if not folder.is_dir():
            logger.info("Fitting the models of %s.", name)
            patterns = {trainer: list(map(glob.escape, listed)) for trainer, listed in ids.items()}
            folds = self._training.folds
            self._root.mkdir(exist_ok=True)
            with replacing(folder) as out:
                if config.settings.models:
                    shutil.copytree(config.settings.models, out)
                train(config, topics, out=out, only=ids, ids=patterns, folds=folds, progress=True)
        return folder
