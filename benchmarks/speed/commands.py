"""Start-up time and peak memory of the `cams` command, in processes of their own."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from workloads import Rows, documents, precisions, timed, typical

from cams_core import Topic

CAMS = (sys.executable, "-m", "cams_core")


def _run(*command: object, env: dict[str, str] | None = None) -> tuple[float, float]:
    """Seconds, and peak memory in GB."""
    child = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, env=env)
    seconds, (_, status, usage) = timed(lambda: os.wait4(child.pid, 0))
    if status:
        raise SystemExit(f"Failed: {command}")
    return seconds, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def _summarize(texts: Sequence[str], folder: str) -> tuple[float, float]:
    sources = Path(folder, "sources")
    sources.mkdir(exist_ok=True)
    for number, text in enumerate(texts):
        (sources / f"{number}.txt").write_text(text, encoding="utf-8")
    output = Path(folder, "result.json")
    flags = [f"--set={key}={value}" for key, value in precisions().items()]
    return _run(*CAMS, "summarize", sources, "--words", 220, "--no-cache", "-o", output, *flags)


def _typical_texts(topics: Sequence[Topic]) -> list[str]:
    return [document.text for document in typical(topics, 1)[0].documents]


def startup(topics: Sequence[Topic]) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        _summarize(_typical_texts(topics), folder)
        result = Path(folder, "result.json")
        commands = {
            "torch": (sys.executable, "-c", "import torch"),
            "--help": (*CAMS, "--help"),
            "validate": (*CAMS, "validate", result),
            "render": (*CAMS, "render", result, "--format", "html"),
        }
        # An installed package has bytecode and a checkout may not, so the first round writes it.
        env = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        rounds = [{name: _run(*c, env=env)[0] for name, c in commands.items()} for _ in range(10)]
    taken = {name: median(times[name] for times in rounds[1:]) for name in commands}
    torch = taken.pop("torch")
    return [
        (f"`cams {name}`", f"{time:.2f} s, {time / torch:.2f} of `import torch` ({torch:.2f} s)")
        for name, time in taken.items()
    ]


def memory(topics: Sequence[Topic]) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        seconds, peak = _summarize(_typical_texts(topics), folder)
    return [("The default run", f"{peak:.2f} GB, {seconds:.1f} s with start-up")]


def large(topics: Sequence[Topic]) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        seconds, peak = _summarize(documents(topics, 100, 1000), folder)
    return [("100 documents, 100,000 words", f"{peak:.2f} GB, {seconds:.0f} s")]
