"""Inputs of known size, cut from real topics."""

import os
import re
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from cams_core import Topic

T = TypeVar("T")
Rows = list[tuple[str, str]]
PRECISION = "CAMS_BENCHMARK_PRECISION"
"""In the environment, so that child processes have it too."""


def precisions() -> dict[str, str]:
    wanted = os.environ.get(PRECISION, "auto")
    return {f"{name}.precision": wanted for name in ("embedder", "nli", "similarity")}


def timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    outcome = work()
    return time.perf_counter() - began, outcome


def size(topic: Topic) -> int:
    return sum(len(document.text.split()) for document in topic.documents)


def typical(topics: Sequence[Topic], count: int) -> list[Topic]:
    """The topics nearest to 1,000 words."""
    return sorted(topics, key=lambda topic: abs(size(topic) - 1000))[:count]


def documents(topics: Sequence[Topic], count: int, words: int) -> list[str]:
    """The topics' text in order, cut into `count` documents of `words` words."""
    text = "\n\n".join(document.text for topic in topics for document in topic.documents)
    pieces = re.findall(r"\S+\s*", text)
    if len(pieces) < count * words:
        raise SystemExit(f"The topics have fewer than {count * words:,} words.")
    return ["".join(pieces[n * words : (n + 1) * words]) for n in range(count)]
