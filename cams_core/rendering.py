"""Turns a result into a report, by the name of its format."""

from html import escape

from cams_core.records import Result
from cams_core.registry import Registry, default_registry


def render(result: Result, format: str = "text", *, registry: Registry | None = None) -> str:
    """The result as the content of one file, such as "text", "markdown", "json" or "html"."""
    return str((registry or default_registry()).build("report", format).render(result))


def notebook_html(result: Result) -> str:
    page = escape(render(result, "html"))
    return f'<iframe title="CAMS report" srcdoc="{page}" style="width:100%;height:80vh"></iframe>'
