"""The report as one web page that needs no other file and no network."""

import base64
import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from cams_reports.context import Piece, paragraphs
from cams_reports.omissions import dropped_by_kind, source_uses, unused_claims
from cams_reports.quotes import Quote
from cams_reports.review import Item, Review
from cams_reports.wording import counted, cut_around

_UNSHOWABLE = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff]")


def _asset(*names: str) -> tuple[Markup, str]:
    """Files to put in the page, and the hash by which its content policy admits only them."""
    folder = files("cams_reports") / "templates"
    content = "\n".join((folder / name).read_text("utf-8") for name in names)
    digest = base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()
    return Markup(content), f"'sha256-{digest}'"


def _with_doubts(item: Item) -> Iterable[tuple[str, bool]]:
    """The item's text, cut around the parts that lack support where they stand in it verbatim."""
    return cut_around(item.text, (part.rstrip(".") for _, part in item.lacking))


def _report_id(review: Review) -> str:
    """Ties the reviewer's marks to these sentences and quotes."""
    content = [(item.text, [c.quote.span.quote for c in item.citations]) for item in review.items]
    return hashlib.sha256(ascii((review.result.id, content)).encode()).hexdigest()[:16]


def write(review: Review) -> str:
    unused = unused_claims(review)
    positions = [position for d in review.disagreements for position in d.positions]
    shown: dict[str, dict[Quote, None]] = defaultdict(dict)
    for quote in (
        *review.references,
        *(quote for position in positions for quote in (position.quote, *position.also)),
        *(quote for claim in unused for quote in claim.quotes),
    ):
        shown[quote.source.id][quote] = None
    citing = defaultdict(list)
    for item in review.items:
        for citation in item.citations:
            citing[citation.quote].append(item.number)

    def cited_by(piece: Piece) -> list[int]:
        return sorted({number for quote in piece.quotes for number in citing.get(quote, ())})

    def with_differences(item: Item, quote: Quote) -> Iterable[tuple[str, bool]]:
        sides = (p for number in item.disputes for p in review.disagreements[number - 1].positions)
        side = next((p for p in sides if quote in (p.quote, *p.also)), None)
        return side.pieces_of(quote) if side else [(quote.span.quote, False)]

    style, style_hash = _asset("theme.css", "page.css", "media.css")
    script, script_hash = _asset("navigation.js", "marks.js")
    templates = Environment(
        loader=PackageLoader("cams_reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("page.html").render(
        review=review,
        result=review.result,
        noun="sentence" if review.is_summary else "statement",
        unused=unused,
        dropped_by_kind=dropped_by_kind(review),
        uses=source_uses(review),
        paragraphs_of=lambda source: paragraphs(source.document, shown[source.id]),
        cited_by=cited_by,
        with_doubts=_with_doubts,
        with_differences=with_differences,
        counted=counted,
        report_id=_report_id(review),
        style=style,
        script=script,
        allowed=f"style-src {style_hash}; script-src {script_hash}",
    )
    return _UNSHOWABLE.sub("\ufffd", page)
