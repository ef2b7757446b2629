"""Runs the trainers of `cams train`: gathers examples, fits by fold and writes the cards."""

import logging
import shutil
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from attrs import evolve

from cams_core.config.loading import Config
from cams_core.data.errors import ConfigError, InputError
from cams_core.data.handoffs import Topic
from cams_core.pipeline import Pipeline
from cams_core.protocols import Trainer
from cams_core.registry.discovery import Registry, default_registry
from cams_core.runtime.progress import progress_bar
from cams_core.runtime.run import Run
from cams_core.storage.cache import digest
from cams_core.storage.files import replacing, write_text, writing
from cams_core.storage.fitted import CARD, CARD_VERSION, fold_of, read_fitted, user_model_directory
from cams_core.storage.serialize import dump_json

logger = logging.getLogger("cams")


def _fit(
    trainer: Trainer, examples: Sequence[Any], card: Mapping[str, Any], target: Path, run: Run
) -> None:
    """An earlier model is replaced only by a whole new one. What others put beside it stays."""
    earlier = read_fitted(target, "").card if (target / CARD).is_file() else {}
    if target.exists() and "card_version" not in earlier:
        raise InputError(f"{target} exists and is not a CAMS model. Name another --out.")
    with writing(target):
        target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as fresh:
        fresh.mkdir()
        facts = trainer.fit(examples, fresh, run)
        own = sorted(path.name for path in fresh.iterdir())
        credit = {"data": card["data"]} if "data" in card else {}
        card = {**card, "topics": len(examples), **facts, **credit, "files": own}
        write_text(fresh / CARD, dump_json(card, 2) + "\n")
        for path in target.glob("*"):
            if path.name not in (CARD, *own, *earlier.get("files", ())):
                (shutil.copytree if path.is_dir() else shutil.copy)(path, fresh / path.name)


def _prepare(out: Path, folds: int) -> None:
    existing = len(list(out.glob("fold-*")))
    if folds and existing not in (0, folds):
        raise InputError(f"{out} holds models of {existing} folds. Name another --out.")
    out.mkdir(parents=True, exist_ok=True)
    for fold in range(folds):
        (out / f"fold-{fold}").mkdir(exist_ok=True)


def train(
    config: Config,
    topics: Sequence[Topic],
    *,
    out: Path | None = None,
    only: Iterable[str] = (),
    ids: Mapping[str, Sequence[str]] | None = None,
    folds: int = 0,
    data: str | None = None,
    registry: Registry | None = None,
    progress: bool = False,
) -> dict[str, Path]:
    """Fits every learned model that the configuration uses and the topics have labels for.

    `ids` maps a trainer, or "" for the rest, to the patterns of the topic ids that it may see. With
    `folds`, `out` also gets models that leave out each fold; a run with `pipeline.models = out`
    then scores each topic with the model that never saw it. `data` credits the topics, and
    gives their terms, in each card.
    """
    registry, ids = registry or default_registry(), ids or {}
    for name in filter(None, ids):
        registry.get("trainer", name)
    trainers = {name: registry.build("trainer", name) for name in only or registry.names("trainer")}
    if out is None and config.settings.models:
        out = Path(config.settings.models).expanduser()
    if folds and out is None:
        raise ConfigError("--folds needs --out.")
    if out:
        _prepare(out, folds)
        config = evolve(config, settings=evolve(config.settings, models=str(out)))
    pipeline = Pipeline(config, registry=registry)
    written = {}
    for key, trainer in sorted(trainers.items(), key=lambda item: item[1].order):
        blank = pipeline.start(Topic("training", ()))
        if (name := trainer.fitted_name(blank)) is None:
            continue
        patterns = ids.get(key) or ids.get("") or ["*"]
        allowed = [t for t in topics if any(fnmatchcase(t.id, pattern) for pattern in patterns)]
        examples: list[tuple[str, Any]] = []
        backbones: dict[str, str] = {}
        with pipeline.speaking(), progress_bar(key, len(allowed), progress, unit="topic") as bar:
            for topic in allowed:
                run = pipeline.start(topic)
                if (found := trainer.examples(run)) is not None:
                    examples.append((topic.id, found))
                    backbones |= run.backbones
                bar.update()
        if not examples:
            logger.warning("'%s' was not trained: no topic has its labels.", key)
            continue
        card = {"card_version": CARD_VERSION, "name": name, "backbones": backbones}
        card |= {"data": data} if data else {}
        written[name] = (
            out / name if out else user_model_directory() / name / digest(backbones)[:12]
        )
        _fit(trainer, [found for _, found in examples], card, written[name], blank)
        for fold in range(folds):
            seen = [found for topic_id, found in examples if fold_of(topic_id, folds) != fold]
            if not seen:
                raise InputError(f"'{key}' has too few topics for {folds} folds.")
            _fit(trainer, seen, card, written[name].parent / f"fold-{fold}" / name, blank)
    if not written:
        raise InputError("Nothing was trained: no topic has labels. See docs/research/training.md.")
    return written
