"""Fits a study's learned models, by fold, and keeps them for the next run."""

import glob
import logging
import shutil
from fnmatch import fnmatchcase
from pathlib import Path

from attrs import evolve

from cams_core import Config, ConfigError, read_topics
from cams_core.batch import PipelineJob
from cams_core.config import default_registry
from cams_core.storage import digest, replacing, unstructure
from cams_core.training import train
from cams_eval.plan import Plan
from cams_eval.systems import Refit
from cams_eval.text import sampled

logger = logging.getLogger("cams")


def _with_models(config: Config, folder: Path | None) -> Config:
    return evolve(config, settings=evolve(config.settings, models=str(folder) if folder else None))


def fitted(plan: Plan, root: Path) -> Plan:
    """The plan with each system's `pipeline.models` set to the models fitted for it."""
    if not (training := plan.study.training):
        return plan
    if training.folds == 1:
        raise ConfigError("training.folds must be 0, for none, or at least 2.")
    named = [name for s in plan.systems if s.refit for name in s.refit.trainers]
    for name in {*named, *training.trainers, *training.ids, *training.limits} - {"default"}:
        default_registry().get("trainer", name)
    topics = [topic for file in training.files for topic in read_topics(file)]

    def ids_for(trainer: str, limit: int | None) -> list[str]:
        patterns = training.ids.get(trainer) or training.ids.get("default") or ("*",)
        allowed = [t.id for t in topics if any(fnmatchcase(t.id, p) for p in patterns)]
        if not allowed:
            raise ConfigError(f"No training topic of '{trainer}' matches {', '.join(patterns)}.")
        limit = limit or training.limits.get(trainer, training.limits.get("default"))
        chosen = sampled(allowed, limit, plan.study.header.seed)
        if not training.folds and (leaked := chosen & plan.digests.keys()):
            raise ConfigError(
                f"'{trainer}' would learn from '{min(leaked)}', which is also evaluated. "
                "Set training.folds, or leave it out with training.ids."
            )
        return sorted(map(glob.escape, chosen))

    def models(refit: Refit, name: str, start: Path | None = None) -> Path:
        """The folder of the fitted models. Those that `refit` does not name come from `start`."""
        trainers = refit.trainers or training.trainers or default_registry().names("trainer")
        ids = {trainer: ids_for(trainer, refit.topics) for trainer in trainers}
        used = [t for t in topics if any(glob.escape(t.id) in own for own in ids.values())]
        config = _with_models(refit.config, start if refit.trainers else None)
        recipe = PipelineJob.of(config).fingerprint, ids, training.folds
        folder = root / digest(recipe, list(map(unstructure, used)))[:16]
        if not folder.is_dir():
            logger.info("Fitting the models of %s.", name)
            root.mkdir(exist_ok=True)
            with replacing(folder) as out:
                if config.settings.models:
                    shutil.copytree(config.settings.models, out)
                train(config, used, out=out, only=ids, ids=ids, folds=training.folds, progress=True)
        return folder

    base, systems = models(Refit(plan.base), "the base"), []
    for system in plan.systems:
        folder = models(system.refit, f"'{system.name}'", base) if system.refit else base
        if system.refit or system.config.settings.models in (None, plan.base.settings.models):
            system = evolve(system, config=_with_models(system.config, folder))
        systems.append(system)
    return evolve(plan, systems=systems)
