"""Checks of executors, with a job that needs no model."""

import os
import platform
import threading
from typing import Any
from uuid import uuid4

from attrs import frozen

from cams_core.data.errors import BackendUnavailableError
from cams_core.data.handoffs import Topic
from cams_core.protocols import Worker
from cams_core.testing.samples import UNICODE
from cams_core.testing.subject import Check, Subject, require

_OUTAGE = "The check's backend is down."
_LONG_BATCH = 5000


@frozen
class EchoJob:
    fingerprint = "echo"

    def start(self, workers: int, /) -> Worker:
        instance = uuid4().hex

        def work(topic: Topic) -> dict[str, Any]:
            if topic.id == "fails":
                raise ValueError("as planned")
            if topic.id == "stops":
                raise BackendUnavailableError(_OUTAGE)
            place = f"{platform.node()} {os.getpid()} {threading.get_ident()}"
            text = topic.documents[0].text
            return {"id": topic.id, "text": text, "place": place, "instance": instance}

        return work


_IDS = ["fails", *(f"ámbar-{number}" for number in range(11))]


def _lines(subject: Subject) -> list[dict[str, Any]]:
    topics = (Topic(name, UNICODE.topic.documents) for name in _IDS)
    return list(subject.component.map(EchoJob(), topics))


def _until_the_outage(subject: Subject) -> tuple[int, bool]:
    """How many topics of a long batch were read, and whether its second one stopped it."""
    names = iter(["first", "stops", *map(str, range(_LONG_BATCH - 2))])
    stopped = False
    try:
        lines = subject.component.map(EchoJob(), (Topic(n, UNICODE.topic.documents) for n in names))
        any(line["id"] == "stops" for line in lines)
    except BackendUnavailableError as error:
        if not (stopped := _OUTAGE in str(error)):
            raise
    return _LONG_BATCH - len(list(names)), stopped


def every_topic(subject: Subject) -> None:
    """Each topic gives one line: its result unchanged, or its error."""
    lines = subject.once(_lines)
    ids = sorted(line["id"] for line in lines)
    require(ids == sorted(_IDS), f"It answered {ids}")
    for line in lines:
        if line["id"] == "fails":
            require("as planned" in line.get("error", ""), f"A failed topic gave {line}")
        else:
            require(line.get("text") == UNICODE.topic.documents[0].text, f"A topic gave {line}")


def starts_once(subject: Subject) -> None:
    """A worker starts the job once, so that models load once."""
    starts = {(line["place"], line["instance"]) for line in subject.once(_lines) if "place" in line}
    workers = len({place for place, _ in starts})
    require(len(starts) == workers, f"{workers} workers started it {len(starts)} times")


def streams(subject: Subject) -> None:
    """It reads only a few topics ahead."""
    read = subject.once(_until_the_outage)[0]
    require(read < _LONG_BATCH, f"It read all {read} topics to answer the second")


def outage(subject: Subject) -> None:
    """An error that stops a batch is raised as it is, and not turned into a topic's line."""
    require(subject.once(_until_the_outage)[1], "It went on after a BackendUnavailableError")


CHECKS: list[Check] = [every_topic, starts_once, streams, outage]
