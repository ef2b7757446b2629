"""Times the reading of each format, and `cams --help`, beside another release.

Usage: python benchmarks/reading.py TOPICS.jsonl [--against PYTHON] [--only SUFFIX]...
PYTHON is the interpreter of an environment that has the other release.
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

import docx

from cams_core import read_topics

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from plugins.readers.test_slides import deck, p, shape
from support.files import column, pdf
from support.office import sheet_rows, workbook

PAGES, ROWS, WORDS_A_PAGE = 300, 50_000, 500
_CHILD = """
import gc, resource, sys, time, timeit
from cams_core import read_documents
for path in sys.argv[1:]:
    once = lambda: read_documents([path])
    print(min(timeit.repeat(once, "gc.enable()", time.process_time, 3, 1, {"gc": gc})))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _wrapped(paragraphs: Sequence[str]) -> str:
    return "\n\n".join(textwrap.fill(text, 90) for text in paragraphs)


def _mail(paragraphs: Sequence[str]) -> str:
    return f"From: Ann <ann@example.org>\nSubject: News\n\n{_wrapped(paragraphs)}\n"


def _word(paragraphs: Sequence[str]) -> bytes:
    document, stream = docx.Document(), io.BytesIO()
    for text in paragraphs:
        document.add_paragraph(text)
    document.save(stream)
    return stream.getvalue()


def _pdf(paragraphs: Sequence[str]) -> bytes:
    pages = (_wrapped(paragraphs[n : n + 5]) for n in range(0, len(paragraphs), 5))
    printable = (page.encode("cp1252", "ignore").decode("cp1252") for page in pages)
    return pdf(*(column(page.split("\n"), size=10, leading=12) for page in printable))


def _rows(paragraphs: Sequence[str]) -> list[list[object]]:
    words = [word for text in paragraphs for word in text.split() if word.isalpha()]
    count = ROWS * len(paragraphs) // (PAGES * 5)
    return [["Depot", "Item", "Count", "Price"]] + [
        [words[n], words[n + 1], n, n % 977 / 4] for n in range(count)
    ]


def _cues(paragraphs: Sequence[str]) -> str:
    lines = filter(None, _wrapped(paragraphs).split("\n"))
    times = (f"{n // 3600:02}:{n // 60 % 60:02}:{n % 60:02}" for n in range(10**6))
    cues = (
        f"{at}.000 --> {at}.900\n{escape(line)}" for at, line in zip(times, lines, strict=False)
    )
    return "\n\n".join(["WEBVTT", *cues])


WRITERS: dict[str, Callable[[Sequence[str]], str | bytes]] = {
    "txt": _wrapped,
    "md": _wrapped,
    "html": lambda texts: f"<article>{''.join(f'<p>{escape(t)}</p>' for t in texts)}</article>",
    "docx": _word,
    "pdf": _pdf,
    "eml": _mail,
    "jsonl": lambda texts: "\n".join(json.dumps({"text": text}) for text in texts),
    "mbox": lambda texts: "\n".join(
        f"From ann Tue Mar  4 09:30:00 2025\n{_mail([t])}" for t in texts
    ),
    "vtt": _cues,
    "pptx": lambda texts: deck(*(shape(p(escape(text))) for text in texts)),
    "csv": lambda texts: "\n".join(",".join(map(str, row)) for row in _rows(texts)),
    "xlsx": lambda texts: workbook({"Stock": sheet_rows(*_rows(texts))}),
}
NEW = ("mbox", "vtt", "pptx", "csv", "xlsx")
"""Release 0.1.0 has no reader of these."""


def _read(python: str, files: Sequence[Path]) -> list[float]:
    """Seconds of CPU for each file, the least of three, and then peak memory in GB."""
    run = subprocess.run([python, "-P", "-c", _CHILD, *files], stdout=subprocess.PIPE, check=True)
    *seconds, peak = map(float, run.stdout.split())
    return [*seconds, peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)]


def _help(python: str, folder: str) -> float:
    env = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    command = [python, "-P", "-m", "cams_core", "--help"]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=env)
    usage = os.wait4(child.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics")
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--only", action="append", choices=WRITERS)
    given = parser.parse_args()
    words = [w for t in read_topics(given.topics) for d in t.documents for w in d.text.split()]
    words = [word for word in words if word.isprintable()][: PAGES * WORDS_A_PAGE]
    paragraphs = [" ".join(words[n : n + 100]) for n in range(0, len(words), 100)]
    print(
        "| Format | Seconds | GB | Times a tenth of it | Times the other release |\n"
        + "|---" * 5
        + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for suffix in given.only or WRITERS:
            files = [Path(folder, f"{share}.{suffix}") for share in (10, 1)]
            for file in files:
                content = WRITERS[suffix](paragraphs[: len(paragraphs) // int(file.stem)])
                file.write_bytes(content if isinstance(content, bytes) else content.encode())
            small, large, peak = _read(sys.executable, files)
            is_compared = given.against and suffix not in NEW
            ratio = f"{large / _read(given.against, files)[1]:.2f}" if is_compared else ""
            print(
                f"| {suffix} | {large:.2f} | {peak:.2f} | {large / small:.1f} | {ratio} |",
                flush=True,
            )
        pythons = [sys.executable, *filter(None, [given.against])]
        rounds = [[_help(python, folder) for python in pythons] for _ in range(8)]
        own, *other = map(min, zip(*rounds, strict=True))
        print(f"| `cams --help` | {own:.2f} | | | {''.join(f'{own / o:.2f}' for o in other)} |")


if __name__ == "__main__":
    main()
