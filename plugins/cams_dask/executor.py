"""Keeps a few topics in flight for each worker, and outlives lost workers."""

import logging
import pickle
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from fractions import Fraction
from importlib.metadata import version
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

from distributed import KilledWorker

from cams_core import BackendUnavailableError, CamsError, Topic
from cams_core.protocols import Job
from cams_dask import DaskOptions
from cams_dask.cluster import connect
from cams_dask.worker import Parcel, run_topic

logger = logging.getLogger("cams")

_TOPICS_PER_WORKER = 2
"""One at work and one waiting, so that no worker idles while its result travels."""
_POLL_SECONDS = 1.0
_DIED = "Its worker died each time that it ran, perhaps for lack of memory. Use fewer workers."


class _Dispatch:
    """One batch on one client."""

    def __init__(self, client: Any, job: Job, options: DaskOptions) -> None:
        self._client, self._options = client, options
        self._name = uuid4().hex
        self._pickled_job = pickle.dumps(job)
        self._has_cap = getattr(job, "has_spending_cap", False)
        self._shares: dict[str, Fraction] = {}
        self._flying: dict[Any, Topic] = {}
        self._landed: SimpleQueue[Any] = SimpleQueue()
        self._workers = 0
        self._counted_at = self._staffed_at = time.monotonic()
        self._count_workers()
        if not self._workers:
            logger.info("Waiting for a worker to join %s.", options.scheduler or "the cluster")

    def lines(self, topics: Iterator[Topic]) -> Iterator[dict[str, Any]]:
        suspects: list[Topic] = []
        while True:
            if not suspects:
                room = _TOPICS_PER_WORKER * max(self._workers, 1) - len(self._flying)
                for topic in islice(topics, max(room, 0)):
                    self._submit(topic)
            if self._flying:
                yield from self._collect(suspects)
            elif suspects:
                # Dask blames every topic that a dying worker held. Alone, only the cause fails.
                guilty: list[Topic] = []
                self._submit(suspects.pop())
                while self._flying:
                    yield from self._collect(guilty)
                yield from ({"id": topic.id, "error": _DIED} for topic in guilty)
            else:
                return

    def _submit(self, topic: Topic, parcel: Parcel | None = None) -> None:
        # As bytes, because Dask searches other arguments for tasks, and logs them.
        future = self._client.submit(run_topic, self._name, pickle.dumps(topic), parcel, pure=False)
        self._flying[future] = topic
        future.add_done_callback(self._landed.put)

    def _collect(self, killed: list[Topic]) -> Iterator[dict[str, Any]]:
        """The line of the next topic to finish, if one does so soon."""
        if time.monotonic() - self._counted_at >= _POLL_SECONDS:
            self._count_workers()
        try:
            future = self._landed.get(timeout=_POLL_SECONDS)
        except Empty:
            return
        try:
            answer = future.result(timeout=self._options.wait_seconds)
        except TimeoutError:  # the result was lost with its worker, and no other has made it
            future.add_done_callback(self._landed.put)
            return
        except KilledWorker:
            killed.append(self._flying.pop(future))
            return
        topic = self._flying.pop(future)
        if isinstance(answer, CamsError):
            raise answer
        if isinstance(answer, str):
            self._submit(topic, self._parcel_for(answer, topic))
        else:
            yield answer

    def _parcel_for(self, worker: str, topic: Topic) -> Parcel:
        workers = max(self._workers, self._options.workers or 1)
        self._shares.setdefault(worker, Fraction(1, workers))
        if self._has_cap and sum(self._shares.values()) > 1:
            raise BackendUnavailableError(
                f"Topic '{topic.id}' reached a new worker after all of llm.max_cost was shared "
                "out. If a worker was lost, the same command goes on, with the cap anew. If "
                "workers join late, give their final number as executor.workers."
            )
        only_for = frozenset(self._shares) if self._has_cap else None
        return Parcel(self._pickled_job, workers, version("cams"), only_for)

    def _count_workers(self) -> None:
        self._workers = len(self._client.nthreads())
        self._counted_at = time.monotonic()
        if self._workers:
            self._staffed_at = self._counted_at
        elif self._counted_at - self._staffed_at > self._options.wait_seconds:
            raise BackendUnavailableError(
                f"The Dask cluster has had no worker for {self._options.wait_seconds:g} seconds. "
                "Start one with `dask worker ADDRESS`, then run the same command again."
            )


class DaskExecutor:
    def __init__(self, options: DaskOptions) -> None:
        self.options = options

    def map(self, job: Job, topics: Iterable[Topic]) -> Iterator[dict[str, Any]]:
        with connect(self.options) as client:
            try:
                yield from _Dispatch(client, job, self.options).lines(iter(topics))
            except (CancelledError, OSError) as error:
                raise BackendUnavailableError(
                    "The Dask scheduler was lost. Once it is back, the same command goes on."
                ) from error
