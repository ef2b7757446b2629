"""What runs in a worker process. It keeps a started job, so that models load once."""

import pickle
import threading
from importlib.metadata import version
from typing import Any
from uuid import uuid4

from attrs import field, frozen

from cams_core import CamsError, ConfigError, Topic
from cams_core.batch import attempt
from cams_core.protocols import Worker

_NAME = uuid4().hex
_JOBS_KEPT = 4
"""Batches can share a cluster. A worker forgets the one that it served longest ago."""

_started: dict[str, Worker] = {}
_one_at_a_time = threading.Lock()
"""A pipeline is not safe to share among a worker's threads."""


@frozen
class Parcel:
    """A job on its way to a worker that has not started it yet."""

    pickled_job: bytes = field(repr=False)
    workers: int
    cams_version: str
    only_for: frozenset[str] | None
    """Under a spending cap: the workers that have a share of it."""

    def start(self) -> Worker:
        if version("cams") != self.cams_version:
            raise ConfigError(
                f"A worker has CAMS {version('cams')}, not {self.cams_version}. "
                "Install the same version on every machine."
            )
        try:
            worker: Worker = pickle.loads(self.pickled_job).start(self.workers)
        except CamsError:
            raise
        except Exception as error:
            raise ConfigError(
                f"A worker cannot start the job: {type(error).__name__}: {error}. "
                "Install the same packages on every machine."
            ) from error
        return worker


def run_topic(
    batch: str, pickled_topic: bytes, parcel: Parcel | None
) -> dict[str, Any] | CamsError | str:
    """The topic's line, the error that stops the batch, or this process's name for the parcel.

    The error is returned, since Dask would log a raised one with the task's arguments.
    """
    topic: Topic = pickle.loads(pickled_topic)
    with _one_at_a_time:
        try:
            worker = _started.pop(batch, None)
            if not worker and parcel and _NAME in (parcel.only_for or {_NAME}):
                worker = parcel.start()
            if worker is None:
                return _NAME
            _started[batch] = worker
            if len(_started) > _JOBS_KEPT:
                del _started[next(iter(_started))]
            return attempt(worker, topic)
        except CamsError as error:
            return error
