"""The report as Markdown."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from cams_reports import prose
from cams_reports.quotes import Excerpt
from cams_reports.review import Review
from cams_reports.wording import Piece, inert

# Also what common dialects add: mathematics, tables, mentions and bare links.
_MARKUP = re.compile(
    r"(?i)[\\`*_\[\]|~$@^{}]|(?<=\w):(?=//)|(?<=www)\.|^[-+#=:]|^\d{1,9}[.)](?= )|#$"
)
_ENTITIES = str.maketrans({"<": "&lt;", ">": "&gt;", "&": "&amp;"})


def _literal(text: str) -> str:
    escaped = _MARKUP.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", inert(text))
    return escaped.translate(_ENTITIES)


def _styled(pieces: Sequence[Piece]) -> str:
    """Marked words in bold, and context in italics."""
    written = []
    for index, piece in enumerate(pieces):
        text, stars = piece.text, "**" if piece.marked else "*" * piece.context
        letters = [offset for offset, letter in enumerate(text) if letter.isalnum()]
        if not (stars and letters):
            written.append(_literal(text))
            continue
        # Emphasis can start or end on a sign such as "£" only where no letter is beside it.
        start, end = letters[0], letters[-1] + 1
        if piece.marked and index and pieces[index - 1].text[-1:] in (" ", "“"):
            start = len(text) - len(text.lstrip())
        if piece.marked and "".join(p.text for p in pieces[index + 1 :])[:1] in " ”":
            end = len(text.rstrip())
        written.append(stars.join(map(_literal, (text[:start], text[start:end], text[end:]))))
    return "".join(written)


def _quoted(excerpt: Excerpt, where: str = "") -> str:
    return f"{_literal(where or excerpt.where)}: {_styled(prose.in_marks(excerpt))}"


def _items(review: Review) -> Iterator[str]:
    for item in review.items:
        notes = prose.caveats(item, with_status=review.is_summary).strip()
        first, *rest = item.beside_markers or [Piece("")]
        text = _styled([evolve(first, text=first.text.lstrip()), *rest]).strip()
        line = " ".join(filter(None, (text, prose.markers(item), notes and f"*{notes}*")))
        findings = [
            *(f"- {_literal(f'{head}: {words}'.strip())}" for head, words in prose.doubts(item)),
            *(f"- {citation.tag}: {_quoted(citation.excerpt)}" for citation in item.uncited),
        ]
        if review.is_summary:
            yield from (line, *findings, "")
        else:
            yield from (f"- **{item.label}:** {line}", *(f"  {entry}" for entry in findings))
    if not review.is_summary:
        yield from ("", review.total, "")


def _citations(review: Review) -> Iterator[str]:
    yield from (f"- [{n}] {_quoted(excerpt)}" for n, excerpt in enumerate(review.references, 1))
    if review.references and prose.has_context(review):
        yield from ("", prose.CONTEXT_LEGEND)


def _disagreements(review: Review) -> Iterator[str]:
    for disagreement in review.disagreements:
        label = f"{disagreement.number}. "
        gist = "This changed" if disagreement.is_change else "The sources differ"
        yield f"{label}{gist}{prose.standing(disagreement, review)}:"
        for when, position in disagreement.sides:
            where = "; ".join(excerpt.where for excerpt in position.excerpts)
            yield f"{' ' * len(label)}- {when}{_quoted(position.excerpt, where)}"


def write(review: Review) -> str:
    lines = [f"# {review.title}", ""]
    for reason in review.result.incomplete:
        lines += [f"**Incomplete:** {_literal(reason)}", ""]
    if review.is_answer:
        lines += [f"**Question:** {_literal(review.result.question)}", ""]
    lines += _items(review)
    sources = (prose.described(source, review) for source in review.sources)
    for title, section in (
        (review.disagreements_title, _disagreements(review)),
        ("Citations", _citations(review)),
        ("Sources", (f"- {_literal(', '.join(words).strip())}" for words in sources)),
        ("Warnings", (f"- {_literal(warning.strip())}" for warning in review.warnings)),
    ):
        if content := list(section):
            lines += [f"## {title}", "", *content, ""]
    return "\n".join(lines)
