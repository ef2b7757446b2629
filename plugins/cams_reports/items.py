"""One sentence or statement as every report shows it: verdict, evidence and what is in doubt."""

import re
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen

from cams_core import Change, Sentence, Span, Statement, Verification
from cams_reports.disagreements import Disagreement
from cams_reports.quotes import Excerpt, Sources, extent, holds
from cams_reports.wording import Piece, Range, counted, cut, occurrences

STATUS_LABELS = {
    "verified": "Verified",
    "failed": "Failed verification",
    "unverified": "Not checked",
    "quoted": "Quoted",
    "unanswered": "No answer",
    "supported": "Supported",
    "partial": "Partly supported",
    "unsupported": "Unsupported",
    "contradicted": "Contradicted",
    "unchecked": "Not checked",
    "changed": "Changed",
    "added": "Added",
    "removed": "Removed",
    "reworded": "Probably only reworded",
}
_ROLE_OF_STATUS = {
    "partial": "part",
    "contradicted": "against",
    "unsupported": "nearest",
    "unchecked": "nearest",
    "failed": "nearest",
    "unanswered": "nearest",
}
_CITED_TAGS = {"part": "Supports a part", "context": "Context only", "against": "Disagrees"}
_NEAREST_TAGS = {
    "part": "Nearest evidence, for a part",
    "against": "Nearest evidence, against it",
    "context": "Context only",
    "nearest": "Nearest evidence",
}


@frozen
class Citation:
    """One source's evidence for an item."""

    number: int | None
    """Only what backs the item has one: the nearest evidence must not pass for a citation."""
    excerpt: Excerpt
    role: str
    """One of "whole", "part", "side" of a disagreement, "against", "context" or "nearest"."""
    tag: str
    """The role in words, unless it is plain support."""


@frozen
class Item:
    """A sentence of a summary, or a statement of an attribution, or a change of a comparison."""

    number: int
    text: str
    status: str
    citations: tuple[Citation, ...]
    backing: str = ""
    """How many independent sources stand behind it, in words."""
    disputes: tuple[int, ...] = ()
    """The numbers of the disagreements that it touches."""
    verification: Verification | None = None
    only_changed: bool = False
    """Whether all of its `disputes` are changes over time."""

    @property
    def label(self) -> str:
        return STATUS_LABELS[self.status]

    @property
    def is_sound(self) -> bool:
        return self.status not in (*_ROLE_OF_STATUS, "unverified")

    @property
    def asserts_nothing(self) -> bool:
        return self.status == "unchecked" and self.verification is not None

    @property
    def cited(self) -> list[Citation]:
        return [citation for citation in self.citations if citation.number]

    @property
    def uncited(self) -> list[Citation]:
        return [citation for citation in self.citations if not citation.number]

    @property
    def has_dissent(self) -> bool:
        """It is supported, but a source says otherwise."""
        return self.status == "supported" and any(c.excerpt.marked for c in self.citations)

    @property
    def reason(self) -> str:
        return self.verification.reason if self.verification else ""

    @property
    def lacking(self) -> list[tuple[str, str]]:
        """What is wrong with each part that the sources don't bear out, and the part."""
        if self.verification is None:
            return []
        if failing := self.verification.failing:
            return [("In doubt", self.text[start:end]) for start, end in failing]
        return [
            ("Contradicted" if fact.contradicted else "No support for", fact.text)
            for fact in self.verification.facts
            if not fact.supported and fact.text.rstrip(".") != self.text.rstrip(".")
        ]

    @property
    def failing(self) -> Sequence[Range]:
        if self.verification and self.verification.failing:
            return self.verification.failing
        return [at for _, part in self.lacking for at in occurrences(self.text, part.rstrip("."))]

    @property
    def pieces(self) -> list[Piece]:
        return cut(self.text, self.failing)

    @property
    def beside_markers(self) -> list[Piece]:
        """The pieces, in which a source's own "[7]" cannot pass for a citation."""
        return cut(re.sub(r"\[(\d+)\]", r"(\1)", self.text), self.failing)


def _status(item: Sentence | Statement) -> str:
    if isinstance(item, Statement):
        return item.verdict
    if item.verification is None:
        return "unverified"
    return "verified" if item.verification.passed else "failed"


def _partial_sources(item: Sentence | Statement, sources: Sources) -> set[str]:
    if isinstance(item, Statement) or item.verification:
        return set(item.partial_sources)
    # Nothing has checked it, so a source that lacks one of its clusters cannot count in full.
    cited = {span.doc_id for span in item.citations}
    behind = ({claim.span.doc_id for claim in sources.claims[key]} for key in item.cluster_ids)
    return cited - cited.intersection(*behind) | set(item.partial_sources)


