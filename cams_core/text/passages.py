"""Passages, the unit of evidence: a sentence, item or row, with what is needed to read it."""

from collections.abc import Iterator, Sequence
from typing import Literal

from attrs import field, frozen

from cams_core.data.records import Block, BlockKind, Document
from cams_core.registry.speaking import spoken
from cams_core.text.inference import blocks_of
from cams_core.text.lines import cells, is_quoted_mail, without_reply_marks
from cams_core.text.sentences import MAX_SENTENCE_CHARACTERS, sentences_between

_SILENT = ("furniture", "unticked")
_MOST_ABOVE = 4
_RUN_IN_HEADING = 4
"""An item that opens with so few words, as in "3. Skate park. It was moved…", is about them."""


@frozen(cache_hash=True)
class Passage:
    """A range of a document. Two are equal if their ranges are."""

    doc_id: str
    start: int
    end: int
    text: str = field(eq=False)
    """Its characters."""
    line: str = field(eq=False)
    """Its words on one line. A row's cells each follow their column's header."""
    kind: BlockKind | Literal["label"] = field(default="paragraph", eq=False)
    block: int = field(default=0, eq=False)
    section: int | None = field(default=None, eq=False)
    """The block of its nearest heading."""
    above: tuple["Passage", ...] = field(default=(), eq=False, repr=False)
    """Its title, headings, lead-ins, table header and speaker or label, the outermost first."""
    beside: tuple["Passage", ...] = field(default=(), eq=False, repr=False)
    """The question that it answers, its answer, or the sentence that its pronoun points to."""
    source: str = field(default="", eq=False)
    """Its document's name and date, where the text does not show them."""
    enclosure: tuple[str, str] = field(default=("", ""), eq=False)
    """If it starts or ends within a quotation, the words that open or close that: `Lee said: “`."""

    @property
    def read_with(self) -> tuple["Passage", ...]:
        """Itself and all of its context."""
        return tuple(dict.fromkeys(p for own in (self, *self.beside) for p in (*own.above, own)))


def _row_line(row: str, header: str) -> str:
    values, names = cells(row), cells(header) if header else []
    # A header that is one cell short has left its corner empty.
    names = [""] * (len(values) == len(names) + 1) + names + [""] * len(values)
    named = zip(names, values, strict=False)
    return "; ".join(f"{name}: {value}" if name else value for name, value in named if value)


def _sentences(text: str, block: Block) -> list[tuple[int, int]]:
    start = block.start + block.lead
    whole = block.kind in ("title", "heading", "header", "row")
    if whole and block.end - start <= MAX_SENTENCE_CHARACTERS:
        return [(start, block.end)] if any(map(str.isalnum, text[start : block.end])) else []
    return sentences_between(text, start, block.end)


def _of_block(
    document: Document, blocks: Sequence[Block], index: int, frames: Sequence[tuple[Passage, ...]]
) -> Iterator[Passage]:
    """The block's label, if it has one, and its sentences."""
    block, text = blocks[index], document.text
    above = frames[block.parent] if block.parent is not None and block.parent < index else ()
    above = above if len(above) <= _MOST_ABOVE else (above[0], *above[1 - _MOST_ABOVE :])
    headings = [frame.block for frame in above if frame.kind in ("title", "heading")]
    section = index if block.kind == "heading" else max(headings, default=None)
    header = above[-1].text if above and above[-1].kind == "header" else ""
    ranges, quoted = _sentences(text, block), is_quoted_mail(text, block.start)
    if labelled := bool(ranges) and block.kind in ("paragraph", "turn") and block.lead > 0:
        label = text[block.start : block.start + block.lead].rstrip()
        ranges.insert(0, (block.start, block.start + len(label)))
    for number, (start, end) in enumerate(ranges):
        own, is_label = text[start:end], labelled and not number
        line = _row_line(own, header) if block.kind == "row" else own
        passage = Passage(
            document.id,
            start,
            end,
            own,
            " ".join((without_reply_marks(line) if quoted else line).split()),
            "label" if is_label and block.kind == "paragraph" else block.kind,
            index,
            section,
            above,
        )
        numbered = block.kind == "paragraph" and len(own.split()) == 2 and own[-2:-1].isdigit()
        runs_in = not number and (
            numbered or (block.kind == "item" and len(own.split()) <= _RUN_IN_HEADING)
        )
        above = (*above, passage) if is_label or runs_in else above
        yield passage


def passages_of(document: Document) -> list[Passage]:
    """In reading order, each with what stands above it. Labels are only ever context."""
    blocks = blocks_of(document)
    passages: list[Passage] = []
    frames: list[tuple[Passage, ...]] = []
    for index, block in enumerate(blocks):
        own = [] if block.kind in _SILENT else list(_of_block(document, blocks, index, frames))
        labelled = bool(own) and block.kind in ("paragraph", "turn") and block.lead > 0
        passages += own[labelled:]
        if not own or (block.kind == "heading" and spoken().is_notice(own[-1].line)):
            inherits = block.parent is not None and block.parent < index
            frames.append(frames[block.parent or 0] if inherits else ())
        elif block.kind == "turn" and not own[-1].line.endswith(":"):
            frames.append(own[-1].above)
        else:
            frames.append((*own[-1].above, own[-1]))
    return passages
