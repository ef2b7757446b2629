"""Each conflict as two quotes, with the words that differ."""

import re
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher

from attrs import frozen

from cams_core import Conflict, Result, Sentence, Span, Statement
from cams_reports.quotes import Quote, Sources
from cams_reports.wording import cut_around

Range = tuple[int, int]


@frozen
class Position:
    """One side of a disagreement."""

    quote: Quote
    differing: tuple[Range, ...]
    """Ranges of the quote, in order."""
    also: tuple[Quote, ...]
    """Where other documents say the same."""

    @property
    def pieces(self) -> Iterator[tuple[str, bool]]:
        """The quote, cut where it starts or stops differing."""
        text, reached = self.quote.span.quote, 0
        for start, end in self.differing:
            if end > reached:
                yield text[reached:start], False
                yield text[max(start, reached) : end], True
                reached = end
        yield text[reached:], False

    def pieces_of(self, quote: Quote) -> Iterable[tuple[str, bool]]:
        """The same for any quote of this side, where it has the same differing words."""
        if quote == self.quote:
            return self.pieces
        return cut_around(quote.span.quote, (piece for piece, differs in self.pieces if differs))

    @property
    def words(self) -> str:
        return " … ".join(piece for piece, differs in self.pieces if differs)


@frozen
class Disagreement:
    number: int
    kind: str
    positions: tuple[Position, ...]
    items: tuple[int, ...]
    """The numbers of the sentences or statements that cite either side."""


def _overlap(a: Span, b: Span) -> bool:
    return a.doc_id == b.doc_id and a.char_start < b.char_end and b.char_start < a.char_end


def _stated_ranges(span: Span, differences: Sequence[Span]) -> list[Range]:
    return sorted(
        (max(words.char_start - span.char_start, 0), words.char_end - span.char_start)
        for words in differences
        if _overlap(words, span)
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


def _positions(conflict: Conflict, sources: Sources) -> Iterator[Position]:
    sides = [
        [
            claim.span
            for claim in sorted(sources.claims[key], key=lambda c: c.id not in conflict.claim_ids)
        ]
        for key in conflict.cluster_ids
    ]
    for (shown, *rest), (opposite, *_) in zip(sides, reversed(sides), strict=True):
        differing = (
            _stated_ranges(shown, conflict.differences)
            if conflict.differences
            else _unshared_ranges(shown.quote, opposite.quote)
        )
        others = {span.doc_id: span for span in rest if span.doc_id != shown.doc_id}
        also = tuple(map(sources.quote, others.values()))
        yield Position(sources.quote(shown), tuple(differing), also)


def _touches(item: Sentence | Statement, conflict: Conflict, sources: Sources) -> bool:
    if isinstance(item, Sentence):
        return not set(item.cluster_ids).isdisjoint(conflict.cluster_ids)
    spans = (claim.span for key in conflict.cluster_ids for claim in sources.claims[key])
    return item.verdict != "unsupported" and any(
        _overlap(span, cited) for span in spans for cited in item.citations
    )


def disagreements_of(result: Result, sources: Sources) -> tuple[Disagreement, ...]:
    """In the order of the sentences that touch them; then the others, the surest first."""
    items: Sequence[Sentence | Statement] = result.sentences or result.statements
    touched = [
        (tuple(n for n, item in enumerate(items, 1) if _touches(item, conflict, sources)), conflict)
        for conflict in result.conflicts
    ]
    touched.sort(key=lambda pair: (not pair[0], pair[0][:1], -pair[1].score))
    return tuple(
        Disagreement(number, conflict.kind, tuple(_positions(conflict, sources)), numbers)
        for number, (numbers, conflict) in enumerate(touched, 1)
    )
