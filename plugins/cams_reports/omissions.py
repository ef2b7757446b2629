"""What a summary leaves out, and how much it takes from each source."""

from collections import defaultdict

from attrs import frozen

from cams_core import Cluster, Dropped
from cams_reports.quotes import Quote, Source, extent
from cams_reports.review import Review
from cams_reports.wording import Range, covered


@frozen
class SourceUse:
    source: Source
    items: int
    """How many sentences cite it."""
    share: float
    """Of its characters that are quoted."""


def unused_claims(review: Review) -> list[tuple[Cluster, list[Quote]]]:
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
            unused.append((cluster, quotes))
    return sorted(unused, key=lambda pair: (pair[0].salience is None, -(pair[0].salience or 0)))


def dropped_by_kind(review: Review) -> dict[str, list[Dropped]]:
    """Written sentences apart from the claims and other items that never got so far."""
    late = ("rewrite", "verify")
    return {
        "sentence": [entry for entry in review.result.dropped if entry.stage in late],
        "other item": [entry for entry in review.result.dropped if entry.stage not in late],
    }


def source_uses(review: Review) -> list[SourceUse]:
    quoted: dict[Source, list[Range]] = defaultdict(list)
    items = defaultdict(set)
    for item in review.items:
        for citation in item.citations:
            if citation.role not in ("nearest", "context"):
                quoted[citation.excerpt.source] += map(extent, citation.excerpt.spans)
                items[citation.excerpt.source].add(item.number)
    return [
        SourceUse(own, len(items[own]), len(covered(quoted[own])) / (len(own.document.text) or 1))
        for own in review.sources
    ]
