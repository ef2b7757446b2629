"""Streams the JSON values of a file, however it was saved."""

import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cams_core.errors import InputError
from cams_core.files import (
    MAX_FILE_BYTES,
    decode,
    open_input,
    read_text,
    wide_or_marked_encoding,
)


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    with open_input(path) as raw:
        stream = io.BufferedReader(raw)  # type: ignore[type-var]
        encoding = wide_or_marked_encoding(stream.peek(4096))
        # Latin-1 passes bytes through, so that each line can be decoded on its own evidence.
        text = io.TextIOWrapper(stream, encoding=encoding or "latin-1", newline="")
        try:
            for number, line in enumerate(iter(lambda: text.readline(MAX_FILE_BYTES), ""), 1):
                where = f"{path}, line {number},"
                if len(line) >= MAX_FILE_BYTES:
                    raise InputError(f"{where} is over the limit of {MAX_FILE_BYTES // 2**20} MB.")
                decoded = line if encoding else decode(line.encode("latin-1"), where)
                if content := decoded.strip().strip("\ufeff\x1a"):
                    yield number, content
        except UnicodeError as error:
            raise InputError(f"{path} is damaged {encoding} text.") from error


def _parse(text: str, path: Path, line: int) -> Any:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {line + error.lineno - 1}: not valid JSON "
            f"({error.msg.removesuffix(' at')} at column {error.colno})."
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}, line {line}: the JSON is too deep or too long.") from error


def read_json_values(path: Path) -> Iterator[tuple[str, Any]]:
    """Each value of a JSON Lines file, a JSON list or one indented object, with where it stands."""
    for index, (number, line) in enumerate(_lines(path)):
        if index == 0 and (line.startswith("[") or line == "{"):
            whole = _parse(read_text(path), path, 1)
            for position, item in enumerate(whole if isinstance(whole, list) else [whole], 1):
                yield f"{path}, item {position}", item
            return
        yield f"{path}, line {number}", _parse(line, path, number)