def _backing(citations: Sequence[Citation]) -> str:
    def behind(role: str) -> set[str]:
        return {citation.excerpt.source.origin for citation in citations if citation.role == role}

    whole = behind("whole")
    part = behind("part") - whole
    if whole:
        more = f" + {len(part)} in part" if part else ""
        return counted(len(whole), "independent source" if len(whole) > 1 else "source") + more
    if part:
        return counted(len(part), "source") + (", each in part" if len(part) > 1 else ", in part")
    if against := behind("against"):
        return counted(len(against), "source") + " against"
    return "No source"


def _backing_of_sides(sentence: Sentence, sources: Sources) -> str:
    cited = set(sentence.citations)
    sides = [
        {sources[c.span.doc_id].origin for c in sources.claims[key] if c.span in cited}
        for key in dict.fromkeys(side.cluster_id for side in sentence.sides)
        if key in sources.claims
    ]
    if len(sides) < 2:  # one side only names a speaker
        return ""
    if len(sides) == 2 and not sides[0] & sides[1]:
        return f"{counted(len(sides[0]), 'source')} against {len(sides[1])}"
    return f"{len(sides)} accounts in {counted(len(set().union(*sides)), 'source')}"


def _of(doc_id: str, spans: Iterable[Span]) -> tuple[Span, ...]:
    return tuple(sorted({span for span in spans if span.doc_id == doc_id}, key=extent))


def _evidence(
    item: Sentence | Statement, disputes: Sequence[Disagreement], sources: Sources
) -> Iterator[tuple[Excerpt, str]]:
    """One excerpt for each source, with its role unless the verdict decides that."""
    differences = item.differences if isinstance(item, Statement) else ()
    disputed = [e for dispute in disputes for side in dispute.positions for e in side.excerpts]
    agreeing = [s for s in item.citations if not any(s.overlaps(d) for d in differences)]
    partial = _partial_sources(item, sources)
    for doc_id in dict.fromkeys(s.doc_id for s in (*item.citations, *differences, *item.context)):
        spans, odds = _of(doc_id, item.citations), _of(doc_id, differences)
        context = _of(doc_id, item.context)
        marked = list(map(extent, odds))
        if isinstance(item, Sentence):
            marked += (r for e in disputed if e.spans[0] in spans for r in e.marked)
        if odds and (not spans or (agreeing and not _of(doc_id, agreeing))):
            role = "against"
        else:
            role = "context" if not spans else "part" if doc_id in partial else "whole"
        loose = (d for d in odds if not any(holds(span, d) for span in (*spans, *context)))
        context = _of(doc_id, (*context, *loose))
        spans = spans or tuple(s for s in context if any(s.overlaps(d) for d in odds))
        context = tuple(span for span in context if span not in spans)
        yield Excerpt(sources[doc_id], spans, context, tuple(sorted(set(marked)))), role


def item_of(
    number: int,
    record: Sentence | Statement,
    disputes: Sequence[Disagreement],
    sources: Sources,
    numbers: dict[Excerpt, int],
    status: str = "",
) -> Item:
    """An excerpt that is cited for the first time is added to `numbers`."""
    status = status or _status(record)
    sides = _backing_of_sides(record, sources) if isinstance(record, Sentence) else ""
    citations = []
    for excerpt, role in _evidence(record, disputes, sources):
        if status in _ROLE_OF_STATUS:
            role = role if role == "context" else _ROLE_OF_STATUS[status]
            is_odd = role == "part" and not set(excerpt.spans) & set(record.citations)
            role = "nearest" if is_odd else role
            tag = "Nearest passage" if status == "unanswered" else _NEAREST_TAGS[role]
            citations.append(Citation(None, excerpt, role, tag))
            continue
        role = "side" if sides and role != "context" else role
        key = None if role == "against" else numbers.setdefault(excerpt, len(numbers) + 1)
        citations.append(Citation(key, excerpt, role, _CITED_TAGS.get(role, "")))
    citations.sort(key=lambda citation: (not citation.number, citation.number or 0))
    if status == "unchecked":
        backing = "Asserts nothing" if record.verification else ""
    else:
        backing = sides if sides and status != "failed" else _backing(citations)
    touched = tuple(dispute.number for dispute in disputes)
    changed = {dispute.is_change for dispute in disputes} == {True}
    return Item(
        number, record.text, status, (*citations,), backing, touched, record.verification, changed
    )


def change_item(number: int, change: Change, sources: Sources) -> Item:
    sides = []
    for role, spans in (("old", change.old), ("new", change.new)):
        for doc_id in dict.fromkeys(span.doc_id for span in spans):
            quoted, context = _of(doc_id, spans), _of(doc_id, change.context)
            marked = tuple(map(extent, _of(doc_id, change.differences)))
            excerpt = Excerpt(sources[doc_id], quoted, context, marked)
            sides.append(Citation(None, excerpt, role, role.capitalize()))
    return Item(number, change.text, "reworded" if change.reworded else change.kind, tuple(sides))
