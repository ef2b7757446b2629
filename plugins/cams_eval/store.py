"""Finished work, by system and topic, so that a changed study runs only what is new."""

import json
from collections.abc import Collection, Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from attrs import evolve

from cams_core import Topic
from cams_core.batch import run_batch
from cams_core.protocols import Executor
from cams_eval.corpus import Corpus
from cams_eval.job import PENDING, StudyJob

_VERSION = 1
_Place = tuple[Path, int]


class Store:
    """A folder of batches' results. Each run of the study that has work to do adds one file."""

    def __init__(self, out: Path, corpus: Corpus) -> None:
        self._folder = out / f"batches-v{_VERSION}"
        self._corpus = corpus
        self._places: dict[str, dict[str, _Place]] = {key: {} for key in corpus.digests}
        self.failures: dict[tuple[str, str], str] = {}
        """Of this run, by (topic id, system fingerprint)."""
        self._folder.mkdir(parents=True, exist_ok=True)
        for path in sorted(self._folder.glob("*.jsonl")):
            self._index(path)
        self.failures.clear()

    def _index(self, path: Path) -> None:
        with path.open("rb") as stream:
            for raw in stream:
                try:
                    line = json.loads(raw)
                except ValueError:  # the last line of a run that was killed
                    continue
                if line.get("topic", "") == self._corpus.digests.get(line["id"]):
                    place = path, stream.tell() - len(raw)
                    self._places[line["id"]] |= dict.fromkeys(line["records"], place)
                    self.failures |= {(line["id"], k): why for k, why in line["failures"].items()}

    def finished(self, topic_id: str) -> Collection[str]:
        return self._places[topic_id].keys()

    def complete(self, job: StudyJob, executor: Executor) -> None:
        """Runs each of the job's systems on the topics for which it has no record."""
        pending = {
            topic_id: missing
            for topic_id, places in self._places.items()
            if (missing := [key for key in job.entries if key not in places])
        }

        def topics() -> Iterator[Topic]:
            for topic in self._corpus:
                if topic.id in pending:
                    yield evolve(topic, extras={**topic.extras, PENDING: pending[topic.id]})

        if pending:
            paths = (self._folder / f"{number:04}.jsonl" for number in count(1))
            path = next(path for path in paths if not path.exists())
            run_batch(job, topics, path, executor=executor, progress=True)
            self._index(path)

    def records(self, topic_id: str) -> Mapping[str, Any]:
        """By system fingerprint."""
        records: dict[str, Any] = {}
        for path, offset in sorted(set(self._places[topic_id].values())):
            with path.open("rb") as stream:
                stream.seek(offset)
                records |= json.loads(stream.readline())["records"]
        return records
