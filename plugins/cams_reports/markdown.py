"""The report as Markdown."""

import re
from collections.abc import Iterator

from cams_reports.prose import caveats, markers, standing
from cams_reports.review import Review
from cams_reports.wording import inert

# Also what common dialects add: mathematics, tables, mentions and bare links.
_MARKUP = re.compile(
    r"[\\`*_\[\]|~$@^{}]|(?<=\w):(?=//)|(?<=www)\.|^[-+#=:]|(?<=^\d)[.)](?= )|#$", re.IGNORECASE
)
_LIST_NUMBER = re.compile(r"^(\d{2,9})([.)] )")
_ENTITIES = str.maketrans({"<": "&lt;", ">": "&gt;", "&": "&amp;"})


def _literal(text: str) -> str:
    escaped = _MARKUP.sub(r"\\\g<0>", inert(text)).translate(_ENTITIES)
    return _LIST_NUMBER.sub(r"\1\\\2", escaped)


def _items(review: Review) -> Iterator[str]:
    for item in review.items:
        text = _literal(item.beside_markers.strip())
        notes = caveats(item, review).strip()
        line = " ".join(filter(None, (text, markers(item), notes and f"*{notes}*")))
        if review.is_summary:
            yield from (line, "")
            continue
        yield f"- **{item.label}:** {line}"
        yield from (f"  - {problem}: {_literal(part)}" for problem, part in item.lacking)
    if not review.is_summary:
        yield from ("", f"In all: {review.tally}.", "")


def _citations(review: Review) -> Iterator[str]:
    for number, quote in enumerate(review.references, 1):
        copy = f" (a copy of {quote.source.copy_of})" if quote.source.copy_of else ""
        yield f"- [{number}] {_literal(quote.where + copy)}: “{_literal(quote.span.quote)}”"


def _disagreements(review: Review) -> Iterator[str]:
    for disagreement in review.disagreements:
        label = f"{disagreement.number}. "
        yield f"{label}The sources differ{standing(disagreement, review)}:"
        for position in disagreement.positions:
            where = "; ".join(quote.where for quote in (position.quote, *position.also))
            # Emphasis cannot start or end on punctuation that touches a letter.
            marked = "".join(
                re.sub(r"(\\?\$|[£€])?\w(.*\w)?%?", r"**\g<0>**", _literal(piece), count=1)
                if differs and not set(piece) & set("<>&_")
                else _literal(piece)
                for piece, differs in position.pieces
            )
            yield f"{' ' * len(label)}- {_literal(where)}: “{marked}”"


def _sources(review: Review) -> Iterator[str]:
    for source in review.sources:
        digest = [f"SHA-256 {source.document.sha256}"] if review.result.quotes_only else []
        about = ", ".join([*source.about, *digest])
        yield "- " + _literal(f"{source.id.strip()}: {about}".removesuffix(": "))


def write(review: Review) -> str:
    lines = [f"# {review.title}", "", *_items(review)]
    for title, section in (
        ("Disagreements", _disagreements(review)),
        ("Citations", _citations(review)),
        ("Sources", _sources(review)),
        ("Warnings", (f"- {_literal(warning.strip())}" for warning in review.result.warnings)),
    ):
        if content := list(section):
            lines += [f"## {title}", "", *content, ""]
    return "\n".join(lines)
