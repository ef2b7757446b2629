"""A result in short, as a tool returns it. The classes are the tools' output schemas."""

from collections.abc import Iterable, Sequence
from itertools import count

from pydantic import BaseModel, Field

from cams_core import Document, InputError, Result, Sentence, Span, Statement
from cams_core.cli import printable

MOST_CHANGES = 40
_LONGEST_QUOTE = 600
_MOST_LISTED = 10
_REMEMBERED = 10_000


class Quote(BaseModel):
    id: str = Field(description="For the `passage` tool.")
    source: str
    place: str
    quote: str


class Finding(BaseModel):
    text: str
    status: str = Field(description="verified, quoted or unchecked; of a statement, its verdict.")
    reason: str
    citations: list[Quote] = Field(description="The best evidence found, whatever the status.")
    context: list[str] = Field(description="Headings and other words needed to read the quotes.")
    differences: list[Quote] = Field(description="Words of the sources that are at odds with it.")


class Reply(BaseModel):
    complete: bool = Field(description="False if a source went unread or a check unmade.")
    warnings: list[str]


class Findings(Reply):
    findings: list[Finding]
    disagreements: list[list[Quote]] = Field(description="Pairs of quotes that differ.")
    changes: list[list[Quote]] = Field(description="Pairs of an earlier and a later quote.")


class Answers(Findings):
    answered: bool = Field(description="False if the sources hold no answer.")
    nearest: Quote | None = Field(description="If not answered, the nearest passage: no answer.")


class Change(BaseModel):
    kind: str
    text: str
    old: list[Quote]
    new: list[Quote]


class Changes(Reply):
    total: int
    changes: list[Change]


class Surroundings(BaseModel):
    source: str
    place: str
    before: str
    quote: str
    after: str


def _short(text: str) -> str:
    return printable(text[:_LONGEST_QUOTE] + "…" * (len(text) > _LONGEST_QUOTE))


def _notes(result: Result) -> Reply:
    listed = [_short(text) for text in dict.fromkeys((*result.incomplete, *result.warnings))]
    more = len(listed) - _MOST_LISTED
    listed[_MOST_LISTED:] = [f"And {more} more warnings."] * (more > 0)
    return Reply(complete=not result.incomplete, warnings=listed)


class Replies:
    """Remembers the quotes that it has given out, with their documents as they were read."""

    def __init__(self) -> None:
        self._given: dict[str, tuple[Document, Span]] = {}
        self._numbers = count(1)

    def _quotes(self, spans: Iterable[Span], result: Result) -> list[Quote]:
        quotes = []
        for span in spans:
            document = next(own for own in result.documents if own.id == span.doc_id)
            number = next(self._numbers)
            self._given[f"q{number}"] = document, span
            self._given.pop(f"q{number - _REMEMBERED}", None)
            source, place, quote = map(
                _short, (document.id, document.locate(span.char_start), span.quote)
            )
            quotes.append(Quote(id=f"q{number}", source=source, place=place, quote=quote))
        return quotes

    def _finding(self, item: Sentence | Statement, result: Result) -> Finding:
        checked = item.verification
        if isinstance(item, Statement):
            status: str = item.verdict
        elif checked:
            status = "verified" if checked.passed else "unsupported"
        else:
            status = "quoted" if result.task == "ask" else "unchecked"
        return Finding(
            text=printable(item.text),
            status=status,
            reason=_short(checked.reason if checked else ""),
            citations=self._quotes(item.citations, result),
            context=[_short(f"{span.doc_id}: {span.quote}") for span in item.context],
            differences=self._quotes(getattr(item, "differences", ()), result),
        )

    def findings(self, result: Result) -> Findings:
        items: Sequence[Sentence | Statement] = result.sentences or result.statements
        spans = {claim.id: claim.span for claim in result.claims}
        first = {cluster.id: cluster.claim_ids[0] for cluster in result.clusters}
        surest = sorted(result.links, key=lambda conflict: -conflict.score)
        pairs: dict[bool, list[list[Quote]]] = {False: [], True: []}
        for link in surest[:_MOST_LISTED]:
            ids = link.claim_ids or [first[key] for key in link.cluster_ids]
            pairs[link.is_change].append(self._quotes((spans[key] for key in ids), result))
        notes = _notes(result)
        if surest[_MOST_LISTED:]:
            notes.warnings.append(f"Only the surest of {len(surest)} disagreements are listed.")
        return Findings(
            **dict(notes),
            findings=[self._finding(item, result) for item in items],
            disagreements=pairs[False],
            changes=pairs[True],
        )

    def answers(self, result: Result) -> Answers:
        return Answers(
            **dict(self.findings(result)),
            answered=bool(result.sentences),
            nearest=next(iter(self._quotes(result.nearest[:1], result)), None),
        )

    def changes(self, result: Result, skip: int) -> Changes:
        changes = [
            Change(
                kind=change.kind,
                text=_short(change.text),
                old=self._quotes(change.old, result),
                new=self._quotes(change.new, result),
            )
            for change in result.changes[skip : skip + MOST_CHANGES]
        ]
        return Changes(**dict(_notes(result)), total=len(result.changes), changes=changes)

    def surroundings(self, quote_id: str, characters: int) -> Surroundings:
        if not (given := self._given.get(quote_id)):
            raise InputError(f"No recent result has a quote with the id '{quote_id}'.")
        document, span = given
        return Surroundings(
            source=printable(document.id),
            place=printable(document.locate(span.char_start)),
            before=printable(document.text[max(span.char_start - characters, 0) : span.char_start]),
            quote=printable(span.quote),
            after=printable(document.text[span.char_end : span.char_end + characters]),
        )
