"""`cams summarize`, `cams ask` and `cams attribute`."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, get_args

import click
from attrs import evolve

from cams_core.cli.console import emit, say
from cams_core.cli.flags import (
    PATH,
    Command,
    assembly_options,
    focus_option,
    reader_option,
    words_option,
)
from cams_core.cli.forecast import forecast
from cams_core.cli.output import Output, output_options
from cams_core.config.loading import Config
from cams_core.data.errors import InputError, suggestion
from cams_core.data.handoffs import Topic
from cams_core.data.records import Document, Task, Verdict
from cams_core.language.drafts import statements_of
from cams_core.pipeline import Pipeline
from cams_core.reading.documents import read_documents
from cams_core.reading.finding import STANDARD_INPUT, lies_in
from cams_core.storage.topics import check_question


def _shared_options(command: Command) -> Command:
    """The command passes them on to `_Work`."""
    dry = "Read the files, estimate time and LLM calls, and stop."
    dry_run_option = click.option("--dry-run", is_flag=True, help=dry)
    return output_options(reader_option(dry_run_option(assembly_options(command))))


class _Work:
    """One command. What is wrong with a file is said at once, and kept for the result."""

    def __init__(
        self,
        task: Task,
        sources: Sequence[Path],
        draft: Path | None = None,
        *,
        config: Config,
        readers: dict[str, str],
        dry_run: bool,
        **flags: Any,
    ) -> None:
        from cams_core.llm import check_ready

        context = click.get_current_context()
        inputs = list(filter(None, [draft, context.params["config_file"]]))
        self._target = Output.checked(inputs, sources, **flags)
        if draft and self._target.format_name == "docx" and draft.suffix.lower() == ".docx":
            self._target = self._target.onto(draft)
        self._no_sources = list(filter(None, [*inputs, self._target.path]))
        self._task: Task = task
        self._pipeline = Pipeline(config, progress=True)
        context.with_resource(self._pipeline.speaking())
        self._dry_run = dry_run
        if not dry_run:
            check_ready(self._pipeline, task)
        self._readers = readers
        self._warnings: list[str] = []
        self._unread: list[str] = []

    def warn(self, message: str) -> None:
        self._warnings.append(message)
        say(f"Warning: {message}")

    def read(self, paths: Sequence[Path], **options: Any) -> tuple[Document, ...]:
        """Keywords are those of `read_documents`."""
        options = {"cache": self._pipeline.cache, "exclude": self._no_sources, **options}
        documents = read_documents(
            paths, warn=self.warn, readers=self._readers, progress=True, **options
        )
        self._unread += documents.unread
        return tuple(documents)

    def finish(
        self,
        documents: tuple[Document, ...],
        statements: tuple[str, ...] = (),
        fail_on: Collection[str] = (),
        question: str = "",
    ) -> None:
        if self._dry_run:
            topic = Topic("", documents, statements, extras={"question": question})
            emit(forecast(self._pipeline, lambda: [topic], self._task))
            return
        if self._task == "attribute":
            result = self._pipeline.attribute(statements, documents)
        elif self._task == "ask":
            result = self._pipeline.ask(question, documents)
        else:
            result = self._pipeline.summarize(documents)
        for warning in result.warnings:
            say(f"Warning: {warning}")
        warnings, incomplete = (
            (*self._warnings, *result.warnings),
            (*self._unread, *result.incomplete),
        )
        self._target.write(evolve(result, warnings=warnings, incomplete=incomplete), fail_on)


def _verdicts(_context: click.Context, _option: click.Parameter, given: Sequence[str]) -> set[str]:
    names = {name.strip().lower() for listed in given for name in listed.split(",")}
    for name in sorted(names.difference(get_args(Verdict))):
        raise click.BadParameter(f"No verdict '{name}'. {suggestion(name, get_args(Verdict))}")
    return names


@click.command("summarize")
@click.argument("paths", nargs=-1, required=True, type=PATH)
@words_option
@focus_option
@_shared_options
def summarize_command(paths: tuple[Path, ...], **flags: Any) -> None:
    """Write a cited summary of files and folders.

    PATHS are text, web, PDF, Office, CSV, mail, subtitle or JSON files, folders of them, or - for
    standard input.
    """
    work = _Work("summarize", paths, **flags)
    work.finish(work.read(paths))


@click.command("ask")
@click.argument("question")
@click.argument("paths", nargs=-1, required=True, type=PATH)
@words_option
@_shared_options
def ask_command(question: str, paths: tuple[Path, ...], **flags: Any) -> None:
    """Answer a question from files and folders, with citations.

    Put QUESTION in quotation marks. PATHS are as for `summarize`.
    """
    check_question(question)
    work = _Work("ask", paths, **flags)
    work.finish(work.read(paths), question=question)


@click.command("attribute")
@click.argument("draft", type=PATH)
@click.argument("paths", nargs=-1, required=True, type=PATH)
@click.option(
    "--fail-on",
    multiple=True,
    callback=_verdicts,
    metavar="VERDICT[,VERDICT]",
    help=f"Exit with 3 if a statement is one of these: {', '.join(get_args(Verdict))}.",
)
@_shared_options
def attribute_command(
    draft: Path, paths: tuple[Path, ...], fail_on: set[str], **flags: Any
) -> None:
    """Cite and check each sentence of someone else's text.

    DRAFT is one file, or - for standard input. PATHS are its sources, as for `summarize`.
    """
    if fail_on and flags["config"].choice("verify").use == "none":
        raise InputError("--fail-on needs verdicts, and with verify.use=none nothing is checked.")
    if draft.is_dir():
        raise InputError(f"{draft} is a folder. Name the draft first, then its sources.")
    if draft == STANDARD_INPUT and draft in paths:
        raise InputError("Standard input can be the draft or a source, not both.")
    work = _Work("attribute", paths, draft, **flags)
    drafts = work.read([draft], allow_reports=True, exclude=())
    text = "\n\n".join(document.text for document in drafts)
    if any(lies_in(draft, source) for source in paths):
        work.warn(f"{draft.name} is the draft, so it is not used as a source.")
    documents = work.read(paths, draft=text)
    work.finish(documents, tuple(s for own in drafts for s in statements_of(own)), fail_on)
