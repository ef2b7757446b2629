"""Summarizes `sources` and checks `draft.txt` with recorded replies in place of an LLM.

    python examples/recorded/replay.py

The sources are fictional, and a model wrote the replies. All else runs as it does with a key.
"""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from cams_core import Component, Pipeline, Registry, Result, hookimpl, read_documents, render
from cams_core.llm import LLMOptions, Reply, Request

HERE = Path(__file__).parent
CASE = re.compile(r"^(\d+)\. (.+)\n +Evidence: ([^.\n]+)", re.MULTILINE)
SILENT = {"reason": "The evidence does not say so.", "verdict": "unsupported", "passages": []}


class Recording:
    def __init__(self, options: LLMOptions) -> None:
        self.model = options.model
        recorded = tomllib.loads((HERE / self.model).read_text("utf-8"))
        self._calls, self._answers = recorded["call"], recorded["answers"]

    def _answer(self, statement: str, evidence: str) -> dict[str, Any]:
        ranges = re.findall(r"p(\d+)(?: to p(\d+))?", evidence)
        given = {f"p{n}" for a, b in ranges for n in range(int(a), int(b or a) + 1)}
        return next((a for a in self._answers[statement] if a["passages"][0] in given), SILENT)

    def complete(self, request: Request) -> Reply:
        if request.system.startswith("You check"):
            answers = [
                {"id": int(number), **self._answer(statement, evidence)}
                for number, statement, evidence in CASE.findall(request.prompt)
                if statement in self._answers
            ]
            return Reply(json.dumps({"answers": answers}))
        for call in self._calls:
            if request.system.startswith(call["job"]) and call["about"] in request.prompt:
                return Reply(call["reply"])
        return Reply.unanswered("failed", "it was not recorded")


class Plugin:
    @hookimpl
    def cams_llms(self) -> list[Component]:
        return [Component("recorded", Recording, "Replays a file of replies.", LLMOptions)]


def replay() -> tuple[Result, Result]:
    registry = Registry.installed({"recording": Plugin()})
    pipeline = Pipeline.from_config(
        llm="recorded:replies.toml", overrides=["pipeline.cache=false"], registry=registry
    )
    sources = read_documents([HERE / "sources"])
    draft = (HERE / "draft.txt").read_text("utf-8")
    return pipeline.summarize(sources, words=90), pipeline.attribute(draft, sources)


if __name__ == "__main__":
    for result in replay():
        print(render(result))
