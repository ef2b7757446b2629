"""What a dataset, a baseline and a metric must do, and the records that they exchange.

Baselines and metrics are pickled to reach a cluster's workers, so they load models on first use.
One whose output depends on more than its options, such as a file, says so in `fingerprint`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from attrs import fields, frozen

from cams_core import Evidence, Sentence, Side, Span, Topic

if TYPE_CHECKING:
    from cams_eval.judge import Judge
    from cams_eval.trial import Trial

Scores = Mapping[str, tuple[float, float]]
"""One topic's (part, whole) by column. A system's score is its sum of parts over its sum of wholes,
so `(value, 1)` gives a mean over topics and `(hits, tries)` a pooled rate."""

Located = Sequence[Sequence[Span]]
"""The spans found for each of a topic's statements."""

PATH = {"path": True}
"""Metadata of an option that names a file. It is read relative to the study file."""


class NotRun(Exception):
    """A metric cannot run in this study. The message says what it lacks."""


@frozen
class Cited:
    """A sentence of any system. Unlike one of CAMS, it may cite nothing."""

    text: str
    citations: tuple[Span, ...] = ()
    sides: tuple[Side, ...] = ()
    context: tuple[Span, ...] = ()
    """What a reviewer is shown besides the citations."""
    partial_sources: tuple[str, ...] = ()

    @classmethod
    def of(cls, sentence: Sentence) -> Cited:
        return cls(*(getattr(sentence, own.name) for own in fields(cls)))


@frozen
class Summary:
    sentences: tuple[Cited, ...]
    cites: bool = True
    """False for a system that never cites, which then has no citation scores."""
    evidence: Evidence | None = None
    """The claims and clusters behind it, for the module diagnostics."""

    @property
    def text(self) -> str:
        return " ".join(sentence.text for sentence in self.sentences)

    @property
    def citations(self) -> list[Span]:
        return [span for sentence in self.sentences for span in sentence.citations]


@frozen
class Column:
    key: str
    title: str
    scale: float = 100
    digits: int = 1
    tested: bool = False
    """Whether systems are compared on it, unless the study lists its own tests."""
    panel: str = ""
    """Columns that repeat for another setting, such as "IoU 0.3", go in rows of their own."""


class Dataset(Protocol):
    def topics(self) -> Iterable[Topic]:
        """The same topics on every call, with gold labels in `extras`."""


@runtime_checkable
class Summarizer(Protocol):
    """A baseline is a `Summarizer`, a `Localizer` or both."""

    def summarize(self, trial: Trial) -> Summary | None:
        """A summary of `trial.topic` in about `trial.run.settings.words` words."""


@runtime_checkable
class Localizer(Protocol):
    def locate(self, trial: Trial) -> Located | None:
        """Regime 2: the evidence for each of `trial.topic.statements`."""


class Metric(Protocol):
    @property
    def title(self) -> str: ...

    @property
    def columns(self) -> Sequence[Column]: ...

    @property
    def needs(self) -> str:
        """What it lacks if it gives no score on any topic, such as "topics with a `reference`"."""

    def method(self, judge: Judge) -> str:
        """The table's caption, which names its models and any substitute. May raise `NotRun`."""

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        """Leaves out the columns that do not apply to this system or topic."""
