"""The report as a Word file, with footnotes, comments and a table of disagreements.

The review page fills the same `parts` with the same `fragments`, less the rejected ones.
"""

import io
import zipfile
from collections.abc import Iterator
from importlib.resources import files
from itertools import accumulate

from cams_reports import prose
from cams_reports.items import Item
from cams_reports.review import Review
from cams_reports.word import markup
from cams_reports.word.markup import BOLD, LIGHT, MARKED, paragraph, run

_SLOT = "<!--items-->"
_START, _END = "<!--start-->", "<!--end-->"
"""Where the page puts a reviewer's own comment."""
_FOOTNOTE_ID = 'w:id="next"'
_FOOTNOTE_STYLE = '<w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>'
_TEMPLATES = {
    "[Content_Types].xml": "types.xml",
    "_rels/.rels": "package.rels",
    "docProps/core.xml": "core.xml",
    "word/_rels/document.xml.rels": "document.rels",
    **{
        f"word/{name}.xml": f"{name}.xml"
        for name in ("document", "styles", "settings", "footnotes", "comments")
    },
}
_COLUMNS = (720, 4140, 4140)
"""Widths, in twentieths of a point."""


def _footnote(item: Item) -> str:
    first, *rest = map(markup.evidence, item.cited)
    lines = [f"<w:r>{_FOOTNOTE_STYLE}<w:footnoteRef/></w:r>{run(' ')}{first}", *rest]
    content = "".join(paragraph(line, "FootnoteText") for line in lines)
    return f"<w:footnote {_FOOTNOTE_ID}>{content}</w:footnote>"


def fragments(item: Item, review: Review) -> dict[str, str]:
    """What the item adds to each part."""
    added, text = {}, markup.runs(item.pieces)
    if item.status == "unanswered":
        nearest = (paragraph(markup.evidence(citation), "Side") for citation in item.citations)
        return {"word/document.xml": paragraph(_START + text + _END) + "".join(nearest)}
    if markup.is_doubtful(item) and not item.asserts_nothing:
        lines = markup.findings(item, item.uncited, review)
        key = len(review.items) + item.number
        added["word/comments.xml"] = markup.comment(key, "CAMS", lines)
        text = markup.comment_start(key) + text + markup.comment_end(key)
    text = _START + text + _END
    if item.cited:
        added["word/footnotes.xml"] = _footnote(item)
        text += f"<w:r>{_FOOTNOTE_STYLE}<w:footnoteReference {_FOOTNOTE_ID}/></w:r>"
    # Comments are often hidden or left out of print, so the verdict is in the text too.
    caveats = prose.caveats(item, with_status=True, numeral="")
    if review.is_comparison:
        heading = paragraph(run(f"{item.number}. {item.label}: ", BOLD) + text, "Change")
        sides = (paragraph(markup.evidence(citation), "Side") for citation in item.citations)
        return {"word/document.xml": heading + "".join(sides)}
    style = LIGHT if item.is_sound or item.asserts_nothing else MARKED
    return added | {"word/document.xml": paragraph(text + run(caveats, style))}


def _row(cells: list[str], properties: str = "") -> str:
    content = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>{cell}</w:tc>'
        for width, cell in zip(_COLUMNS, cells, strict=True)
    )
    return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{content}</w:tr>"


def _disagreements(review: Review) -> Iterator[str]:
    if not review.disagreements:
        return
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in _COLUMNS)
    yield '<w:tbl><w:tblPr><w:tblStyle w:val="TableGrid"/><w:tblLayout w:type="fixed"/></w:tblPr>'
    yield f"<w:tblGrid>{grid}</w:tblGrid>"
    heads = ("No.", "One account", "The other")
    yield _row([paragraph(run(head, BOLD)) for head in heads], "<w:tblHeader/>")
    for disagreement in review.disagreements:
        cells = [
            paragraph(run(when) * bool(when) + markup.quoted(side.excerpt))
            + "".join(paragraph(run(excerpt.where), "FootnoteText") for excerpt in side.excerpts)
            for when, side in disagreement.sides
        ]
        yield _row([paragraph(run(str(disagreement.number))), *cells])
    yield "</w:tbl>"


def _body(review: Review) -> Iterator[str]:
    yield paragraph(run(review.title), "Title")
    for reason in review.result.incomplete:
        yield paragraph(run("Incomplete: ", MARKED) + run(reason))
    if review.is_answer:
        yield paragraph(run("Question: ", BOLD) + run(review.result.question))
    if review.is_comparison:
        yield paragraph(run(review.total))
    yield _SLOT
    sources = (line for source in review.sources for line in prose.described(source, review))
    for title, section in (
        (review.disagreements_title, _disagreements(review)),
        ("Sources", (paragraph(run(line)) for line in sources)),
        ("Warnings", (paragraph(run(warning)) for warning in review.warnings)),
    ):
        if content := "".join(section):
            yield paragraph(run(title), "Heading1") + content
    if prose.has_context(review):
        yield paragraph(run(prose.CONTEXT_LEGEND, LIGHT))


def parts(review: Review) -> dict[str, str]:
    """The files of the package, each with at most one slot for the items."""
    folder = files("cams_reports") / "templates" / "word"
    made = {name: (folder / file).read_text("utf-8") for name, file in _TEMPLATES.items()}
    made["word/document.xml"] = made["word/document.xml"].replace(_SLOT, "".join(_body(review)))
    return made


def write(review: Review) -> bytes:
    added = [fragments(item, review) for item in review.items]
    notes = list(accumulate(int(bool(item.cited)) for item in review.items))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        for name, frame in parts(review).items():
            filling = "".join(
                own.get(name, "").replace(_FOOTNOTE_ID, f'w:id="{note}"')
                for own, note in zip(added, notes, strict=True)
            )
            content = frame.replace(_SLOT, filling).replace(_START, "").replace(_END, "")
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
