"""The `sentences` and `clauses` extractors."""

from collections.abc import Iterator, Sequence

from cams_core import Document, Extraction, Passage, Run
from cams_english import ClauseOptions, SentenceOptions
from cams_english.extract.boilerplate import boilerplate
from cams_english.extract.cuts import cuts, with_thing
from cams_english.extract.wording import lead_ins, units, without_dateline, worded
from cams_english.vocabulary import recognizes

BOILERPLATE = "boilerplate"

_EXAMPLES = 5
_EXAMPLE_CHARACTERS = 60

Found = tuple[str, int, int]
"""A claim, and the range of its quote."""


def _record(document: Document, skipped: Sequence[Passage], run: Run) -> None:
    """One record a document, however much of it was left out."""
    if skipped:
        run.counts["boilerplate_passages"] += len(skipped)
        shown = [passage.line[:_EXAMPLE_CHARACTERS] for passage in skipped[:_EXAMPLES]]
        more = [f"and {len(skipped) - _EXAMPLES} more"] * (len(skipped) > _EXAMPLES)
        run.drop(BOILERPLATE, " | ".join(shown + more), doc_id=document.id)


class Sentences:
    def __init__(self, options: SentenceOptions) -> None:
        self._skip_boilerplate = options.skip_boilerplate

    def extract(self, documents: Sequence[Document], run: Run) -> Iterator[Extraction]:
        read = [list(map(without_dateline, run.passages.as_given(d))) for d in documents]
        flags = [boilerplate(own, d.text) for own, d in zip(read, documents, strict=True)]
        # When nothing else is there, what looks like a headline or a notice is the content.
        if not self._skip_boilerplate or all(map(all, flags)):
            flags = [[False] * len(passages) for passages in read]
        for document, passages, skip in zip(documents, read, flags, strict=True):
            _record(document, [p for p, out in zip(passages, skip, strict=True) if out], run)
            kept = [p for p, out in zip(passages, skip, strict=True) if not out]
            seen = set()
            for claim, start, end in self._claims(kept, document, run):
                if claim not in seen:
                    seen.add(claim)
                    yield Extraction(claim, document.text[start:end], document.id, (start, end))

    def _claims(self, passages: list[Passage], document: Document, run: Run) -> Iterator[Found]:
        return ((passage.line, passage.start, passage.end) for passage in passages)


class Clauses(Sentences):
    def __init__(self, options: ClauseOptions) -> None:
        super().__init__(options)
        self._options = options

    def _claims(self, passages: list[Passage], document: Document, run: Run) -> Iterator[Found]:
        announcing = {frame.end for passage in passages for frame in lead_ins(passage)}
        english, paragraph = recognizes(document.text), list[Passage]()
        for unit in units([p for p in passages if p.end not in announcing], document):
            paragraph = [p for p in paragraph[-2:] if p.block == unit.block]
            pieces = [(0, len(unit.text))]
            if english and unit.kind == "paragraph" and not any(unit.enclosure):
                pieces = cuts(unit.text, self._options.split_above, run.settings.words)
            for start, end in pieces:
                text = " ".join(unit.text[start:end].split())
                text = text if len(pieces) > 1 else unit.line
                if english and self._options.resolve_references:
                    text = with_thing(text, paragraph)
                yield worded(text, unit), unit.start + start, unit.start + end
            paragraph.append(unit)
