"""Turns a result into a report, by the name of its format."""

import re
from html import escape

from cams_core.files import wide_or_marked_encoding
from cams_core.records import Result
from cams_core.registry import Registry, default_registry
from cams_core.sharing import without_sources

SIGNATURE = "Report made by CAMS."
"""A report that starts or ends with this is never taken from a folder as a source."""

_UNSIGNED_START = r'\A\{\s*"format_version":|\Aitem,text,status,citation,'


def render(
    result: Result,
    format: str = "text",
    *,
    quotes_only: bool = False,
    registry: Registry | None = None,
) -> str:
    """The result as the content of one file: "text", "markdown", "json", "html" or "csv".

    `quotes_only` leaves out all of the sources but what is cited, for sharing.
    """
    report = (registry or default_registry()).build("report", format)
    return str(report.render(without_sources(result) if quotes_only else result))


def is_report(data: bytes) -> bool:
    """Whether CAMS wrote this file. A shell may have saved it in another encoding."""
    encoding = wide_or_marked_encoding(data) or "utf-8"
    ends = data if len(data) < 800 else data[:400] + data[len(data) // 4 * 4 - 400 :]
    text = ends.decode(encoding, "ignore").lstrip("\ufeff")
    return SIGNATURE in text or bool(re.search(_UNSIGNED_START, text))


def notebook_html(result: Result) -> str:
    """The page in a frame of its own, so that it and the notebook cannot restyle each other."""
    return (
        '<iframe title="CAMS report" sandbox="allow-scripts allow-downloads allow-modals" '
        f'style="width:100%;height:720px;border:1px solid #8884" '
        f'srcdoc="{escape(render(result, "html"))}"></iframe>'
    )
