"""What a reading depends on besides its file, as a part of its key in the cache."""

import os
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from cams_core.storage.cache import digest


@cache
def _libraries() -> list[str]:
    """The name and version of each installed one."""
    folders = filter(os.path.isdir, sys.path)
    return sorted(path.name for folder in folders for path in Path(folder).glob("*.dist-info"))


@cache
def _code(package: str) -> list[tuple[str, int]]:
    """A checkout's code changes while its version stays."""
    module = sys.modules.get(package)
    files = [
        file for folder in getattr(module, "__path__", ()) for file in Path(folder).rglob("*.py")
    ]
    files += map(Path, filter(None, [getattr(module, "__file__", None)]))
    return sorted((str(file), file.stat().st_mtime_ns) for file in files if file.exists())


def stamp(parts: Iterable[object]) -> str:
    """Changes with the installed libraries, the core's code, and the code of these objects."""
    kinds = [(type(part).__module__, type(part).__qualname__) for part in parts]
    packages = sorted({"cams_core", *(module.partition(".")[0] for module, _ in kinds)})
    return digest(kinds, _libraries(), list(map(_code, packages)))
