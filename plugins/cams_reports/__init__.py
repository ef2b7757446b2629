"""Reports: a result as text, Markdown, JSON, a web page, CSV or a Word file."""

from importlib import import_module

from attrs import frozen

from cams_core import Component, Result, hookimpl, result_to_json


class Json:
    def render(self, result: Result) -> str:
        return result_to_json(result, 2)


@frozen
class Written:
    """A report whose module is imported only when it is asked for."""

    module: str

    def render(self, result: Result) -> str | bytes:
        from cams_reports.review import review_of

        content: str | bytes = import_module(f"{__name__}.{self.module}").write(review_of(result))
        return content


class Word(Written):
    def annotate(self, result: Result, draft: bytes) -> bytes:
        from cams_reports.word.draft import annotate

        return annotate(result, draft)


@hookimpl
def cams_reports() -> list[Component]:
    return [
        Component("text", lambda _: Written("text"), "Summary, citations and disagreements."),
        Component("markdown", lambda _: Written("markdown"), "The same, as Markdown."),
        Component("json", lambda _: Json(), "The whole result, for programs and `cams render`."),
        Component("html", lambda _: Written("page"), "One page to check the summary in."),
        Component("csv", lambda _: Written("table"), "One row for each citation."),
        Component("docx", lambda _: Word("word.report"), "Word, with footnotes and comments."),
    ]
