"""The citations as CSV, for a spreadsheet."""

import csv
import io

from cams_reports.review import Citation, Review
from cams_reports.wording import inert

_COLUMNS = (
    "item text status citation role document place quote char_start char_end copy_of sha256"
).split()


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    if not isinstance(value, str):
        return value
    text = inert(value).strip()
    return f"'{text}" if text.startswith(tuple("=+-@＝＋－＠")) else text


def _cited(citation: Citation) -> tuple[object, ...]:
    span, source = citation.quote.span, citation.quote.source
    return (
        *(citation.number, citation.role, source.id, citation.quote.place, span.quote),
        *(span.char_start, span.char_end, source.copy_of, source.document.sha256),
    )


def write(review: Review) -> str:
    # Excel reads UTF-8 only after a byte-order mark.
    stream = io.StringIO()
    stream.write("\ufeff" + ",".join(_COLUMNS) + "\r\n")
    # Quoted, a semicolon cannot start a new cell where the spreadsheet expects semicolons.
    table = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
    for item in review.items:
        for cited in list(map(_cited, item.citations)) or [("",) * (len(_COLUMNS) - 3)]:
            table.writerow(map(_cell, (item.number, item.text, item.status, *cited)))
    return stream.getvalue()
