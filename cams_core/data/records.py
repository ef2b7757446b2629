"""The frozen records of a result. `docs/reference/result-format.md` describes their JSON."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal

from attrs import field, frozen

from cams_core.data.sections import section_names

FORMAT_VERSION = 2

CHANGES = ("change", "revision")
"""Kinds of `Conflict` whose second side came later. Only a revision is at odds with the first."""

Task = Literal["summarize", "attribute", "ask"]
Verdict = Literal["supported", "partial", "unsupported", "contradicted", "unchecked"]
BlockKind = Literal[
    "title",
    "heading",
    "paragraph",
    "item",
    "header",
    "row",
    "turn",
    "caption",
    "note",
    "furniture",
    "unticked",
]


@frozen
class Location:
    """From character `start` on, a person would look at `label`, such as "page 3"."""

    start: int
    label: str


@frozen
class Block:
    """A part of a document that no sentence crosses. Cells of a header or row are parted by "|"."""

    kind: BlockKind
    start: int
    end: int
    parent: int | None = None
    """The index of the earlier block that it stands under: a heading, lead-in or table header."""
    lead: int = 0
    """How many of its first characters are a bullet, a number or a speaker's name."""


@frozen
class Document:
    """One source. Every offset counts code points of `text`, which is never altered."""

    id: str
    text: str
    title: str | None = None
    date: str | None = None
    """ISO 8601."""
    source: str | None = None
    """Who published or sent it."""
    sha256: str | None = None
    """Of the file that it was read from."""
    locations: tuple[Location, ...] = ()
    """In ascending order. Without them, places are line numbers of `text`."""
    blocks: tuple[Block, ...] = ()
    """In ascending order. Without them, the structure is inferred from `text`."""

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer(r"\r\n|[\r\n]", self.text))]

    def position(self, offset: int) -> str:
        """This character's place in the file: "line 12", "page 3", "paragraph 7"."""
        if not self.locations:
            return f"line {bisect_right(self._line_starts, offset)}"
        index = bisect_right(self.locations, offset, key=lambda location: location.start)
        return self.locations[max(index - 1, 0)].label

    def locate(self, offset: int, last: int | None = None) -> str:
        """Where a person would look: "page 3, clause 4.2(a)", "line 12, under “Costs”".

        With `last`, the offset of a quote's last character, a turn of the page is named too.
        """
        place = self.position(offset)
        # A shared result has no blocks, and its labels hold the section already.
        first, comma, rest = place.partition(", ")
        final = first if last is None else self.position(last).partition(", ")[0]
        if first.startswith("page ") and final != first:
            place = f"{first} to {final}{comma}{rest}"
        return ", ".join([place, *section_names(self, offset, place)])


@frozen
class Span:
    """A half-open range of a document, with `quote == text[char_start:char_end]`."""

    doc_id: str
    char_start: int
    char_end: int
    tok_start: int
    tok_end: int
    quote: str

    def overlaps(self, other: "Span") -> bool:
        shared = min(self.char_end, other.char_end) - max(self.char_start, other.char_start)
        return self.doc_id == other.doc_id and shared > 0


@frozen
class Claim:
    """A statement that stands alone, and the words of one source that license it."""

    id: str
    text: str
    span: Span


@frozen
class Cluster:
    """Claims that state one fact."""

    id: str
    text: str
    claim_ids: tuple[str, ...]
    salience: float | None = None
    tentative: bool = False
    """Its claims were merged by their likeness, and the judge has not confirmed them all."""


@frozen
class Conflict:
    """Two clusters that cannot both be true, or not at one time."""

    cluster_ids: tuple[str, str]
    score: float
    kind: str = "contradiction"
    claim_ids: tuple[str, ...] = ()
    """The claim of each cluster that shows the disagreement, in the same order; or empty."""
    differences: tuple[Span, ...] = ()
    """The words that differ, on both sides."""

    @property
    def is_change(self) -> bool:
        return self.kind in CHANGES


@frozen
class Fact:
    """One atomic part of a sentence, as the verifier judged it."""

    text: str
    score: float
    supported: bool
    contradicted: bool = False


@frozen
class Repair:
    """One attempt to save a sentence: what the sentence was before it, and why it had failed."""

    action: Literal["recite", "regenerate"]
    text: str
    cluster_ids: tuple[str, ...]
    reason: str


@frozen
class Verification:
    """The support check (`support`) and the no-overflow check (`facts`) of one sentence."""

    passed: bool
    support: float
    facts: tuple[Fact, ...] = ()
    repairs: tuple[Repair, ...] = ()
    reason: str = ""
    """Why it did not pass."""
    failing: tuple[tuple[int, int], ...] = ()
    """The words that fail, as ranges of the text of the sentence or statement."""


