"""The work that a batch hands to its executor."""

import hashlib
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from attrs import evolve, field, fields, frozen

from cams_core.config.loading import Config, Tables, load_config
from cams_core.config.options import decisive_options, options_table
from cams_core.data.handoffs import Topic
from cams_core.data.records import Task
from cams_core.llm import check_ready
from cams_core.pipeline import Pipeline
from cams_core.protocols import Job, Worker
from cams_core.runtime.attempts import attempt
from cams_core.storage.cache import digest
from cams_core.storage.fitted import CARD, ModelFolders
from cams_core.storage.serialize import result_to_dict


class InProcess:
    def map(self, job: Job, topics: Iterable[Topic]) -> Iterator[dict[str, Any]]:
        worker = job.start(1)
        return (attempt(worker, topic) for topic in topics)


def _model_files(folders: ModelFolders) -> dict[str, bytes]:
    """Oldest model first."""
    return {
        f"{name}/{path.relative_to(root).as_posix()}": path.read_bytes()
        for name, root in (("configured", folders.configured), ("user", folders.user))
        if root
        for card in sorted(root.rglob(CARD), key=lambda card: (card.stat().st_mtime, card))
        if not any(part.startswith(".") for part in card.relative_to(root).parts)  # half written
        for path in sorted(card.parent.rglob("*"))
        if path.is_file()
    }


def _decisive_secrets(options: Any) -> list[Any]:
    """Secrets that can change a result. A key cannot, and is marked operational too."""
    table = options_table(options, secrets=True)
    return [
        table.get(option.name)
        for option in fields(type(options))
        if option.metadata.get("secret") and not option.metadata.get("operational")
    ]


@frozen
class PipelineJob:
    """A configuration and the user's trained models, so that workers need no shared files."""

    fingerprint: str
    task: Task
    tables: Tables = field(repr=False, hash=False)
    model_files: Mapping[str, bytes] = field(repr=False, hash=False)

    @classmethod
    def of(cls, config: Config, task: Task = "summarize") -> "PipelineJob":
        files = _model_files(ModelFolders.of(config.settings.models))
        choices = {
            section: [
                choice.use,
                decisive_options(choice.options),
                _decisive_secrets(choice.options),
            ]
            for section, choice in config.sections.items()
            if section != "executor"
        }
        settings = decisive_options(evolve(config.settings, models=None))
        models = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        fingerprint = digest(version("cams"), task, settings, choices, models)[:16]
        tables = config.tables(secrets=True)
        del tables["executor"]
        return cls(fingerprint, task, tables, files)

    @property
    def has_spending_cap(self) -> bool:
        """Each start takes a share of it, so an executor may make no more than it announces."""
        return "max_cost" in self.tables.get("llm", {})

    def pipeline(self, workers: int = 1) -> Pipeline:
        root = Path(tempfile.mkdtemp(prefix="cams-models-"))
        for age_rank, (name, data) in enumerate(self.model_files.items()):
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(data)
            os.utime(root / name, (age_rank, age_rank))  # of several models, the newest is used
        folders = ModelFolders(root / "configured", root / "user")
        if self.model_files:  # a cluster's worker outlives the batch, so not only at exit
            weakref.finalize(folders, shutil.rmtree, root, ignore_errors=True)
        else:
            root.rmdir()
        return Pipeline(load_config(self.tables), workers=workers, folders=folders)

    def start(self, workers: int, /) -> Worker:
        pipeline = self.pipeline(workers)
        check_ready(pipeline, self.task)  # where the job runs, since keys and GPUs may differ
        return lambda topic: result_to_dict(pipeline.process(topic, self.task))
