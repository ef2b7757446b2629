"""`cams render` and `cams validate`. Neither loads a model."""

from pathlib import Path
from typing import Any

import click

from cams_core.cli.console import emit, printable
from cams_core.cli.flags import PATH
from cams_core.cli.output import Output, output_options
from cams_core.errors import CamsError, InputError
from cams_core.invariant import validate
from cams_core.jsonlines import read_json_values
from cams_core.records import Result
from cams_core.serialize import result_from_dict


def _result(where: str, data: Any) -> Result:
    try:
        return result_from_dict(data)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error


def _one_result(path: Path, topic_id: str | None) -> Result:
    values = read_json_values(path)
    for where, data in values:
        if topic_id is None and next(values, None):
            raise InputError(f"{path} holds several results. Pick one with --id.")
        if topic_id is None or (isinstance(data, dict) and data.get("id") == topic_id):
            return _result(where, data)
    raise InputError(f"{path} holds no result" + (f" '{topic_id}'." if topic_id else "."))


@click.command("render")
@click.argument("path", metavar="RESULT", type=PATH)
@click.option("--id", "topic_id", help="The topic to take from a batch's results.")
@output_options
def render_command(
    path: Path,
    topic_id: str | None,
    format_name: str | None,
    output: Path | None,
    quotes_only: bool,
) -> None:
    """Write a stored result as a report."""
    target = Output.checked(format_name, output, quotes_only, [path])
    result = _one_result(path, topic_id)
    if faults := validate(result):
        raise CamsError(f"{path} breaks the invariant. {faults[0]} `cams validate` lists all.")
    target.write(result)


@click.command("validate")
@click.argument("path", metavar="RESULTS", type=PATH)
def validate_command(path: Path) -> None:
    """Re-check that every sentence resolves to real spans."""
    checked = faults = failed = 0
    for where, data in read_json_values(path):
        if isinstance(data, dict) and "error" in data:
            failed += 1
            emit(printable(f"{data.get('id')}: no result. It failed: {data['error']}"))
            continue
        result = _result(where, data)
        checked += 1
        for fault in validate(result):
            faults += 1
            emit(printable(f"{result.id}: {fault}"))
        if result.quotes_only:
            emit(printable(f"{result.id}: it has no sources, so its quotes were not compared."))
    if not checked + failed:
        raise InputError(f"{path} holds no result.")
    emit(f"Results checked: {checked}. Faults: {faults}. Failed topics: {failed}.")
    if faults or failed:
        raise click.exceptions.Exit(1)
