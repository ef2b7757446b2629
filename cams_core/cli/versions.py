"""`cams compare`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from cams_core.cli.console import say
from cams_core.cli.flags import PATH, assembly_options, reader_option
from cams_core.cli.output import Output, output_options
from cams_core.comparison.comparing import compare
from cams_core.config.loading import Config
from cams_core.data.errors import InputError
from cams_core.pipeline import Pipeline
from cams_core.reading.documents import read_documents
from cams_core.reading.finding import STANDARD_INPUT
from cams_core.storage.cache import Cache


@click.command("compare")
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@click.option(
    "--meaning-first", is_flag=True, help="Ask the judge, and put changes of mere wording last."
)
@output_options
@reader_option
@assembly_options
def compare_command(
    old: Path, new: Path, meaning_first: bool, readers: dict[str, str], config: Config, **flags: Any
) -> None:
    """Show what changed between two versions of a file.

    OLD and NEW may be in any two formats. One of them may be - for standard input.
    """
    if old == new == STANDARD_INPUT:
        raise InputError("Standard input can be the old version or the new, not both.")
    for folder in filter(Path.is_dir, (old, new)):
        raise InputError(f"{folder} is a folder. Name two versions of one file.")
    inputs = filter(None, [old, new, click.get_current_context().params["config_file"]])
    target = Output.checked(list(inputs), **flags)
    cache = Cache(enabled=config.settings.cache, megabytes=config.settings.cache_megabytes)
    read = partial(read_documents, readers=readers, allow_reports=True, cache=cache, progress=True)
    versions = [read([path], warn=lambda _: None) for path in (old, new)]
    pipeline = Pipeline(config, progress=True) if meaning_first else None
    result = compare(versions[0], versions[1], pipeline=pipeline)
    for warning in result.warnings:
        say(f"Warning: {warning}")
    target.write(result)
