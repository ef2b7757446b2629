"""Which submitted batch holds which request, on disk, so that a restart pays for none twice."""

import json
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from cams_core.storage import cache_directory, digest, write_text, writing

_RESULTS_KEPT_SECONDS = 29 * 24 * 3600


def entries() -> Iterator[tuple[str, set[str], dict[str, Any]]]:
    """Each batch's id, the hashes of its uncollected requests, and what else was noted."""
    for path in sorted((cache_directory() / "batches").glob("*.json")):
        with suppress(OSError, ValueError, KeyError, TypeError):
            entry = json.loads(path.read_bytes())
            if time.time() - path.stat().st_mtime < _RESULTS_KEPT_SECONDS:
                yield entry["id"], set(entry["keys"]), entry
            else:
                path.unlink()


def record(batch_id: str, keys: Iterable[str], **more: object) -> None:
    """Notes what is still to be collected from a batch. With nothing left, it is forgotten."""
    path = cache_directory() / "batches" / f"{digest(batch_id)[:32]}.json"
    with writing(path):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if listed := sorted(keys):
            write_text(path, json.dumps({"id": batch_id, "keys": listed, **more}))
        else:
            path.unlink(missing_ok=True)
