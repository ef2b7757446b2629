"""The report for a terminal. Lines are not wrapped, so that quotes can be searched and copied."""

from collections.abc import Iterator

from cams_reports.prose import caveats, markers, standing
from cams_reports.review import Review
from cams_reports.wording import inert


def _heading(title: str) -> list[str]:
    return ["", title, "-" * len(title)]


def _items(review: Review) -> Iterator[str]:
    for item in review.items:
        line = f"{inert(item.beside_markers)} {markers(item)}".rstrip() + caveats(item, review)
        if review.is_summary:
            yield line
            continue
        yield f"{item.label.upper()}: {line}"
        yield from (f"    {problem}: {inert(part)}" for problem, part in item.lacking)
    if not review.is_summary:
        yield from ("", f"In all: {review.tally}.")


def _citations(review: Review) -> Iterator[str]:
    indent = len(f"[{len(review.references)}] ")
    for number, quote in enumerate(review.references, 1):
        copy = f" (a copy of {quote.source.copy_of})" if quote.source.copy_of else ""
        yield f"[{number}]".ljust(indent) + inert(quote.where + copy)
        yield " " * indent + f'"{inert(quote.span.quote)}"'


def _disagreements(review: Review) -> Iterator[str]:
    for disagreement in review.disagreements:
        words = [position.words for position in disagreement.positions]
        gist = " against ".join(f'"{w}"' for w in words) if all(words) else "The sources differ"
        yield f"{disagreement.number}. {inert(gist)}{standing(disagreement, review)}"
        for position in disagreement.positions:
            yield "   " + inert("; ".join(q.where for q in (position.quote, *position.also)))
            yield f'     "{inert(position.quote.span.quote)}"'


def _sources(review: Review) -> Iterator[str]:
    for source in review.sources:
        yield inert(source.id + (f": {', '.join(source.about)}" if source.about else ""))
        if review.result.quotes_only:
            yield f"    SHA-256 {inert(source.document.sha256 or 'unknown')}"


def write(review: Review) -> str:
    lines = [*_heading(review.title)[1:], *_items(review)]
    for title, section in (
        ("Disagreements", _disagreements(review)),
        ("Citations", _citations(review)),
        ("Sources", _sources(review)),
        ("Warnings", map(inert, review.result.warnings)),
    ):
        if content := list(section):
            lines += [*_heading(title), *content]
    return "\n".join([*lines, ""])
