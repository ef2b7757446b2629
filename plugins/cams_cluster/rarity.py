"""How much a word tells one fact of a topic from the others."""

import math
from collections import Counter
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from cams_core import Document, Run
from cams_core.language import terms
from cams_core.text import sentence_spans

_PRIOR_SENTENCES = 10
"""Keeps a topic of a few sentences from making all of their words look common."""


class Rarity:
    """Most sentences of a topic name its subject, so sharing that name says little."""

    def __init__(self, documents: Iterable[Document]) -> None:
        # As a set, so that repeats and reprints change nothing.
        sentences = {
            terms(document.text[start:end])
            for document in documents
            for start, end in sentence_spans(document.text)
        }
        self._holders = Counter(term for sentence in sentences for term in sentence)
        self._sentences = len(sentences) + _PRIOR_SENTENCES

    def of(self, term: str) -> float:
        """From 1, for a term in at most two sentences, down towards 0."""
        holders = max(self._holders[term], 2)
        return (math.log(self._sentences / holders) / math.log(self._sentences / 2)) ** 2


_by_run: WeakKeyDictionary[Run, Rarity] = WeakKeyDictionary()


def rarity_in(run: Run) -> Rarity:
    if run not in _by_run:
        _by_run[run] = Rarity(run.topic.documents)
    return _by_run[run]
