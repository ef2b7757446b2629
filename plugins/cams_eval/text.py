"""Sentences, passages and word-based similarity, for baselines and metrics."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import hypot, log
from typing import Any

from cams_core import Run, Span
from cams_core.storage import digest
from cams_core.text import sentence_spans, word_count, words


def squeezed(text: str) -> str:
    return " ".join(text.split())


def split_sentences(text: str) -> list[str]:
    return [squeezed(text[start:end]) for start, end in sentence_spans(text)]


def source_sentences(run: Run) -> list[Span]:
    return [run.span(d.id, *ends) for d in run.topic.documents for ends in sentence_spans(d.text)]


def passages(run: Run, size: int) -> list[Span]:
    """Runs of whole sentences of one document, each of at most `size` words unless it is one."""
    found: list[Span] = []
    for span in source_sentences(run):
        same = found and found[-1].doc_id == span.doc_id
        if same and word_count(found[-1].quote) + word_count(span.quote) <= size:
            span = run.span(span.doc_id, found.pop().char_start, span.char_end)
        found.append(span)
    return found


def joined_quotes(spans: Iterable[Span]) -> str:
    """A line for each document, with its quotes in reading order."""
    lines: dict[str, list[str]] = {}
    for span in sorted(set(spans), key=lambda s: (s.doc_id, s.char_start, s.char_end)):
        lines.setdefault(span.doc_id, []).append(squeezed(span.quote))
    return "\n".join(map(" ".join, lines.values()))


def sampled(texts: Iterable[str], size: int | None, seed: int = 0) -> set[str]:
    """Ranked by a hash, so that a sample holds every smaller one, whatever the order."""
    return set(sorted(set(texts), key=lambda text: digest(seed, text))[:size])


def tfidf(texts: Sequence[str]) -> Any:
    """A sparse matrix with one unit-length row for each text."""
    from scipy.sparse import dok_array

    counted = [Counter(words(text)) for text in texts]
    frequency = Counter(word for counts in counted for word in counts)
    column = {word: index for index, word in enumerate(frequency)}
    matrix = dok_array((len(texts), len(column) or 1))
    for row, counts in enumerate(counted):
        weights = {word: n * log(1 + len(texts) / frequency[word]) for word, n in counts.items()}
        length = hypot(*weights.values())
        for word, weight in weights.items():
            matrix[row, column[word]] = weight / length
    return matrix.tocsr()


def nearest(query: str, candidates: Sequence[str], count: int | None) -> list[str]:
    """The `count` candidates that share most with the query, or all of them."""
    if count is None or count >= len(candidates):
        return list(candidates)
    vectors = tfidf([query, *candidates])
    cosines = (vectors[1:] @ vectors[:1].T).toarray().ravel()
    return [candidates[index] for index in (-cosines).argsort(kind="stable")[:count]]
