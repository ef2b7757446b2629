"""What a summary leaves out, and how much it takes from each source."""

from collections import defaultdict
from collections.abc import Iterable

from attrs import frozen

from cams_core import Dropped, Span
from cams_reports.quotes import Quote, Source
from cams_reports.review import Review


@frozen
class UnusedClaim:
    text: str
    salience: float | None
    quotes: tuple[Quote, ...]


@frozen
class SourceUse:
    source: Source
    items: int
    """How many sentences cite it."""
    share: float | None
    """Of its characters that are quoted; `None` if its text was left out."""


def unused_claims(review: Review) -> list[UnusedClaim]:
    """The most salient first. An attribution selects nothing, so it has none."""
    result, sources = review.result, review.sources
    if not review.is_summary or result.quotes_only:
        return []
    used = {key for sentence in result.sentences for key in sentence.cluster_ids}
    unused = []
    for cluster in result.clusters:
        if cluster.id not in used:
            spans = {claim.span.doc_id: claim.span for claim in sources.claims[cluster.id][::-1]}
            quotes = sorted(map(sources.quote, spans.values()), key=lambda q: q.source.number)
            unused.append(UnusedClaim(cluster.text, cluster.salience, tuple(quotes)))
    return sorted(unused, key=lambda claim: (claim.salience is None, -(claim.salience or 0)))


def dropped_by_kind(review: Review) -> dict[str, list[Dropped]]:
    """Written sentences apart from the claims and other items that never got so far."""
    late = ("rewrite", "verify")
    return {
        "sentence": [entry for entry in review.result.dropped if entry.stage in late],
        "other item": [entry for entry in review.result.dropped if entry.stage not in late],
    }


def _covered(spans: Iterable[Span]) -> int:
    total = reached = 0
    for span in sorted(spans, key=lambda span: span.char_start):
        total += max(span.char_end - max(span.char_start, reached), 0)
        reached = max(reached, span.char_end)
    return total


def source_uses(review: Review) -> list[SourceUse]:
    spans, items = defaultdict(list), defaultdict(set)
    for item in review.items:
        for citation in item.citations:
            if citation.role != "nearest":
                spans[citation.quote.source].append(citation.quote.span)
                items[citation.quote.source].add(item.number)
    return [
        SourceUse(
            source,
            len(items[source]),
            _covered(spans[source]) / length if (length := len(source.document.text)) else None,
        )
        for source in review.sources
    ]
