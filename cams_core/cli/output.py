"""Where and how a command writes a result."""

from collections.abc import Iterable
from pathlib import Path

import click
from attrs import evolve, frozen

from cams_core.cli.console import emit
from cams_core.cli.flags import PATH, Command
from cams_core.files import refuse_overwriting
from cams_core.records import Result
from cams_core.registry import default_registry
from cams_core.rendering import render

_FORMAT_OF_SUFFIX = {".json": "json", ".md": "markdown", ".html": "html", ".csv": "csv"}


def output_options(command: Command) -> Command:
    formats = "text, markdown, json, html or csv. Default: by the output's suffix, else text."
    sharing = "Leave the full sources out, for sharing."
    command = click.option("--quotes-only", is_flag=True, help=sharing)(command)
    command = click.option("-o", "--output", type=PATH, help="Write to this file.")(command)
    return click.option("--format", "format_name", metavar="FORMAT", help=formats)(command)


@frozen
class Output:
    format_name: str
    path: Path | None
    quotes_only: bool

    @classmethod
    def checked(
        cls, format_name: str | None, path: Path | None, quotes_only: bool, inputs: Iterable[Path]
    ) -> "Output":
        """Refuses a bad format or file before any work is done."""
        name = format_name or _FORMAT_OF_SUFFIX.get(path.suffix.lower() if path else "", "text")
        default_registry().get("report", name)
        if path and str(path) != "-":
            refuse_overwriting(path, inputs)
        return cls(name, path, quotes_only)

    def write(self, result: Result) -> None:
        if self.quotes_only:
            documents = tuple(evolve(document, text="") for document in result.documents)
            result = evolve(result, documents=documents, quotes_only=True)
        emit(render(result, self.format_name), self.path)
