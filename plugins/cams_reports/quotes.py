"""Spans as a reviewer sees them: with a source's name and a place to look."""

from collections.abc import Iterator
from itertools import groupby

from attrs import frozen

from cams_core import Document, Result, Span
from cams_reports.wording import Piece, Range, covered


@frozen(eq=False)
class Source:
    number: int
    document: Document
    origin: str
    """The id of the document that it is a copy or a version of, or its own."""
    kinship: str
    """What it is of its origin, "copy" or "version"; or nothing."""

    @property
    def id(self) -> str:
        return self.document.id

    @property
    def byline(self) -> str:
        """Who published it and when, which the judge reads with each quote."""
        return ", ".join(filter(None, (self.document.source, self.document.date)))

    @property
    def about(self) -> list[str]:
        return list(filter(None, (self.document.title, self.document.source, self.document.date)))


@frozen
class Quote:
    span: Span
    source: Source

    @property
    def place(self) -> str:
        """Where it starts, and where it ends if a page has to be turned."""
        return self.source.document.locate(self.span.char_start, self.span.char_end - 1)

    @property
    def key(self) -> str:
        return f"q{self.source.number}-{self.span.char_start}-{self.span.char_end}"


def extent(span: Span) -> Range:
    return span.char_start, span.char_end


def holds(outer: Span, inner: Span) -> bool:
    return outer.char_start <= inner.char_start and inner.char_end <= outer.char_end


@frozen
class Excerpt:
    """All that is shown of one source for one purpose: quotes amid their context."""

    source: Source
    spans: tuple[Span, ...]
    """In the source's order, as is the context."""
    context: tuple[Span, ...] = ()
    marked: tuple[Range, ...] = ()
    """Ranges of the document."""

    @property
    def quotes(self) -> list[Quote]:
        """Where a reader is sent."""
        return [Quote(span, self.source) for span in self.spans or self.context]

    @property
    def where(self) -> str:
        source = self.source
        every = dict.fromkeys(quote.place for quote in self.quotes)
        places = "; ".join(p for p in every if not any(o.startswith(f"{p}, under") for o in every))
        kinship = source.kinship and f"a {source.kinship} of {source.origin}"
        notes = "; ".join(filter(None, (source.byline, kinship)))
        return f"{source.id}, {places}" + (f" ({notes})" if notes else "")

    def _gap(self, start: int, end: int) -> str:
        """Only spaces and punctuation are bridged. Without the text, one character is a space."""
        text = self.source.document.text
        if not text:
            return " " if end - start == 1 else " … "
        between = text[start:end]
        return " … " if between.strip(" \t,.:;|") else between

    @property
    def pieces(self) -> list[Piece]:
        letters = {
            offset: letter
            for span in (*self.spans, *self.context)
            for offset, letter in enumerate(span.quote, span.char_start)
        }
        quoted, marked = covered(map(extent, self.spans)), covered(self.marked)
        styled, reached = [], min(letters)
        for offset in sorted(letters):
            if offset > reached:
                styled.append((self._gap(reached, offset), False, True))
            styled.append((letters[offset], offset in marked, offset not in quoted))
            reached = offset + 1
        runs = groupby(styled, lambda entry: entry[1:])
        return [Piece("".join(entry[0] for entry in run), *style) for style, run in runs]


class Sources:
    """A result's documents by id, and its claims by cluster id."""

    def __init__(self, result: Result) -> None:
        origins = {doc_id: first for first, *others in result.copies for doc_id in others}
        self._by_id: dict[str, Source] = {}
        for number, d in enumerate(result.documents, 1):
            kinship = ("version" if d.id in result.versions else "copy") * (d.id in origins)
            self._by_id[d.id] = Source(number, d, origins.get(d.id, d.id), kinship)
        claim = {claim.id: claim for claim in result.claims}
        self.claims = {c.id: [claim[key] for key in c.claim_ids] for c in result.clusters}

    def __getitem__(self, doc_id: str) -> Source:
        return self._by_id[doc_id]

    def __iter__(self) -> Iterator[Source]:
        return iter(self._by_id.values())

    def quote(self, span: Span) -> Quote:
        return Quote(span, self[span.doc_id])
