"""The folders that a client may read, and the documents in them."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from attrs import frozen

from cams_core import Document, InputError, read_documents
from cams_core.reading import find_files, is_inside
from cams_core.storage import Cache


@lru_cache(maxsize=4)
def _read(
    paths: tuple[Path, ...], folders: "Folders", draft: str, _state: object
) -> tuple[Document, ...]:
    within, cache = folders.roots, folders.cache
    return read_documents(paths, warn=lambda _: None, draft=draft, within=within, cache=cache)


@frozen
class Folders:
    roots: tuple[Path, ...]
    """With their links resolved."""
    cache: Cache | None = None

    def hold(self, path: Path) -> bool:
        return is_inside(path, self.roots)

    def find(self, name: str) -> Path:
        """The message for a path outside is the same whether or not it exists."""
        named = dict.fromkeys(root / name for root in self.roots if "\0" not in name)
        if not (inside := [path for path in named if self.hold(path)]):
            raise InputError(f"'{name}' is outside the folders that CAMS may read: {self}.")
        found = {path.resolve(): path for path in inside if path.is_file() or path.is_dir()}
        if not found:
            raise InputError(f"There is no file or folder '{name}' in {self}.")
        if len(found) > 1:
            raise InputError(f"'{name}' is in several folders. Give its whole path.")
        return found.popitem()[1]

    def sources(self, names: Sequence[str], draft: str = "") -> tuple[Document, ...]:
        """Of all the folders if none is named. They are read again only when a file changes."""
        paths = tuple(map(self.find, names)) or self.roots
        skipped: list[str] = []
        files = [found.path for found in find_files(paths, (), skipped.append, self.roots)]
        stats = zip(files, map(Path.stat, files), strict=True)
        state = (*skipped, *((f, s.st_ino, s.st_size, s.st_mtime_ns) for f, s in stats))
        return _read(paths, self, draft, state)

    def version(self, name: str) -> tuple[Document, ...]:
        if (path := self.find(name)).is_dir():
            raise InputError(f"'{name}' is a folder. Name two versions of one file.")
        return read_documents([path], warn=lambda _: None, allow_reports=True, cache=self.cache)

    def __str__(self) -> str:
        return ", ".join(map(str, self.roots))
