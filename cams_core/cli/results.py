"""`cams render` and `cams validate`. Neither loads a model."""

import hashlib
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
from attrs import evolve

from cams_core.cli.console import emit, printable
from cams_core.cli.flags import PATH, reader_option
from cams_core.cli.output import Output, output_options
from cams_core.data.errors import CamsError, InputError
from cams_core.data.records import Document, Result
from cams_core.provenance.invariant import validate
from cams_core.reading.documents import read_documents
from cams_core.reading.finding import STANDARD_INPUT
from cams_core.reporting.sharing import text_hash
from cams_core.storage.files import decode, read_bytes, read_stream
from cams_core.storage.jsonlines import json_values, read_json_values
from cams_core.storage.serialize import result_from_dict


def _stored(path: Path) -> Iterator[tuple[str, Any]]:
    if path != STANDARD_INPUT:
        return read_json_values(path)
    name = "Standard input"
    return json_values(decode(read_stream(sys.stdin.buffer, name), name), name)


def _result(where: str, data: Any) -> Result:
    try:
        return result_from_dict(data)
    except InputError as error:
        raise InputError(f"{where}: {error}") from error


def _one_result(path: Path, topic_id: str | None) -> Result:
    values = _stored(path)
    for where, data in values:
        if topic_id is None and next(values, None):
            raise InputError(f"{path} holds several results. Pick one with --id.")
        if topic_id is None or (isinstance(data, dict) and str(data.get("id")) == topic_id):
            return _result(where, data)
    raise InputError(f"{path} holds no result" + (f" '{topic_id}'." if topic_id else "."))


@click.command("render")
@click.argument("path", metavar="RESULT", type=PATH)
@click.option("--id", "topic_id", help="The topic to take from a batch's results.")
@click.option("--draft", type=PATH, help="The Word file that was checked, to comment on a copy.")
@output_options
def render_command(path: Path, topic_id: str | None, draft: Path | None, **flags: Any) -> None:
    """Write a stored result as a report."""
    target = Output.checked([path, draft or path], **flags)
    target = target.onto(draft) if draft else target
    result = _one_result(path, topic_id)
    if faults := validate(result):
        raise CamsError(f"{path} breaks the invariant. {faults[0]} `cams validate` lists all.")
    if target.path and target.path.is_file():
        replaced = hashlib.sha256(read_bytes(target.path)).hexdigest()
        if any(document.sha256 == replaced for document in result.documents):
            raise InputError(f"{target.path} is a source of this result. Name another file.")
    target.write(result)


def _faults_against(result: Result, files: Sequence[Document]) -> list[str]:
    """Finds each document among the files by its hash, and checks it and its quotes."""
    by_hash = defaultdict(list)
    for file in files:
        for digest in {file.sha256, text_hash(file.text)}:
            by_hash[digest].append(file)
    documents, faults = [], []
    for document in result.documents:
        if not (same := by_hash[document.sha256 or text_hash(document.text)]):
            faults.append(f"No file has the hash of '{document.id}': it changed or is missing.")
            continue
        # One file can hold several documents, and may have been renamed.
        part = document.id.partition("#")[2]
        file = max(same, key=lambda f: (f.text == document.text, f.id.partition("#")[2] == part))
        documents.append(evolve(document, text=file.text))
        keys = [] if result.quotes_only else ["text"]
        if document.sha256 == file.sha256:
            keys += ["title", "date", "source"]
            # Release 0.1.0 had no blocks and counted places otherwise. Shared copies have none.
            keys += ["blocks", "locations"] if document.blocks and file.blocks else []
        faults += [
            f"'{document.id}' differs from its file in `{key}`: the result was altered, "
            "or the file was read by another reader or release."
            for key in keys
            if getattr(document, key) != getattr(file, key)
        ]
    if faults:
        return faults + validate(result)
    return validate(evolve(result, documents=tuple(documents), quotes_only=False))


@click.command("validate")
@click.argument("path", metavar="RESULTS", type=PATH)
@click.option(
    "--sources", multiple=True, type=PATH, help="Also check the documents against these files."
)
@reader_option
def validate_command(path: Path, sources: tuple[Path, ...], readers: dict[str, str]) -> None:
    """Re-check that every sentence resolves to real spans."""
    files = read_documents(sources, exclude=[path], readers=readers) if sources else ()
    checked = faults = failed = 0
    for where, data in _stored(path):
        if isinstance(data, dict) and "error" in data and "format_version" not in data:
            failed += 1
            emit(printable(f"{data.get('id')}: no result. It failed: {data['error']}"))
            continue
        result = _result(where, data)
        checked += 1
        for fault in _faults_against(result, files) if files else validate(result):
            faults += 1
            emit(printable(f"{result.id}: {fault}"))
        if result.incomplete:
            failed += 1
            emit(printable(f"{result.id}: incomplete. {' '.join(result.incomplete)}"))
        if result.quotes_only and not files:
            emit(printable(f"{result.id}: it holds only quotes. --sources checks them."))
    if not checked + failed:
        raise InputError(f"{path} holds no result.")
    emit(f"Results checked: {checked}. Faults: {faults}. Failed topics: {failed}.")
    if faults or failed:
        raise click.exceptions.Exit(1)
