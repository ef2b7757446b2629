"""Sentences, passages and word-based similarity, for baselines and metrics."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cams_core import Run, Span
from cams_core.text import sentence_spans, word_count, words


def split_sentences(text: str) -> list[str]:
    return [squeezed(text[start:end]) for start, end in sentence_spans(text)]


def squeezed(text: str) -> str:
    return " ".join(text.split())


def source_sentences(run: Run) -> list[Span]:
    return [
        run.span(document.id, start, end)
        for document in run.topic.documents
        for start, end in sentence_spans(document.text)
    ]


def passages(run: Run, size: int) -> list[Span]:
    """Runs of whole sentences of one document, each of at most `size` words unless it is one."""
    groups: list[list[Span]] = []
    length = 0
    for sentence in source_sentences(run):
        length += word_count(sentence.quote)
        if not groups or length > size or groups[-1][0].doc_id != sentence.doc_id:
            groups.append([])
            length = word_count(sentence.quote)
        groups[-1].append(sentence)
    return [run.span(group[0].doc_id, group[0].char_start, group[-1].char_end) for group in groups]


def joined_quotes(spans: Iterable[Span]) -> str:
    return "\n".join(squeezed(span.quote) for span in spans)


def tfidf(texts: Sequence[str]) -> Any:
    """A sparse matrix with one unit-length row for each text."""
    from scipy.sparse import csr_array

    counted = [Counter(words(text)) for text in texts]
    frequency = Counter(word for counts in counted for word in counts)
    column = {word: index for index, word in enumerate(frequency)}
    values, rows, columns = [], [], []
    for row, counts in enumerate(counted):
        weights = np.array([n * np.log(1 + len(texts) / frequency[w]) for w, n in counts.items()])
        values += list(weights / np.linalg.norm(weights))
        rows += [row] * len(counts)
        columns += [column[word] for word in counts]
    return csr_array((values, (rows, columns)), shape=(len(texts), len(column) or 1), dtype=float)


def nearest(query: str, candidates: Sequence[str], count: int | None) -> list[str]:
    """The `count` candidates that share most with the query, or all of them."""
    if count is None or count >= len(candidates):
        return list(candidates)
    vectors = tfidf([query, *candidates])
    cosines = (vectors[1:] @ vectors[:1].T).toarray().ravel()
    return [candidates[index] for index in np.argsort(-cosines, kind="stable")[:count]]
