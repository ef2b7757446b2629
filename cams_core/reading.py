"""Reads the files and folders that a user names into documents."""

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

from cams_core.files import read_text
from cams_core.records import Document


def read_documents(
    paths: Iterable[str | PathLike[str]], *, warn: Callable[[str], None] | None = None
) -> tuple[Document, ...]:
    files = []
    for path in map(Path, paths):
        files += sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]
    return tuple(Document(file.name, read_text(file)) for file in files)
