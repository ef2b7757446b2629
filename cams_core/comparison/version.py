"""One version as words in passages, without what only lays it out."""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from attrs import define, evolve

from cams_core.comparison.layout import layout_ranges
from cams_core.data.records import Document, Span
from cams_core.provenance.locator import Locator
from cams_core.text.inference import blocks_of
from cams_core.text.sentences import sentences_between
from cams_core.text.tokens import token_ranges

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u00ad\u200b\ufeff", "")
    | {sign: unicodedata.normalize("NFKC", sign) for sign in "\ufb00\ufb01\ufb02\ufb03\ufb04\u00b5"}
)


def spelling(text: str) -> str:
    """Case and punctuation stay, as they can change what a contract says."""
    return unicodedata.normalize("NFC", text).translate(_TYPOGRAPHY)


@define
class Word:
    """A word, number or sign."""

    key: str
    document: Document
    start: int
    end: int
    block: int
    marker: str
    """The bullet or number that was passed over before it."""
    opens_line: bool
    opens_passage: bool
    passage: int = 0
    """Its sentence or row, counted through the version."""


def _passage_starts(document: Document) -> Iterator[int]:
    for block in document.blocks:
        yield block.start
        if block.kind not in ("title", "heading", "header", "row"):
            sentences = sentences_between(document.text, block.start + block.lead, block.end)
            yield from (start for start, _ in sentences[1:])


class Version:
    def __init__(self, documents: Sequence[Document]) -> None:
        self.documents = [evolve(document, blocks=blocks_of(document)) for document in documents]
        self.margins: list[str] = []
        """The running headers and footers of its pages."""
        self.words = [
            w for both in zip(documents, self.documents, strict=True) for w in self._read(*both)
        ]
        self.passages: list[list[Word]] = []
        self._locators = {document.id: Locator(document) for document in self.documents}

    def _read(self, given: Document, document: Document) -> Iterator[Word]:
        """Every visible character counts, whether or not a block or a sentence holds it."""
        text, skipped = document.text, {n for edges in layout_ranges(given) for n in range(*edges)}
        for block in document.blocks:
            if block.kind == "furniture" and document.position(block.start).startswith("page "):
                skipped.update(range(block.start, block.end))
                self.margins.append(text[block.start : block.end])
        starts, blocks = list(_passage_starts(document)), [b.start for b in document.blocks]
        sentence, reached, marker = -1, 0, ""
        for start, end in token_ranges(text):
            if not (key := spelling(text[start:end])) or end - 1 in skipped:
                marker += key
                continue
            opens = sentence != (sentence := bisect_right(starts, start))
            index, breaks = bisect_right(blocks, start) - 1, "\n" in text[reached:start]
            yield Word(key, document, start, end, index, marker, opens or breaks, opens)
            reached, marker = end, ""

    def cut(self) -> None:
        """Makes the passages. A number that stands alone goes with what follows it."""
        for word in self.words:
            last = self.passages[-1] if self.passages else []
            is_label = len(last) < 4 and not any(w.key.isalpha() and w.key[1:] for w in last)
            is_beside = last and last[0].document is word.document and last[0].block == word.block
            if not last or (word.opens_passage and not (is_label and is_beside)):
                self.passages.append([])
            word.passage = len(self.passages) - 1
            self.passages[-1].append(word)

    def span(self, document: Document, start: int, end: int) -> Span:
        return self._locators[document.id].span(start, end)

    def spans(self, words: Sequence[Word]) -> tuple[Span, ...]:
        """One for each stretch of neighbouring passages."""
        runs: list[list[Word]] = []
        for word in words:
            last = runs[-1][-1] if runs else None
            if not last or last.document is not word.document or word.passage > last.passage + 1:
                runs.append([])
            runs[-1].append(word)
        return tuple(self.span(run[0].document, run[0].start, run[-1].end) for run in runs)
