"""Inputs of known size, cut from real topics."""

import re
import time
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import TypeVar

from cams_core import Topic

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    began = time.perf_counter()
    outcome = work()
    return time.perf_counter() - began, outcome


def typical(topics: Sequence[Topic], count: int, words: int) -> list[list[str]]:
    """The texts of the topics whose length is nearest to `words`."""
    texts = ([document.text for document in topic.documents] for topic in topics)
    return sorted(texts, key=lambda own: abs(len(" ".join(own).split()) - words))[:count]


def documents(topics: Sequence[Topic], count: int, words: int) -> list[str]:
    """The topics' text, without repeats, cut into `count` documents of `words` words."""
    text = "\n\n".join(dict.fromkeys(d.text for topic in topics for d in topic.documents))
    starts = [
        word.start() for word in islice(re.finditer(r"\S+", text), 0, count * words + 1, words)
    ]
    if len(starts) <= count:
        raise SystemExit(f"The topics have fewer than {count * words:,} words. Name more files.")
    return [text[start:end] for start, end in pairwise(starts)]
