"""Each conflict as two quotes, with the words that differ."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher

from attrs import frozen

from cams_core import Conflict, Result, Sentence, Span, Statement
from cams_reports.quotes import Excerpt, Sources, extent
from cams_reports.wording import Range, marked_words, occurrences


@frozen
class Position:
    """One side of a disagreement."""

    excerpt: Excerpt
    also: tuple[Excerpt, ...]
    """The quotes of other documents that have the same differing words."""

    @property
    def excerpts(self) -> tuple[Excerpt, ...]:
        return self.excerpt, *self.also

    @property
    def words(self) -> str:
        return marked_words(self.excerpt.pieces)


@frozen
class Disagreement:
    number: int
    is_change: bool
    """Whether the second position came later."""
    positions: tuple[Position, ...]
    items: tuple[int, ...]
    """The numbers of the sentences or statements that cite either side."""

    @property
    def noun(self) -> str:
        return "change" if self.is_change else "disagreement"

    @property
    def sides(self) -> Iterator[tuple[str, Position]]:
        """Each position, after the word that places it in time."""
        return zip(
            ("Earlier: ", "Later: ") if self.is_change else ("", ""), self.positions, strict=True
        )


def _unshared_ranges(text: str, other: str) -> list[Range]:
    """For a conflict that does not say which words differ."""
    ours, theirs = (list(re.finditer(r"\w+(?:[-.,:']\w+)*", side)) for side in (text, other))
    matcher = SequenceMatcher(a=[w[0].lower() for w in ours], b=[w[0].lower() for w in theirs])
    return [
        (ours[first].start(), ours[last - 1].end())
        for change, first, last, _, _ in matcher.get_opcodes()
        if change in ("replace", "delete")
    ]


def _in_document(span: Span, ranges: Iterable[Range]) -> tuple[Range, ...]:
    return tuple((span.char_start + start, span.char_start + end) for start, end in ranges)


def _differing(span: Span, opposite: Span, conflict: Conflict, sources: Sources) -> Excerpt:
    marked = (
        tuple(extent(words) for words in conflict.differences if words.overlaps(span))
        if conflict.differences
        else _in_document(span, _unshared_ranges(span.quote, opposite.quote))
    )
    return Excerpt(sources[span.doc_id], (span,), marked=marked)


def _agreeing(shown: Excerpt, spans: Iterable[Span], sources: Sources) -> Iterator[Excerpt]:
    """A cluster may hold vaguer claims, so belonging to it does not put a source on its side."""
    phrases = [piece.text for piece in shown.pieces if piece.marked]
    seen = {shown.source.id}
    for span in spans:
        found = [occurrences(span.quote, phrase) for phrase in phrases]
        if found and all(found) and span.doc_id not in seen:
            seen.add(span.doc_id)
            marked = _in_document(span, (place for places in found for place in places))
            yield Excerpt(sources[span.doc_id], (span,), marked=marked)


def _positions(conflict: Conflict, sources: Sources) -> Iterator[Position]:
    clusters = (sources.claims[key] for key in conflict.cluster_ids)
    named_first = (sorted(own, key=lambda c: c.id not in conflict.claim_ids) for own in clusters)
    sides = [[claim.span for claim in claims] for claims in named_first]
    for (first, *rest), (opposite, *_) in zip(sides, reversed(sides), strict=True):
        shown = _differing(first, opposite, conflict, sources)
        others = (span for span in rest if not span.overlaps(opposite))
        yield Position(shown, tuple(_agreeing(shown, others, sources)))


def _touches(item: Sentence | Statement, conflict: Conflict, sources: Sources) -> bool:
    if isinstance(item, Sentence):
        return not set(item.cluster_ids).isdisjoint(conflict.cluster_ids)
    spans = (claim.span for key in conflict.cluster_ids for claim in sources.claims[key])
    return item.verdict not in ("unsupported", "unchecked") and any(
        span.overlaps(cited) for span in spans for cited in item.citations
    )


def disagreements_of(result: Result, sources: Sources) -> tuple[Disagreement, ...]:
    """In the order of the sentences that touch them; then the others, the surest first."""
    items: Sequence[Sentence | Statement] = result.sentences or result.statements
    touched = [
        (tuple(n for n, item in enumerate(items, 1) if _touches(item, conflict, sources)), conflict)
        for conflict in result.links
    ]
    touched.sort(key=lambda pair: (not pair[0], pair[0][:1], -pair[1].score))
    return tuple(
        Disagreement(number, conflict.is_change, tuple(_positions(conflict, sources)), numbers)
        for number, (numbers, conflict) in enumerate(touched, 1)
    )
