"""The report as one web page that needs no other file and no network."""

import base64
import hashlib
import re
from collections import defaultdict
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from cams_reports import prose, text
from cams_reports.omissions import dropped_by_kind, source_uses, unused_claims
from cams_reports.paragraphs import Stretch, paragraphs
from cams_reports.quotes import Quote
from cams_reports.review import Review
from cams_reports.word import report
from cams_reports.wording import counted, inert

_UNSHOWABLE = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff]")


def _asset(*names: str) -> tuple[Markup, str]:
    """Files to put in the page, and the hash by which its content policy admits only them."""
    folder = files("cams_reports") / "templates"
    content = "\n".join((folder / name).read_text("utf-8") for name in names)
    digest = base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()
    return Markup(content), f"'sha256-{digest}'"


def _report_id(review: Review) -> str:
    """Ties the reviewer's marks to these sentences and quotes."""
    records = review.result.sentences or review.result.statements
    content = [(record.text, [span.quote for span in record.citations]) for record in records]
    content += [(repr(change), []) for change in review.result.changes]
    content += [(review.result.question, [])] if review.is_answer else []
    return hashlib.sha256(ascii((review.result.id, content)).encode()).hexdigest()[:16]


def _exports(review: Review) -> dict[str, Any]:
    """The pieces of the text and Word reports, from which the page builds the reviewed text.

    In them, "[7]" is always a citation's number, for the page to number anew.
    """
    line = text.labelled if review.is_comparison else text.with_markers
    return {
        "top": text.top(review),
        "items": [
            {
                "line": line(item) + prose.caveats(item, True, numeral="[{}]"),
                "findings": list(text.findings(item)),
                "isSound": item.is_sound,
                "word": report.fragments(item, review),
            }
            for item in review.items
        ],
        "disagreements": text.section(review.disagreements_title, text.disagreements(review)),
        "citations": text.heading("Citations"),
        "references": [[inert(own.where), text.quoted(own)] for own in review.references],
        "legend": [prose.CONTEXT_LEGEND] * prose.has_context(review),
        "parts": report.parts(review),
    }


def write(review: Review) -> str:
    unused = unused_claims(review)
    citing = defaultdict(list)
    linked = [quote for _, quotes in unused for quote in quotes]
    for item in review.items:
        for excerpt in (citation.excerpt for citation in item.citations):
            linked += map(review.sources.quote, excerpt.context)
            for quote in excerpt.quotes:
                citing[quote].append(item.number)
    for disagreement in review.disagreements:
        linked += (e.quotes[0] for side in disagreement.positions for e in side.excerpts)
    shown: dict[str, dict[Quote, None]] = defaultdict(dict)
    for quote in (*citing, *linked):
        shown[quote.source.id][quote] = None

    def cited_by(stretch: Stretch) -> list[int]:
        return sorted({number for quote in stretch.quotes for number in citing.get(quote, ())})

    style, style_hash = _asset("theme.css", "page.css", "changes.css", "media.css")
    script, script_hash = _asset("navigation.js", "marks.js", "zip.js", "exports.js")
    templates = Environment(
        loader=PackageLoader("cams_reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["key"] = lambda span: review.sources.quote(span).key
    page = templates.get_template("page.html").render(
        review=review,
        result=review.result,
        noun="sentence" if review.is_summary else "change" if review.is_comparison else "statement",
        unused=unused,
        dropped_by_kind=dropped_by_kind(review),
        uses=source_uses(review),
        paragraphs_of=lambda source: paragraphs(source.document, shown[source.id]),
        cited_by=cited_by,
        counted=counted,
        exports=_exports(review),
        report_id=_report_id(review),
        style=style,
        script=script,
        allowed=f"style-src {style_hash}; script-src {script_hash}",
    )
    return _UNSHOWABLE.sub("\ufffd", page)
