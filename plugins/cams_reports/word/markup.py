"""The WordprocessingML that both kinds of file share. All text passes through `run`."""

from collections.abc import Iterable, Iterator
from html import escape

from cams_reports import prose
from cams_reports.items import Citation, Item
from cams_reports.quotes import Excerpt
from cams_reports.review import Review
from cams_reports.wording import Piece, inert

BOLD = "<w:b/>"
LIGHT = '<w:i/><w:color w:val="5A626E"/>'
MARKED = '<w:b/><w:color w:val="B02525"/>'


def run(text: str, style: str = "") -> str:
    words = f'<w:t xml:space="preserve">{escape(inert(text))}</w:t>'
    return f"<w:r><w:rPr>{style}</w:rPr>{words}</w:r>" if text else ""


def runs(pieces: Iterable[Piece]) -> str:
    return "".join(run(p.text, MARKED if p.marked else LIGHT * p.context) for p in pieces)


def paragraph(content: str, style: str = "") -> str:
    properties = f'<w:pPr><w:pStyle w:val="{style}"/></w:pPr>' if style else ""
    return f"<w:p>{properties}{content}</w:p>"


def quoted(excerpt: Excerpt) -> str:
    return runs(prose.in_marks(excerpt))


def evidence(citation: Citation) -> str:
    tag = citation.tag and f"{citation.tag}: "
    return run(tag, BOLD) + run(f"{citation.excerpt.where}: ") + quoted(citation.excerpt)


def is_doubtful(item: Item) -> bool:
    return not item.is_sound or item.has_dissent or bool(item.disputes)


def findings(item: Item, citations: Iterable[Citation], review: Review) -> Iterator[str]:
    """The lines of a comment on the item."""
    contested = item.is_sound and is_doubtful(item)
    caveat = ", and it changed" if item.only_changed else ", but the sources disagree"
    yield run(item.label, BOLD) + run(caveat * contested)
    yield from (run(f"{head}: ") + run(words) for head, words in prose.doubts(item))
    yield from map(evidence, citations)
    for number in item.disputes:
        dispute = review.disagreements[number - 1]
        for when, side in dispute.sides:
            head = f"{dispute.noun.capitalize()} {number}: {when}{side.excerpt.where}: "
            yield run(head) + quoted(side.excerpt)


def comment(key: int, author: str, lines: Iterable[str], date: str = "") -> str:
    """No footnote may have the same key, or LibreOffice shows the footnotes in the wrong places."""
    dated = date and f' w:date="{date}"'
    content = "".join(map(paragraph, lines))
    about = f'w:id="{key}" w:author="{author}"{dated} w:initials="CAMS"'
    return f"<w:comment {about}>{content}</w:comment>"


def comment_start(key: int) -> str:
    return f'<w:commentRangeStart w:id="{key}"/>'


def comment_end(key: int) -> str:
    return f'<w:commentRangeEnd w:id="{key}"/><w:r><w:commentReference w:id="{key}"/></w:r>'
