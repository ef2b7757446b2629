"""`cams summarize` and `cams attribute`."""

from pathlib import Path

import click
from attrs import evolve

from cams_core.cli.console import say
from cams_core.cli.flags import PATH, assembly_options, focus_option, words_option
from cams_core.cli.output import Output, output_options
from cams_core.config import Config
from cams_core.pipeline import Pipeline
from cams_core.reading import read_documents
from cams_core.records import Result


def _finish(result: Result, reading_warnings: list[str], target: Output) -> None:
    result = evolve(result, warnings=(*reading_warnings, *result.warnings))
    for warning in result.warnings:
        say(f"Warning: {warning}")
    target.write(result)


@click.command("summarize")
@click.argument("paths", nargs=-1, required=True, type=PATH)
@words_option
@focus_option
@output_options
@assembly_options
def summarize_command(
    paths: tuple[Path, ...],
    format_name: str | None,
    output: Path | None,
    quotes_only: bool,
    config: Config,
) -> None:
    """Write a cited summary of files and folders."""
    target = Output.checked(format_name, output, quotes_only, paths)
    pipeline = Pipeline(config, progress=True)
    warnings: list[str] = []
    _finish(pipeline.summarize(read_documents(paths, warn=warnings.append)), warnings, target)


@click.command("attribute")
@click.argument("draft", type=PATH)
@click.argument("paths", nargs=-1, required=True, type=PATH)
@output_options
@assembly_options
def attribute_command(
    draft: Path,
    paths: tuple[Path, ...],
    format_name: str | None,
    output: Path | None,
    quotes_only: bool,
    config: Config,
) -> None:
    """Cite and check each sentence of someone else's text."""
    target = Output.checked(format_name, output, quotes_only, (draft, *paths))
    pipeline = Pipeline(config, progress=True)
    warnings: list[str] = []
    text = "\n\n".join(document.text for document in read_documents([draft], warn=warnings.append))
    result = pipeline.attribute(text, read_documents(paths, warn=warnings.append))
    _finish(result, warnings, target)
