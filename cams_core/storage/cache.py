"""The on-disk cache of readings, model scores and LLM replies. Several processes can share it."""

import hashlib
import json
import logging
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

logger = logging.getLogger("cams")


def cache_directory() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("CAMS_CACHE_DIR") or user_cache_path("cams")).expanduser()


def digest(*parts: Any) -> str:
    """A stable key for plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


class Cache:
    """Bytes by key. If the disk fails, it warns once and the run goes on without it."""

    def __init__(self, *, enabled: bool = True, megabytes: int = 1024) -> None:
        self.directory = cache_directory() / "store"
        self._enabled = enabled
        self._limit = megabytes * 2**20
        self._store: Any = None

    def _open(self) -> Any:
        import diskcache

        class BytesOnly(diskcache.Disk):  # type: ignore[misc]
            def fetch(self, mode: int, filename: str, value: object, read: bool) -> object:
                """Never unpickles, whatever someone has put in the database."""
                return value if mode == diskcache.core.MODE_RAW else None

        if self._store is None:
            self.directory.mkdir(mode=0o700, parents=True, exist_ok=True)
            # SQLite gives its side files the mode of the database.
            (self.directory / "cache.db").touch(mode=0o600)
            self._store = diskcache.Cache(
                str(self.directory),
                disk=BytesOnly,
                size_limit=self._limit,
                disk_min_file_size=2**29,
                cull_limit=0,
            )
        return self._store

    @contextmanager
    def _optional(self) -> Iterator[None]:
        from diskcache import Timeout

        try:
            yield
        except (OSError, sqlite3.Error, Timeout) as error:
            self._enabled = False
            logger.warning(
                "Going on without the cache in %s (%s). Run `cams cache clear` or set "
                "CAMS_CACHE_DIR.",
                self.directory,
                error,
            )

    def get_many(self, keys: Sequence[str]) -> dict[str, bytes]:
        if self._enabled and keys:
            with self._optional():
                store = self._open()
                return {key: value for key in keys if isinstance(value := store.get(key), bytes)}
        return {}

    def set_many(self, items: Mapping[str, bytes]) -> None:
        if self._enabled and items:
            with self._optional():
                store = self._open()
                with store.transact():
                    for key, value in items.items():
                        store.set(key, value)
                if store.volume() > self._limit:
                    store.cull()

    def _files(self) -> list[Path]:
        """The database alone: CAMS_CACHE_DIR may name a folder that holds other things too."""
        files = (self.directory / f"cache.db{side}" for side in ("", "-wal", "-shm", "-journal"))
        return [path for path in files if path.is_file()]

    def size(self) -> int:
        """Bytes on disk."""
        return sum(path.stat().st_size for path in self._files())

    def clear(self) -> None:
        if self._store is not None:
            self._store.close()
            self._store = None
        for path in self._files():
            path.unlink()
