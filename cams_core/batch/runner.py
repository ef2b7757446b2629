"""Feeds the unfinished topics to an executor and writes what comes back."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from attrs import define, frozen

from cams_core.batch.jobs import InProcess
from cams_core.batch.ledger import Ledger
from cams_core.batch.results_file import appending, only_writer, resume
from cams_core.cache import digest
from cams_core.errors import CamsError, InputError
from cams_core.handoffs import Topic
from cams_core.jsonlines import read_json_values
from cams_core.progress import progress_bar
from cams_core.protocols import Executor, Job
from cams_core.serialize import unstructure
from cams_core.topics import topic_from_dict

logger = logging.getLogger("cams")


@frozen
class BadTopic:
    """A line that has an id but cannot be used. It fails, and the rest go on."""

    id: str
    error: str


@define
class Tally:
    total: int
    resumed: int
    """Finished by an earlier run."""
    done: int = 0
    failed: int = 0


def read_batch_topics(path: Path) -> Iterator[Topic | BadTopic]:
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError(f"{path} can be read only once. Save the topics to a file first.")
    for where, data in read_json_values(path):
        try:
            yield topic_from_dict(data)
        except InputError as error:
            if not isinstance(data, dict) or type(data.get("id")) not in (str, int):
                raise InputError(f"{where}: {error}") from error
            yield BadTopic(str(data["id"]), f"{where}: {error}")


def _digest(topic: Topic | BadTopic) -> str:
    return digest(unstructure(topic))[:16]


def run_batch(
    job: Job,
    topics: Callable[[], Iterable[Topic | BadTopic]],
    out: Path,
    *,
    executor: Executor | None = None,
    progress: bool = False,
) -> Tally:
    """Brings `out` to one line a topic. `topics` is called twice: to check, then to work."""
    with only_writer(out), closing(Ledger()) as ledger:
        for topic in topics():
            ledger.add(topic.id, _digest(topic))
        if not ledger.total:
            raise InputError("There is no topic in the input.")
        resume(out, job.fingerprint, ledger)
        tally = Tally(ledger.total, ledger.finished)
        if tally.resumed == tally.total:
            return tally
        shape = {"initial": tally.resumed, "unit": "topic", "smoothing": 0.05, "delay": 0}
        with (
            appending(out) as append,
            progress_bar("topics", tally.total, progress, **shape) as bar,
        ):

            def record(line: dict[str, Any]) -> None:
                known, finished = ledger.look_up(line["id"])
                if finished or not known:  # an executor may run a topic again after a lost worker
                    return
                if "error" in line:
                    logger.warning("Topic '%s' failed: %s", line["id"], line["error"])
                    append(line)
                    tally.failed += 1
                else:
                    append(line | {"batch": {"job": job.fingerprint, "topic": known}})
                    tally.done += 1
                ledger.finish(line["id"])
                bar.update()

            def unfinished() -> Iterator[Topic]:
                for topic in topics():
                    known, finished = ledger.look_up(topic.id)
                    if known != _digest(topic):
                        raise InputError(f"The input changed during the run, at '{topic.id}'.")
                    if isinstance(topic, BadTopic):
                        record({"id": topic.id, "error": topic.error})
                    elif not finished:
                        yield topic

            for line in (executor or InProcess()).map(job, unfinished()):
                record(line)
        if lost := ledger.total - ledger.finished:
            raise CamsError(f"{lost} topics got no answer. Run the same command again.")
        return tally
