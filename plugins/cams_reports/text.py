"""The report for a terminal. Lines are not wrapped, so that quotes can be searched and copied."""

from collections.abc import Iterable, Iterator

from cams_reports import prose
from cams_reports.items import Item
from cams_reports.quotes import Excerpt
from cams_reports.review import Review
from cams_reports.wording import inert


def heading(title: str) -> list[str]:
    return ["", title, "-" * len(title)]


def section(title: str, lines: Iterable[str]) -> list[str]:
    return [*heading(title), *content] if (content := list(lines)) else []


def top(review: Review) -> list[str]:
    gaps = [f"INCOMPLETE: {inert(reason)}" for reason in review.result.incomplete]
    gaps += [f"Question: {inert(review.result.question)}"] * review.is_answer
    return [*heading(review.title)[1:], *gaps, *([""] if gaps else [])]


def quoted(excerpt: Excerpt) -> str:
    return inert("".join(piece.text for piece in prose.in_marks(excerpt, '"', '"')))


def with_markers(item: Item) -> str:
    text = inert("".join(piece.text for piece in item.beside_markers))
    return f"{text} {prose.markers(item)}".rstrip()


def labelled(item: Item) -> str:
    return f"{item.label.upper()}: {with_markers(item)}"


def findings(item: Item) -> Iterator[str]:
    """What stands under an item that is in doubt."""
    yield from (f"    {inert(f'{head}: {words}')}" for head, words in prose.doubts(item))
    for citation in item.uncited:
        yield f"    {citation.tag}: {inert(citation.excerpt.where)}"
        yield f"      {quoted(citation.excerpt)}"


def disagreements(review: Review) -> Iterator[str]:
    for disagreement in review.disagreements:
        words = [position.words for position in disagreement.positions]
        joint = " changed to " if disagreement.is_change else " against "
        gist = joint.join(f'"{w}"' for w in words) if all(words) else "The sources differ"
        yield f"{disagreement.number}. {inert(gist)}{prose.standing(disagreement, review)}"
        for when, position in disagreement.sides:
            yield f"   {when}" + inert("; ".join(excerpt.where for excerpt in position.excerpts))
            yield f"     {quoted(position.excerpt)}"


def _items(review: Review) -> Iterator[str]:
    for item in review.items:
        line = with_markers(item) if review.is_summary else labelled(item)
        yield line + prose.caveats(item, with_status=review.is_summary)
        yield from findings(item)
        yield from [""] * (review.is_comparison and item is not review.items[-1])
    if not review.is_summary:
        yield from ("", review.total)


def _citations(review: Review) -> Iterator[str]:
    indent = len(f"[{len(review.references)}] ")
    for number, excerpt in enumerate(review.references, 1):
        yield f"[{number}]".ljust(indent) + inert(excerpt.where)
        yield " " * indent + quoted(excerpt)
    if review.references and prose.has_context(review):
        yield prose.CONTEXT_LEGEND


def _sources(review: Review) -> Iterator[str]:
    for source in review.sources:
        name, *digest = map(inert, prose.described(source, review))
        yield from (name, *(f"    {line}" for line in digest))


def write(review: Review) -> str:
    lines = [
        *top(review),
        *_items(review),
        *section(review.disagreements_title, disagreements(review)),
        *section("Citations", _citations(review)),
        *section("Sources", _sources(review)),
        *section("Warnings", map(inert, review.warnings)),
    ]
    return "\n".join([*lines, ""])
