"""The rows of the table. A time that several of them need is measured once."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from statistics import median
from tempfile import mkdtemp

from processes import Cost, install, loaded, python
from workloads import documents, typical

from cams_core import Topic

Rows = Iterator[tuple[str, str]]

_PRESETS = ("local", "fast")
_TOPICS = 4


def _shown(cost: Cost) -> str:
    return f"{cost.seconds:.1f} s, {cost.gigabytes:.1f} GB"


def _with_cpu(cost: Cost) -> str:
    return f"{_shown(cost)}, {cost.cpu_seconds:.0f} s of CPU"


class Benchmark:
    def __init__(
        self, topics: Sequence[Topic], folder: Path, old: str | None, scale: float
    ) -> None:
        self._topics, self._folder, self._old = topics, folder, old
        self._size, self._words = round(1000 * scale), max(round(220 * scale), 40)
        self._typical = typical(topics, _TOPICS, self._size)

    @cached_property
    def _release(self) -> Path | None:
        return install(self._old, self._folder) if self._old else None

    @cached_property
    def _peer(self) -> Cost:
        return loaded("peer", self._typical[0], self._words, folder=self._folder)

    def _summaries(self, preset: str, release: Path | None = None) -> Cost:
        arguments = self._typical, self._words, preset
        return loaded("summaries", *arguments, folder=self._folder, release=release)

    @cached_property
    def _summary(self) -> Cost:
        return self._summaries("local")

    def _sources(self, texts: Sequence[str]) -> Path:
        (sources := Path(mkdtemp(dir=self._folder), "sources")).mkdir()
        for number, text in enumerate(texts):
            (sources / f"{number}.txt").write_text(text, encoding="utf-8")
        return sources

    def _command(self, sources: Path, *flags: str, release: Path | None = None) -> Cost:
        command = "-m", "cams_core", "summarize", sources, "--words", self._words, "-o", "out.json"
        return python(*command, *flags, folder=sources.parent, release=release)

    @cached_property
    def _hundred(self) -> tuple[Path, Cost]:
        sources = self._sources(documents(self._topics, 100, self._size))
        return sources, self._command(sources)

    def topic(self) -> Rows:
        yield f"The peer, writing {self._words} words", _shown(self._peer)
        for name in [*_PRESETS, *filter(None, [self._old])]:
            if name in _PRESETS:
                cost = self._summary if name == "local" else self._summaries(name)
            else:
                cost = self._summaries("local", self._release)
            faster = f"{self._peer.seconds / cost.seconds:.1f} times faster than the peer"
            yield f"{self._size:,} words, models loaded: `{name}`", f"{_shown(cost)}; {faster}"

    def command(self) -> Rows:
        """After a run on one sentence, which brings the code and the models' files into memory."""
        sources, work = self._sources(self._typical[0]), f"{self._size:,} words, as a command"

        def measured(preset: str, release: Path | None = None) -> Cost:
            flags = "--no-cache", "--preset", preset
            self._command(self._sources(["The old pool closed in May."]), *flags, release=release)
            return self._command(sources, *flags, release=release)

        if old := self._release and measured("local", self._release):
            yield f"{work}: `{self._old}`", _with_cpu(old)
        for preset in _PRESETS:
            cost = measured(preset)
            share = f"; {cost.seconds / old.seconds:.2f} of `{self._old}`" if old else ""
            yield f"{work}: `{preset}`", _with_cpu(cost) + share

    def hundred(self) -> Rows:
        _, cost = self._hundred
        ratio = f"{cost.seconds / self._peer.seconds:.1f} times the peer's time"
        yield f"100 documents, {100 * self._size:,} words", f"{_with_cpu(cost)}; {ratio}"

    def added(self) -> Rows:
        sources, first = self._hundred
        (sources / "100.txt").write_text(documents(self._topics, 101, self._size)[-1], "utf-8")
        cost = self._command(sources)
        share = f"{cost.seconds / first.seconds:.2f} of the first run ({_with_cpu(first)})"
        yield "The 101st document", f"{_with_cpu(cost)}; {share}"

    def thousand(self) -> Rows:
        cost = self._command(self._sources(documents(self._topics, 1000, self._size)))
        ratio = f"{cost.seconds / self._hundred[1].seconds:.1f} times the time of 100"
        yield f"1,000 documents, {1000 * self._size:,} words", f"{_with_cpu(cost)}; {ratio}"

    def _against_summary(self, cost: Cost) -> str:
        return f"{_shown(cost)}; {cost.seconds / self._summary.seconds:.2f} of a topic's time"

    def question(self) -> Rows:
        texts = documents(self._topics, 100, self._size)
        cost = loaded("further_question", texts, folder=self._folder)
        yield f"A further question on {100 * self._size:,} words", self._against_summary(cost)

    def compare(self) -> Rows:
        (text,) = documents(self._topics, 1, 10 * self._size)
        cost = loaded("comparison", text, folder=self._folder)
        yield f"Two versions of {10 * self._size:,} words", self._against_summary(cost)

    def startup(self) -> Rows:
        self._command(sources := self._sources(self._typical[0]), "--preset", "fast")

        def seconds(*arguments: str) -> float:
            return median(python(*arguments, folder=sources.parent).seconds for _ in range(5))

        torch = seconds("-c", "import torch")
        for command in ("--help", "validate out.json", "render out.json --format html"):
            share = seconds("-m", "cams_core", *command.split()) / torch
            yield f"`cams {command}`", f"{share:.2f} of `import torch` ({torch:.1f} s)"

    def shapes(self) -> Rows:
        """Input on which a careless step would be quadratic."""
        sentence, size = "The council voted on Monday to close the pool for 12 weeks. ", self._size
        for work, make in {
            "No punctuation": lambda times: [
                re.sub(r"\W+", " ", *documents(self._topics, 1, 2 * size * times))
            ],
            "One sentence, repeated": lambda times: [sentence * size * times],
            "One article, copied": lambda times: documents(self._topics, 1, size // 2) * 5 * times,
        }.items():
            small, large = loaded("growth", make(1), make(10), folder=self._folder).seconds
            yield f"{work}: ten times as much", f"{small:.1f} s to {large:.1f} s"

    def quotes(self) -> Rows:
        from quotes import against_langextract

        yield from against_langextract(self._topics)
