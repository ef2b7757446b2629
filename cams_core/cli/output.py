"""Where and how a command writes a result."""

import sys
from collections.abc import Collection, Sequence
from pathlib import Path

import click
from attrs import evolve, frozen

from cams_core.cli.console import emit, say
from cams_core.cli.flags import PATH, Command
from cams_core.data.errors import InputError
from cams_core.data.records import Result
from cams_core.reading.finding import lies_in
from cams_core.registry.discovery import report_registry
from cams_core.reporting.rendering import is_report, render
from cams_core.storage.files import read_bytes, refuse_overwriting

EXIT_VERDICT = 3
EXIT_INCOMPLETE = 4

_FORMAT_OF_SUFFIX = {"md": "markdown", "htm": "html"}
_NOT_WRITTEN = ("pdf", "doc", "xlsx")


def output_options(command: Command) -> Command:
    formats = "text, markdown, json, html, csv or docx. Default: by the output's suffix, else text."
    sharing = "Leave out all of the sources but the quotes, for sharing."
    command = click.option("--quotes-only", is_flag=True, help=sharing)(command)
    command = click.option("-o", "--output", type=PATH, help="Write to this file.")(command)
    return click.option("--format", "format_name", metavar="FORMAT", help=formats)(command)


def _format_of(path: Path | None) -> str:
    suffix = path.suffix.lower().removeprefix(".") if path else ""
    name = _FORMAT_OF_SUFFIX.get(suffix, suffix)
    if name in report_registry().names("report"):
        return name
    if suffix in _NOT_WRITTEN:
        raise InputError(f"CAMS writes no .{suffix} files. Write .docx, .html or .csv.")
    return "text"


@frozen
class Output:
    format_name: str
    path: Path | None
    quotes_only: bool
    draft: bytes | None = None
    """The Word file that is to get the comments."""

    @classmethod
    def checked(
        cls,
        inputs: Sequence[Path],
        sources: Sequence[Path] = (),
        *,
        format_name: str | None,
        output: Path | None,
        quotes_only: bool,
    ) -> "Output":
        """Refuses a bad format or file before any work. Keywords come from `output_options`."""
        path = None if str(output) == "-" else output
        if path:
            refuse_overwriting(path, inputs)
            # An earlier report among the sources is none of them, and can be replaced.
            among_sources = path.is_file() and any(lies_in(path, source) for source in sources)
            if among_sources and (content := read_bytes(path)) and not is_report(content):
                raise InputError(
                    f"{path} is one of the sources, and would be overwritten. Name another file."
                )
        name = format_name or _format_of(path)
        report_registry().get("report", name)
        if name == "docx" and not path and sys.stdout.isatty():
            raise InputError("A Word file cannot be shown in a terminal. Name a file with -o.")
        return cls(name, path, quotes_only)

    def onto(self, draft: Path) -> "Output":
        return evolve(self, draft=read_bytes(draft))

    def write(self, result: Result, fail_on: Collection[str] = ()) -> None:
        """Then exits, if a statement has a verdict of `fail_on` or the result is incomplete."""
        content = render(result, self.format_name, quotes_only=self.quotes_only, draft=self.draft)
        emit(content, self.path)
        if self.path:
            say(f"Wrote {self.path}")
        if result.incomplete:
            say("The result is incomplete: a source went unread or a check was not made.")
        if failing := [s.verdict for s in result.statements if s.verdict in fail_on]:
            counts = (f"{failing.count(verdict)} {verdict}" for verdict in dict.fromkeys(failing))
            say(f"Failed: {', '.join(counts)}.")
            raise click.exceptions.Exit(EXIT_VERDICT)
        if result.incomplete:
            raise click.exceptions.Exit(EXIT_INCOMPLETE)
