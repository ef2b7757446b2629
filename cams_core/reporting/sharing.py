"""Makes the copy of a result that can be shared: it holds nothing that its page does not show."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from pathlib import PureWindowsPath
from typing import TypeVar

from attrs import evolve

from cams_core.data.records import (
    Claim,
    Cluster,
    Conflict,
    Document,
    Location,
    Result,
    Sentence,
    Span,
    Statement,
)

Item = TypeVar("Item", Sentence, Statement)

UNQUOTED = "sources_not_quoted"
"""The key of a shared result's `counts` that says how many sources it leaves out."""


def text_hash(text: str) -> str:
    """What identifies a document that came from no file."""
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def _without_text(document: Document, spans: Sequence[Span], cited: Set[Span]) -> Document:
    # A section's name is words of the source. The page gives it only where a citation starts.
    edges = (offset for span in spans for offset in (span.char_start, span.char_end - 1))
    places = {offset: document.position(offset) for offset in edges}
    places |= {s.char_start: document.locate(s.char_start) for s in spans if s in cited}
    return Document(
        document.id,
        "",
        document.title,
        document.date,
        document.source,
        document.sha256 or text_hash(document.text),
        tuple(Location(*place) for place in sorted(places.items())),
    )


def _without_hidden_wordings(item: Item) -> Item:
    cited = {span.doc_id for span in item.citations}
    item = evolve(item, partial_sources=tuple(d for d in item.partial_sources if d in cited))
    if (checked := item.verification) is None:
        return item
    repairs = (evolve(r, text="", reason="", cluster_ids=()) for r in checked.repairs)
    facts = (evolve(f, text="") if f.supported or checked.failing else f for f in checked.facts)
    return evolve(item, verification=evolve(checked, repairs=tuple(repairs), facts=tuple(facts)))


def _overlapping(span: Span, quoted: Mapping[str, Sequence[Span]]) -> list[Span]:
    return list(filter(span.overlaps, quoted.get(span.doc_id, ())))


def _by_document(spans: Iterable[Span]) -> dict[str, list[Span]]:
    quoted = defaultdict(list)
    for span in dict.fromkeys(spans):
        quoted[span.doc_id].append(span)
    return dict(quoted)


def _shown_claims(result: Result) -> dict[str, Claim]:
    """Those cited or in conflict. Each says only its quote: a claim may restore a hidden name."""
    members = {cluster.id: cluster.claim_ids for cluster in result.clusters}
    cited = {span for sentence in result.sentences for span in sentence.citations}
    named = {key for s in result.sentences for end in s.cluster_ids for key in members[end]}
    disputed = {key for c in result.links for end in c.cluster_ids for key in members[end]}
    opposed = {
        key
        for conflict in result.links
        for key in conflict.claim_ids or (members[end][0] for end in conflict.cluster_ids)
    }
    evidence = _by_document(span for item in result.statements for span in item.citations)
    spans = {}
    for claim in result.claims:
        if claim.id in opposed or (claim.id in named and claim.span in cited):
            spans[claim.id] = claim.span
        elif claim.id in disputed and (met := _overlapping(claim.span, evidence)):
            spans[claim.id] = met[0]  # it ties a statement to the disagreement
    return {key: Claim(key, span.quote, span) for key, span in spans.items()}


def _counted_warnings(result: Result, unquoted: int) -> tuple[list[str], list[str]]:
    """Why it is incomplete, and the other warnings, as counts: they name files and quote them."""
    gaps, others = len(result.incomplete), len(set(result.warnings) - set(result.incomplete))
    return (
        [f"Sources unread or checks not made: {gaps}. The full result names them."] * bool(gaps),
        [f"Sources that are not quoted, and left out of this copy: {unquoted}."] * bool(unquoted)
        + [f"Warnings left out of this copy, as they may name sources: {others}."] * bool(others),
    )


def without_sources(result: Result) -> Result:
    """The result with no more of its sources than the quotes that it cites or shows in conflict.

    It is built anew, so that a field which is added to a result stays private until named here.
    """
    if UNQUOTED in result.counts:
        return result
    claims = _shown_claims(result)
    items: list[Sentence | Statement] = [*result.sentences, *result.statements]
    cited = {span for item in items for span in item.citations} | {c.span for c in claims.values()}
    cited |= {span for change in result.changes for span in (*change.old, *change.new)}
    cited |= set(result.nearest)
    quoted = _by_document(
        [
            *cited,
            *(span for item in items for span in item.context),
            *(span for change in result.changes for span in change.context),
            *(span for statement in result.statements for span in statement.differences),
        ]
    )

    def is_quoted(words: Span) -> bool:
        around = _overlapping(words, quoted)
        return any(s.char_start <= words.char_start < words.char_end <= s.char_end for s in around)

    def quoted_links(links: Iterable[Conflict]) -> tuple[Conflict, ...]:
        return tuple(evolve(c, differences=tuple(filter(is_quoted, c.differences))) for c in links)

    unquoted = len(result.documents) - len(quoted)
    incomplete, warnings = _counted_warnings(result, unquoted)
    copies = [tuple(key for key in group if key in quoted) for group in result.copies]
    # Whether a text is a copy is known only against the first of its group.
    orphans = [key for group in result.copies if group[0] not in quoted for key in group]
    focus = result.config.get("pipeline", {}).get("focus")
    return Result(
        result.id,
        tuple(_without_text(d, quoted[d.id], cited) for d in result.documents if d.id in quoted),
        tuple(claims.values()),
        tuple(
            Cluster(cluster.id, claims[kept[0]].text, kept)
            for cluster in result.clusters
            if (kept := tuple(key for key in cluster.claim_ids if key in claims))
        ),
        quoted_links(result.conflicts),
        tuple(map(_without_hidden_wordings, result.sentences)),
        tuple(map(_without_hidden_wordings, result.statements)),
        task=result.task,
        changes=result.changes,
        updates=quoted_links(result.updates),
        question=result.question,
        nearest=result.nearest,
        warnings=(*incomplete, *warnings),
        incomplete=tuple(incomplete),
        copies=tuple(group for group in copies if len(group) > 1),
        versions=tuple(sorted(quoted.keys() & {*result.versions, *orphans})),
        quotes_only=True,
        config={"pipeline": {"focus": focus}} if focus else {},
        tokenizer=result.tokenizer,
        models={role: _model_name(model) for role, model in result.models.items()},
        counts={UNQUOTED: unquoted},
    )


def _model_name(model: str) -> str:
    """A hub's `owner/name` as it is, and of a folder only the name."""
    path = PureWindowsPath(model)  # it knows both separators
    return path.name if path.anchor or len(path.parts) > 2 else model
