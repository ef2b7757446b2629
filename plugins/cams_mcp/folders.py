"""The folders that a client may read, and the documents in them."""

from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

from cams_core import Document, InputError, read_documents
from cams_core.reading import is_inside
from cams_core.storage import Cache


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
        """Of all the folders if none is named."""
        paths = tuple(map(self.find, names)) or self.roots
        return read_documents(
            paths, warn=lambda _: None, draft=draft, within=self.roots, cache=self.cache
        )

    def version(self, name: str) -> tuple[Document, ...]:
        if (path := self.find(name)).is_dir():
            raise InputError(f"'{name}' is a folder. Name two versions of one file.")
        return read_documents([path], warn=lambda _: None, allow_reports=True, cache=self.cache)

    def __str__(self) -> str:
        return ", ".join(map(str, self.roots))
