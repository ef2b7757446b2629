"""What every report says about a result, whatever its format."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from attrs import frozen

from cams_core import Result, Sentence, Statement, Verification
from cams_reports.disagreements import Disagreement, disagreements_of
from cams_reports.quotes import Quote, Sources
from cams_reports.wording import counted

_STATUS_LABELS = {
    "verified": "Verified",
    "unverified": "Not verified",
    "failed": "Failed verification",
    "supported": "Supported",
    "partial": "Partly supported",
    "unsupported": "Unsupported",
    "contradicted": "Contradicted",
}
_ROLE_OF_STATUS = {"unsupported": "nearest", "contradicted": "against", "failed": "nearest"}


@frozen
class Citation:
    number: int
    quote: Quote
    role: str
    """One of "whole", "part", "side" of a disagreement, "against", "context" or "nearest"."""


@frozen
class Item:
    """A sentence of a summary, or a statement of an attribution."""

    number: int
    text: str
    status: str
    citations: tuple[Citation, ...]
    backing: str
    """How many independent sources stand behind it, in words."""
    disputes: tuple[int, ...]
    """The numbers of the disagreements that it touches."""
    verification: Verification | None

    @property
    def label(self) -> str:
        return _STATUS_LABELS[self.status]

    @property
    def lacking(self) -> list[tuple[str, str]]:
        """What is wrong with each part that the sources don't bear out, and the part."""
        facts = self.verification.facts if self.verification else ()
        return [
            ("Contradicted" if fact.contradicted else "No support for", fact.text)
            for fact in facts
            if not fact.supported and fact.text.rstrip(".") != self.text.rstrip(".")
        ]

    @property
    def beside_markers(self) -> str:
        """The text, in which a source's own "[7]" cannot pass for a citation."""
        return re.sub(r"\[(\d+)\]", r"(\1)", self.text)


@frozen
class Review:
    result: Result
    sources: Sources
    items: tuple[Item, ...]
    references: tuple[Quote, ...]
    """Citation 1 is the first."""
    disagreements: tuple[Disagreement, ...]

    @property
    def is_summary(self) -> bool:
        return self.result.task == "summarize"

    @property
    def title(self) -> str:
        sources = counted(len(self.result.documents), "source")
        return f"Summary of {sources}" if self.is_summary else f"Draft checked against {sources}"

    @property
    def tally(self) -> str:
        """Such as "3 supported, 1 contradicted"."""
        counts = Counter(item.status for item in self.items)
        return ", ".join(
            f"{counts[key]} {label.lower()}" for key, label in _STATUS_LABELS.items() if counts[key]
        )


def _status(item: Sentence | Statement) -> str:
    if isinstance(item, Statement):
        return item.verdict
    if item.verification is None:
        return "unverified"
    return "verified" if item.verification.passed else "failed"


def _partial_sources(item: Sentence | Statement, sources: Sources) -> set[str]:
    cited = {span.doc_id for span in item.citations}
    if isinstance(item, Statement):
        return cited if item.verdict == "partial" else set(item.partial_sources)
    if item.verification:
        return set(item.partial_sources)
    # Nothing has checked it, so a source that lacks one of its clusters cannot count in full.
    behind = ({claim.span.doc_id for claim in sources.claims[key]} for key in item.cluster_ids)
    return cited - cited.intersection(*behind) | set(item.partial_sources)


def _backing(citations: Sequence[Citation]) -> str:
    def behind(role: str) -> set[str]:
        return {citation.quote.source.origin for citation in citations if citation.role == role}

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
    counts = [
        len({sources[c.span.doc_id].origin for c in sources.claims[key] if c.span in cited})
        for key in dict.fromkeys(side.cluster_id for side in sentence.sides)
        if key in sources.claims
    ]
    if len(counts) < 2:  # one side only names a speaker
        return ""
    return " against ".join([counted(counts[0], "source"), *map(str, counts[1:])])


def _items(
    items: Iterable[Sentence | Statement],
    sources: Sources,
    disagreements: Sequence[Disagreement],
    numbers: dict[Quote, int],
) -> Iterable[Item]:
    for number, item in enumerate(items, 1):
        status, partial = _status(item), _partial_sources(item, sources)
        sides = _backing_of_sides(item, sources) if isinstance(item, Sentence) else ""
        role = "side" if sides else _ROLE_OF_STATUS.get(status)
        roles = {s: role or ("part" if s.doc_id in partial else "whole") for s in item.citations}
        for span in item.context if isinstance(item, Statement) else ():
            roles.setdefault(span, "context")
        citations = sorted(
            (
                Citation(numbers.setdefault(quote, len(numbers) + 1), quote, roles[quote.span])
                for quote in map(sources.quote, roles)
            ),
            key=lambda citation: citation.number,
        )
        yield Item(
            number,
            item.text,
            status,
            tuple(citations),
            sides or _backing(citations),
            tuple(d.number for d in disagreements if number in d.items),
            item.verification,
        )


def review_of(result: Result) -> Review:
    sources = Sources(result)
    disagreements = disagreements_of(result, sources)
    numbers: dict[Quote, int] = {}
    items = tuple(_items(result.sentences or result.statements, sources, disagreements, numbers))
    return Review(result, sources, items, tuple(numbers), disagreements)
