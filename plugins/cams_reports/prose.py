"""The words that the reports share. None of them is a source's."""

from collections.abc import Iterator
from itertools import groupby

from cams_reports.disagreements import Disagreement
from cams_reports.items import Item
from cams_reports.quotes import Excerpt, Source
from cams_reports.review import Review
from cams_reports.wording import Piece, marked_words

CONTEXT_LEGEND = "Words outside the quotation marks are the source's own, shown as context."


def markers(item: Item) -> str:
    return "".join(f"[{citation.number}]" for citation in item.cited)


def caveats(item: Item, with_status: bool, numeral: str = "{}") -> str:
    """What a reader should know before relying on it, in brackets; usually nothing.

    `numeral` is how to write a citation's number. Without it, no citation is spoken of.
    """
    notes = []
    if item.asserts_nothing:
        notes.append("asserts nothing")
    elif with_status and not item.is_sound and item.status != "unanswered":
        notes.append(item.label.lower())
    for role, name in (("part", "in part"), ("context", "context")):
        numbers = [numeral.format(own.number) for own in item.cited if own.role == role]
        if numeral and numbers:
            notes.append(f"{name}: {', '.join(numbers)}")
    if item.has_dissent:
        notes.append("a source disagrees")
    if item.disputes:
        noun = "change" if item.only_changed else "disagreement"
        notes.append(f"see {noun} {', '.join(map(str, item.disputes))}")
    return f" ({'; '.join(notes)})" if notes else ""


def doubts(item: Item) -> Iterator[tuple[str, str]]:
    """Why it is in doubt, as headed lines that need no styling to be understood."""
    if item.asserts_nothing:
        return
    if item.reason:
        yield "Reason", item.reason
    yield from item.lacking
    if item.has_dissent or not (item.is_sound or item.cited):
        for citation in item.citations:
            if words := marked_words(citation.excerpt.pieces):
                yield f"{citation.excerpt.source.id} has", words


def in_marks(excerpt: Excerpt, opening: str = "“", closing: str = "”") -> list[Piece]:
    """Its quotes stand in quotation marks, and their context outside them."""
    pieces = []
    for is_context, run in groupby(excerpt.pieces, lambda piece: piece.context):
        words = list(run)
        pieces += words if is_context else [Piece(opening), *words, Piece(closing)]
    return pieces


def has_context(review: Review) -> bool:
    return any(citation.excerpt.context for item in review.items for citation in item.citations)


def described(source: Source, review: Review) -> Iterator[str]:
    yield source.id + (f": {', '.join(source.about)}" if source.about else "")
    if review.result.quotes_only:
        yield f"SHA-256 {source.document.sha256 or 'unknown'}"


def standing(disagreement: Disagreement, review: Review) -> str:
    if disagreement.items:
        return ""
    if review.is_answer:
        return " (not in the answer)"
    return " (not in the summary)" if review.is_summary else " (not cited for the draft)"
