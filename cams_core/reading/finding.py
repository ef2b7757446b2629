"""Finds the files behind the paths that a user names, and gives each a distinct id."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from attrs import frozen

from cams_core.data.errors import InputError
from cams_core.storage.files import LimitError
from cams_core.storage.topics import check_size

MAX_FOLDER_DEPTH = 50
STANDARD_INPUT = Path("-")

_LITTER = ("__macosx", "thumbs.db", "desktop.ini")


@frozen
class Found:
    path: Path
    parts: int
    """How many of the path's last parts make its id, unless another file has the same."""
    named: bool
    """The user named the file itself, not its folder."""


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return path
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


def _natural(path: Path) -> tuple[list[str], str]:
    pieces = re.split(r"([0-9]+)", path.name.casefold())
    return [piece.zfill(20) if piece.isdigit() else piece for piece in pieces], path.name


def _is_page_assets(folder: Path) -> bool:
    """What a browser saves beside a web page: its scripts, adverts and pictures."""
    page = folder.name.removesuffix("_files")
    return page != folder.name and any(
        folder.with_name(page + suffix).is_file() for suffix in (".html", ".htm")
    )


def is_inside(path: Path, folders: Iterable[Path]) -> bool:
    """Whether the path, by all its links and "..", ends in one of these resolved folders."""
    return any(map(Path(os.path.realpath(path)).is_relative_to, folders))


def _walk(
    folder: Path,
    depth: int,
    seen: set[object],
    warn: Callable[[str], None],
    within: Sequence[Path] = (),
) -> Iterator[Found]:
    if depth > MAX_FOLDER_DEPTH:
        raise LimitError(f"{folder} is over the limit of {MAX_FOLDER_DEPTH} nested folders.")
    if (identity := _identity(folder)) in seen:
        return
    seen.add(identity)
    try:
        entries = sorted(folder.iterdir(), key=_natural)
    except OSError as error:
        warn(f"Cannot read the folder {folder}: {error.strerror}.")
        return
    for entry in entries:
        name = entry.name.lower()
        if name in _LITTER or name.startswith((".", "~$")) or name.endswith("~"):
            continue
        if within and not is_inside(entry, within):
            warn(f"{entry} leads outside the folders that may be read. It was left out.")
        elif entry.is_file():
            yield Found(entry, depth, named=False)
        elif not entry.is_dir():
            warn(f"{entry} is a broken link or not a regular file. It was left out.")
        elif not _is_page_assets(entry):
            yield from _walk(entry, depth + 1, seen, warn, within)


def find_files(
    paths: Iterable[Path],
    exclude: Iterable[Path],
    warn: Callable[[str], None],
    within: Sequence[Path] = (),
) -> list[Found]:
    """Each file once, however many paths and links lead to it."""
    seen = {_identity(path) for path in exclude}
    found = []
    for path in paths:
        if path != STANDARD_INPUT and not path.exists():
            address = str(path).startswith(("http:", "https:"))
            remedy = " CAMS fetches nothing: save the page and name the file." if address else ""
            raise InputError(f"{path} does not exist.{remedy}")
        named = [Found(path, 1, named=True)]
        for file in _walk(path, 1, seen, warn, within) if path.is_dir() else named:
            if (identity := _identity(file.path)) not in seen:
                seen.add(identity)
                found.append(file)
            check_size(path, len(found))
    return found


def lies_in(file: Path, source: Path) -> bool:
    """Whether reading `source`, a file or a folder, would meet `file`, if only through a link."""
    met = [f.path for f in _walk(source, 1, set(), lambda _: None)] if source.is_dir() else [source]
    return _identity(file) in map(_identity, met)


def distinct_names(files: Sequence[Found]) -> list[str]:
    """Each file's path below the folder that was named, with more parents where two are alike."""
    whole = [Path(os.path.normpath(file.path.absolute())).parts[1:] for file in files]
    lengths = [file.parts for file in files]
    while True:
        names = ["/".join(parts[-length:]) for parts, length in zip(whole, lengths, strict=True)]
        counts = Counter(names)
        alike = [i for i, name in enumerate(names) if counts[name] > 1]
        if not (extendable := [i for i in alike if lengths[i] < len(whole[i])]):
            return [os.fsencode(name).decode("utf-8", "backslashreplace") for name in names]
        for index in extendable:
            lengths[index] += 1
