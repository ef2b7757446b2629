"""Runs and measures child processes: of this checkout, or of an earlier release."""

import json
import os
import subprocess
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from packaging.requirements import Requirement
from workloads import timed

_HERE = Path(__file__).resolve().parent


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    cpu_seconds: float
    output: bytes


def _needed(source: Path) -> list[str]:
    project = tomllib.loads((source / "pyproject.toml").read_text("utf-8"))["project"]
    return [Requirement(line).name for line in project["dependencies"]]


def install(release: str, folder: Path) -> Path:
    """A folder or git ref of CAMS, as an entry for PYTHONPATH.

    It shares this environment's libraries, and gets those that only it needs.
    """
    source = Path(release)
    if not source.is_dir():
        (source := folder / "source").mkdir()
        archive = subprocess.check_output(["git", "archive", release], cwd=_HERE.parents[1])
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", folder / "release"]
    if missing := [name for name in _needed(source) if not any(distributions(name=name))]:
        subprocess.run([*pip, *missing], check=True)
    subprocess.run([*pip, "--no-deps", source.resolve()], check=True)
    return folder / "release"


def python(
    *arguments: object, folder: Path, release: Path | None = None, given: Any = None
) -> Cost:
    """The cache lies in `folder`."""
    # An installed package has bytecode, so a checkout may write its own.
    env = os.environ | {"CAMS_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": ""}
    env |= {"PYTHONPATH": str(release)} if release else {}
    command = [sys.executable, *map(str, arguments)]
    with TemporaryFile() as stdin, TemporaryFile() as stdout, TemporaryFile() as stderr:
        stdin.write(json.dumps(given).encode())
        stdin.seek(0)
        child = subprocess.Popen(
            command, stdin=stdin, stdout=stdout, stderr=stderr, env=env, cwd=folder
        )
        seconds, (_, status, usage) = timed(lambda: os.wait4(child.pid, 0))
        stdout.seek(0), stderr.seek(0)
        if status:
            raise SystemExit(f"Failed: {' '.join(command)}\n{stderr.read().decode()}")
        peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
        return Cost(seconds, peak, usage.ru_utime + usage.ru_stime, stdout.read())


def loaded(name: str, *arguments: object, folder: Path, release: Path | None = None) -> Cost:
    """A function of loaded.py, with the seconds that it reports."""
    cost = python(_HERE / "loaded.py", name, folder=folder, release=release, given=arguments)
    return cost._replace(seconds=json.loads(cost.output))