@frozen
class Side:
    """One side of a conflict sentence: its wording there, without the source's name."""

    text: str
    cluster_id: str
    source: str = ""
    """How the sentence names the sources of this side."""


@frozen
class Sentence:
    """A summary sentence, without its marker."""

    text: str
    cluster_ids: tuple[str, ...]
    citations: tuple[Span, ...]
    partial_sources: tuple[str, ...] = ()
    """Ids of cited documents that support only a part of it."""
    sides: tuple[Side, ...] = ()
    verification: Verification | None = None
    context: tuple[Span, ...] = ()
    """The rest of what the judge read, such as a heading or a speaker. It is never a source."""

    @property
    def marker(self) -> str:
        return f"[{', '.join(self.cluster_ids)}]"


@frozen
class Statement:
    """A statement of someone else's text, with the best evidence found, whatever the verdict."""

    text: str
    verdict: Verdict
    citations: tuple[Span, ...]
    partial_sources: tuple[str, ...] = ()
    verification: Verification | None = None
    """Its unsupported `facts` are the parts that lack support."""
    context: tuple[Span, ...] = ()
    """The rest of what the judge read, such as a heading or a speaker. It is never a source."""
    differences: tuple[Span, ...] = ()
    """The words of the evidence that are at odds with the statement."""


@frozen
class Change:
    """A difference between two versions. Its spans are whole sentences or rows."""

    kind: Literal["added", "removed", "changed"]
    text: str
    """In short, such as “within 30 days” → “within 90 days”."""
    old: tuple[Span, ...] = ()
    new: tuple[Span, ...] = ()
    differences: tuple[Span, ...] = ()
    """The words that differ, on both sides."""
    context: tuple[Span, ...] = ()
    """The header of a row."""
    reworded: bool | None = None
    """Whether a model found the same meaning on both sides; `None` if none was asked."""


@frozen
class Dropped:
    """Something that a stage or the core left out, and why."""

    stage: str
    reason: str
    text: str = ""
    doc_id: str | None = None
    cluster_ids: tuple[str, ...] = ()
    verification: Verification | None = None


@frozen
class Usage:
    """The LLM calls of one stage. `None` means unknown."""

    stage: str
    calls: int = 0
    cached_calls: int = 0
    input_tokens: int | None = 0
    output_tokens: int | None = 0
    cache_read_tokens: int | None = 0
    cache_write_tokens: int | None = 0
    cost: float | None = 0.0


@frozen
class Result:
    """A summary, an answer, an attribution or a comparison, with all that is behind it."""

    id: str
    documents: tuple[Document, ...]
    claims: tuple[Claim, ...] = ()
    clusters: tuple[Cluster, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    sentences: tuple[Sentence, ...] = ()
    statements: tuple[Statement, ...] = ()
    task: Literal[Task, "compare"] = "summarize"
    warnings: tuple[str, ...] = ()
    selected: tuple[str, ...] = ()
    copies: tuple[tuple[str, ...], ...] = ()
    """Groups of ids of documents that are near-copies of one another."""
    dropped: tuple[Dropped, ...] = ()
    quotes_only: bool = False
    """The documents' texts were left out for sharing."""
    config: Mapping[str, Mapping[str, Any]] = field(factory=dict, hash=False)
    tokenizer: str = ""
    models: Mapping[str, str] = field(factory=dict, hash=False)
    usage: tuple[Usage, ...] = ()
    timing: Mapping[str, float] = field(factory=dict, hash=False)
    counts: Mapping[str, int] = field(factory=dict, hash=False)
    format_version: int = FORMAT_VERSION
    incomplete: tuple[str, ...] = ()
    """Why a source went unread or a check unmade. Each reason is among `warnings` too."""
    versions: tuple[str, ...] = ()
    """Ids of those in `copies` that say something otherwise than the first of their group."""
    changes: tuple[Change, ...] = ()
    """Of a comparison, whose `documents` are the old version and then the new."""
    question: str = ""
    """What the `sentences` answer. There are none if the sources hold no answer."""
    nearest: tuple[Span, ...] = ()
    """Where there is no answer: the passage nearest to the question, and then its context."""
    updates: tuple[Conflict, ...] = ()
    """Links of the kind "change": each side held at its own time, the earlier first."""

    @property
    def links(self) -> tuple[Conflict, ...]:
        return self.conflicts + self.updates

    @property
    def text(self) -> str:
        """The summary, or the attributed text, without citations."""
        return " ".join(item.text for item in self.sentences or self.statements)

    def _repr_html_(self) -> str:
        from cams_core.reporting.rendering import notebook_html

        return notebook_html(self)
