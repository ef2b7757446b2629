"""Which submitted batch holds which request, on disk, so that a restart pays for none twice."""

import json
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import frozen

from cams_core import BackendUnavailableError
from cams_core.storage import cache_directory, digest, write_text

_FORMAT_VERSION = 1
_RESULTS_KEPT_SECONDS = 29 * 24 * 3600


@frozen
class Intent:
    """A batch that is about to be submitted."""

    keys: frozenset[str]
    after: str | None
    """The workspace's newest batch until then."""

    @property
    def id(self) -> str:
        return digest(sorted(self.keys))


class Journal:
    """One file a batch. It holds the batch's id and hashes of its requests, and no text."""

    def __init__(self) -> None:
        self._folder = cache_directory() / "batches"
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise BackendUnavailableError(
                f"Cannot keep track of batches in {self._folder}: {error.strerror}. "
                "Set CAMS_CACHE_DIR."
            ) from error

    def _path(self, batch_id: str) -> Path:
        return self._folder / f"{digest(batch_id)[:32]}.json"

    def _entries(self) -> Iterator[dict[str, Any]]:
        for path in sorted(self._folder.glob("*.json")):
            with suppress(OSError, ValueError, KeyError, TypeError):
                entry = json.loads(path.read_bytes())
                if entry["format_version"] != _FORMAT_VERSION or path != self._path(entry["id"]):
                    continue
                if time.time() - path.stat().st_mtime > _RESULTS_KEPT_SECONDS:
                    path.unlink()
                else:
                    yield entry | {"keys": set(entry["keys"])}

    def ids(self) -> set[str]:
        return {entry["id"] for entry in self._entries()}

    def holding(self, keys: Collection[str]) -> dict[str, set[str]]:
        """The uncollected keys of each batch that has any of `keys`."""
        entries = (e for e in self._entries() if "after" not in e)
        return {e["id"]: e["keys"] for e in entries if not e["keys"].isdisjoint(keys)}

    def intents(self, keys: Collection[str]) -> list[Intent]:
        """The submissions with any of `keys` whose outcome was never learnt."""
        entries = (e for e in self._entries() if "after" in e and not e["keys"].isdisjoint(keys))
        return [Intent(frozenset(entry["keys"]), entry["after"]) for entry in entries]

    def intend(self, intent: Intent) -> None:
        self.record(intent.id, intent.keys, after=intent.after)

    def record(self, batch_id: str, keys: Iterable[str], **more: object) -> None:
        """Notes what is still to be collected from a batch. With nothing left, it is forgotten."""
        if listed := sorted(keys):
            entry = {"format_version": _FORMAT_VERSION, "id": batch_id, "keys": listed, **more}
            write_text(self._path(batch_id), json.dumps(entry))
        else:
            self._path(batch_id).unlink(missing_ok=True)
