"""Reports."""

from cams_core import Component, Result, hookimpl, result_to_json


class Json:
    def render(self, result: Result) -> str:
        return result_to_json(result, 2)


class Text:
    def render(self, result: Result) -> str:
        return "\n".join(f"{s.text} {s.marker}" for s in result.sentences)


@hookimpl
def cams_reports() -> list[Component]:
    return [Component("json", lambda _: Json()), Component("text", lambda _: Text())]
