"""Baselines that copy whole sentences, each citing itself."""

from collections.abc import Iterable, Sequence
from itertools import chain, groupby, zip_longest

from attrs import frozen

from cams_core import Span
from cams_core.stages import BUDGET_TOLERANCE
from cams_core.text import word_count
from cams_eval.contracts import Cited, Summary
from cams_eval.text import source_sentences, squeezed, tfidf
from cams_eval.trial import Trial

_LINKED = 0.1
_DAMPING = 0.85


def _filled(sentences: Sequence[Span], ranked: Iterable[Span], words: int) -> Summary:
    """The best sentences that fit the budget, without repeats, in reading order."""
    chosen: dict[str, Span] = {}
    length = 0
    for span in ranked:
        text, size = squeezed(span.quote), word_count(span.quote)
        if length < words and length + size <= BUDGET_TOLERANCE * words and text not in chosen:
            chosen[text] = span
            length += size
    kept = set(chosen.values())
    return Summary(tuple(Cited(squeezed(s.quote), (s,)) for s in sentences if s in kept))


@frozen
class Lead:
    """The first sentences of each source, in turn."""

    def summarize(self, trial: Trial) -> Summary:
        sentences = source_sentences(trial.run)
        sources = [list(group) for _, group in groupby(sentences, lambda span: span.doc_id)]
        in_turn = filter(None, chain.from_iterable(zip_longest(*sources)))
        return _filled(sentences, in_turn, trial.run.settings.words)


@frozen
class LexRank:
    """PageRank on the sentences whose TF-IDF cosine is over 0.1 (Erkan and Radev 2004)."""

    def summarize(self, trial: Trial) -> Summary:
        sentences = source_sentences(trial.run)
        vectors = tfidf([span.quote for span in sentences])
        links = ((vectors @ vectors.T) > _LINKED).astype(float)
        rank = degree = links.sum(axis=1).clip(min=1)
        for _ in range(100):
            rank = 1 - _DAMPING + _DAMPING * (links @ (rank / degree))
        order = (-rank.round(9)).argsort(kind="stable")
        return _filled(sentences, (sentences[i] for i in order), trial.run.settings.words)
