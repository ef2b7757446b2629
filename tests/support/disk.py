"""A disk that fails at one step of the writing under a folder."""

import errno
import os
import random
from contextlib import contextmanager
from pathlib import Path

import diskcache
import pytest


class Killed(BaseException):
    """No handler of errors stops it."""


class Disk:
    """Step number `at` fails with `error`. A write first gets some of its bytes through."""

    def __init__(self, at, error):
        self.at, self.error = at, error
        self.steps, self.failed = [], False

    def step(self, name, before_failing=lambda: None):
        self.steps.append(name)
        if len(self.steps) - 1 == self.at:
            self.failed = True
            before_failing()
            raise self.error


class Stream:
    def __init__(self, stream, disk):
        self._stream, self._disk = stream, disk

    def __getattr__(self, name):
        return getattr(self._stream, name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stream.close()

    def write(self, data):
        part = data[: random.Random(self._disk.at).randrange(len(data) or 1)]
        self._disk.step("write", lambda: self._stream.write(part))
        return self._stream.write(data)


@contextmanager
def failing_disk(folder, at=None, error=None):
    disk, path_open = Disk(at, error or OSError(errno.ENOSPC, "No space left")), Path.open

    def opened(path, mode="r", *arguments, **options):
        if "r" in mode or not path.is_relative_to(folder):
            return path_open(path, mode, *arguments, **options)
        disk.step("open")
        return Stream(path_open(path, mode, *arguments, **options), disk)

    def counted(function):
        return lambda *arguments, **options: (
            disk.step(function.__name__) or function(*arguments, **options)
        )

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "open", opened)
        for name in ("fsync", "truncate", "replace", "rename", "mkdir"):
            patch.setattr(os, name, counted(getattr(os, name)))
        patch.setattr(diskcache.Cache, "set", counted(diskcache.Cache.set))
        yield disk
