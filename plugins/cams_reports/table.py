"""The citations as CSV, for a spreadsheet."""

import csv
import io
from collections.abc import Iterator

from cams_reports.items import Citation, Item
from cams_reports.quotes import Quote, extent
from cams_reports.review import Review
from cams_reports.wording import cut, inert, marked_words

_COLUMNS = (
    "item text status citation role document place quote char_start char_end copy_of sha256 "
    "source date reason failing differences"
).split()

Row = dict[str, object]


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if not isinstance(value, str):
        return value
    text = inert(value).strip()
    return f"'{text}" if text.startswith(tuple("=+-@＝＋－＠")) else text


def _cited(citation: Citation) -> Iterator[Row]:
    """A row for each quote and each piece of context, in the source's order."""
    excerpt, source = citation.excerpt, citation.excerpt.source
    for span in sorted({*excerpt.spans, *excerpt.context}, key=extent):
        marked = ((a - span.char_start, b - span.char_start) for a, b in excerpt.marked)
        yield {
            "citation": citation.number,
            "role": citation.role if span in excerpt.spans else "context",
            "document": source.id,
            "place": Quote(span, source).place,
            "quote": span.quote,
            "char_start": span.char_start,
            "char_end": span.char_end,
            "copy_of": source.origin if source.kinship == "copy" else None,
            "sha256": source.document.sha256,
            "source": source.document.source,
            "date": source.document.date,
            "differences": marked_words(cut(span.quote, marked)),
        }


def _rows(item: Item) -> list[Row]:
    verdict: Row = {
        "item": item.number,
        "text": item.text,
        "status": item.status,
        "reason": item.reason,
        "failing": " … ".join(part for _, part in item.lacking),
    }
    return [verdict | row for citation in item.citations for row in _cited(citation)] or [verdict]


def write(review: Review) -> str:
    # Excel reads UTF-8 only after a byte-order mark.
    stream = io.StringIO()
    stream.write("\ufeff" + ",".join(_COLUMNS) + "\r\n")
    # Quoted, a semicolon cannot start a new cell where the spreadsheet expects semicolons.
    table = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    gaps: list[Row] = [{"text": why, "status": "incomplete"} for why in review.result.incomplete]
    gaps += [{"text": review.result.question, "status": "question"}] if review.is_answer else []
    for row in (*gaps, *(row for item in review.items for row in _rows(item))):
        table.writerow(_cell(row.get(column)) for column in _COLUMNS)
    return stream.getvalue()
