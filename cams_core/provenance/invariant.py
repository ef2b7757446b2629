"""Re-checks a finished result against the invariant, with no model."""

from collections import Counter
from collections.abc import Iterator, Mapping

from cams_core.data.records import Result, Span
from cams_core.provenance.locator import Locator
from cams_core.text.tokens import TOKENIZER


def _span_fault(span: Span, locators: Mapping[str, Locator], result: Result) -> str | None:
    if span.doc_id not in locators:
        return f"cites the unknown document '{span.doc_id}'"
    if not (0 <= span.char_start < span.char_end and 0 <= span.tok_start < span.tok_end):
        return "has an empty or negative range"
    if not span.quote.strip() or len(span.quote) != span.char_end - span.char_start:
        return "has a quote that does not fill its range"
    if result.quotes_only:
        return None
    locator = locators[span.doc_id]
    if locator.document.text[span.char_start : span.char_end] != span.quote:
        return f"has a quote that is not at characters {span.char_start} to {span.char_end}"
    if result.tokenizer == TOKENIZER and locator.span(span.char_start, span.char_end) != span:
        return "has token offsets that do not match its characters"
    return None


def _spans(result: Result) -> Iterator[tuple[str, Span]]:
    yield from ((f"Claim {claim.id}", claim.span) for claim in result.claims)
    yield from (("The nearest passage", span) for span in result.nearest)
    for number, conflict in enumerate(result.links, 1):
        yield from ((f"Conflict {number}", span) for span in conflict.differences)
    for number, sentence in enumerate(result.sentences, 1):
        yield from ((f"Sentence {number}", span) for span in sentence.context)
    for number, statement in enumerate(result.statements, 1):
        for span in (*statement.citations, *statement.context, *statement.differences):
            yield f"Statement {number}", span
    for number, change in enumerate(result.changes, 1):
        for span in (*change.old, *change.new, *change.differences, *change.context):
            yield f"Change {number}", span


def _faults(result: Result) -> Iterator[str]:
    for kind in ("documents", "claims", "clusters"):
        counted = Counter(item.id for item in getattr(result, kind))
        yield from (f"{n} {kind} have the id '{key}'." for key, n in counted.items() if n > 1)
    locators = {document.id: Locator(document) for document in result.documents}
    for owner, span in _spans(result):
        if fault := _span_fault(span, locators, result):
            yield f"{owner} {fault}."
    span_of = {claim.id: claim.span for claim in result.claims}
    spans_of = {}
    for cluster in result.clusters:
        spans_of[cluster.id] = {span_of[key] for key in cluster.claim_ids if key in span_of}
        if not cluster.claim_ids or not span_of.keys() >= set(cluster.claim_ids):
            yield f"Cluster {cluster.id} names no claim, or one that does not exist."
    for number, conflict in enumerate(result.links, 1):
        if len(spans_of.keys() & set(conflict.cluster_ids)) != 2:
            yield f"Conflict {number} does not link two clusters."
    for number, sentence in enumerate(result.sentences, 1):
        cited = set(sentence.citations)
        if not sentence.cluster_ids:
            yield f"Sentence {number} names no cluster."
        for key in sentence.cluster_ids:
            if not cited & spans_of.get(key, set()):
                yield f"Sentence {number} names {key} but cites no span of it."
        if cited.difference(*(spans_of.get(key, ()) for key in sentence.cluster_ids)):
            yield f"Sentence {number} cites a span from outside its clusters."
    for number, statement in enumerate(result.statements, 1):
        if statement.verdict not in ("unsupported", "unchecked") and not statement.citations:
            yield f"Statement {number} is {statement.verdict} but cites nothing."
    for number, change in enumerate(result.changes, 1):
        if (not change.old, not change.new) != (change.kind == "added", change.kind == "removed"):
            yield f"Change {number} is {change.kind}, but its spans do not show that."


def validate(result: Result) -> list[str]:
    """Every way in which the result breaks the invariant. Empty if it holds."""
    return list(_faults(result))
