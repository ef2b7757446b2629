"""Reads summaries from a file: `cams batch` results, a study's outputs, or another system's."""

from pathlib import Path

from attrs import frozen

from cams_core import InputError
from cams_core.storage import read_json_values, structure


@frozen
class Pointer:
    """A citation: a character range, a quote, both, or neither for the whole document."""

    doc_id: str
    char_start: int | None = None
    char_end: int | None = None
    quote: str | None = None


@frozen
class Written:
    text: str
    citations: tuple[Pointer, ...] = ()
    context: tuple[Pointer, ...] = ()


@frozen
class Output:
    summary: str | None = None
    sentences: tuple[Written, ...] | None = None
    statements: tuple[Written, ...] | None = None
    error: str | None = None


def read_outputs(path: Path) -> dict[str, Output]:
    """By topic id."""
    outputs = {}
    for where, data in read_json_values(path):
        if not isinstance(data, dict) or type(data.get("id")) not in (str, int):
            raise InputError(f"{where}: expected an object with an `id`.")
        if (topic_id := str(data["id"])) in outputs:
            raise InputError(f"{where}: the topic '{topic_id}' is there twice.")
        try:
            outputs[topic_id] = structure(data, Output)
        except ValueError as error:
            raise InputError(f"{where}: {error}.") from error
        if outputs[topic_id] == Output():
            raise InputError(f"{where} has no `summary`, `sentences` or `statements`.")
    if not outputs:
        raise InputError(f"{path} holds no output.")
    return outputs
