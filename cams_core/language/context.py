"""Gives passages the context that their words ask for, and words them for a model."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import PurePosixPath

from attrs import evolve

from cams_core.data.records import Document
from cams_core.language.rules import labels, lexicon, points_back
from cams_core.text.passages import Passage, passages_of
from cams_core.text.quoted import quotations
from cams_core.text.tokens import word_count, words

LONG_QUOTATION = 60
"""The words up to which a quotation is read, and claimed, as a whole."""
_FARTHEST_ANTECEDENT = 2
_FRAMES = ("title", "heading", "header")


def _source(document: Document, among_others: bool) -> str:
    """A file's name counts only where nothing else tells it from the other sources."""
    title = document.title or ""
    shown = bool(title) and words(document.text[: 2 * len(title)])[: len(words(title))] == words(
        title
    )
    names = [document.source or "", "" if shown else title]
    if among_others and not (document.source or title):
        stem = re.sub(r"[\W_]+", " ", PurePosixPath(document.id).stem).strip()
        telling = [word for word in words(stem) if len(word) > 3 and word in lexicon()]
        names.append(stem if set(telling) - labels("file") else "")
    return " ".join(", ".join(filter(None, [*names, (document.date or "")[:10]])).split())


def _speaker(passage: Passage) -> Passage | None:
    return next((frame for frame in reversed(passage.above) if frame.kind == "turn"), None)


def _asks(passage: Passage) -> bool:
    speaker = _speaker(passage)
    return speaker is not None and (passage.line.endswith("?") or speaker.line in ("Q.", "Q:"))


def _needs(passages: Sequence[Passage], index: int) -> Iterator[Passage]:
    own = passages[index]
    if speaker := _speaker(own):
        near = [p for p in passages[max(index - 4, 0) : index + 5] if _speaker(p) != speaker]
        near = [passage for passage in near if passage.section == own.section]
        if _asks(own):
            yield from [passage for passage in near if passage.start > own.start][:1]
        else:
            yield from filter(_asks, [p for p in near if p.start < own.start][-1:])
    # A pronoun looks past its block only in running text, or in another speaker's statement.
    flows = own.kind == "paragraph" and not any(frame.kind == "label" for frame in own.above)
    for earlier in reversed(passages[max(index - _FARTHEST_ANTECEDENT, 0) : index]):
        replies = speaker is not None and len(speaker.line) > 2
        follows = (flows or replies) and earlier.section == own.section
        if not (earlier.block == own.block or follows) or earlier.kind in _FRAMES:
            return
        if not points_back(own.line):
            return
        yield (own := earlier)


def _enclosed(paragraph: list[Passage], text: str) -> list[Passage]:
    """The sentences of a quotation get its marks, and those of a long one its speaker too."""
    offset, ends = paragraph[0].start, [passage.end for passage in paragraph]
    for start, end in quotations(text[offset : ends[-1]]) if paragraph[1:] else ():
        start, end = start + offset, end + offset
        low, high = bisect_right(ends, start), bisect_left(ends, end)
        first, last, quoted = paragraph[low], paragraph[high], text[start:end]
        opening, closed = text[first.start : start], quoted[-1] in "\"”'’"
        introduced = opening.rstrip()[-1:] in ":,"
        if low == high or not (closed or (introduced and end == ends[-1])):
            continue  # a stray mark must put no words into anyone's mouth
        opening, closing = opening * introduced, text[end : last.end] * (quoted[-2] in ",?!")
        speaking = [own for own, tag in ((first, opening), (last, closing)) if words(tag)]
        is_long = word_count(quoted) > LONG_QUOTATION
        for index, own in enumerate(paragraph[low : high + 1], low):
            before = f"{opening}“" if index > low else own.enclosure[0]
            after = f"”{closing}" if index < high or not closed else own.enclosure[1]
            beside = (*own.beside, *(p for p in speaking if is_long and p != own))
            paragraph[index] = evolve(own, enclosure=(before, after), beside=beside)
    return paragraph


def read_passages(documents: Sequence[Document]) -> list[Passage]:
    """Every passage of the documents. Context is of its own document and its own branch."""
    found = []
    for document in documents:
        source = _source(document, len(documents) > 1)
        bare = passages_of(document)
        bare = [evolve(passage, source=source) for passage in bare] if source else bare
        passages = (
            evolve(passage, beside=needs) if needs else passage
            for index, passage in enumerate(bare)
            for needs in [tuple(dict.fromkeys(_needs(bare, index)))]
        )
        for _, paragraph in groupby(passages, key=lambda passage: passage.block):
            found += _enclosed(list(paragraph), document.text)
    return found


def _closed(line: str, mark: str) -> str:
    return line if line.rstrip("\"'”’)]")[-1:] in ".!?:;," else line + mark


def _worded(passages: Sequence[Passage]) -> Iterator[str]:
    frames = {frame for passage in passages for frame in passage.above}
    spoken = (p for p in passages if not (p in frames and p.kind in ("header", "turn")))
    for speaker, group in groupby(spoken, key=_speaker):
        said = " ".join(
            _closed(p.line, ":" if p in frames and p.kind != "title" else ".") for p in group
        )
        yield f"{speaker.line.rstrip(':. ')}: {said}" if speaker else said


def premise(passages: Iterable[Passage]) -> str:
    """The passages and their context as a model reads them, each source under its own name."""
    by_source: dict[str, dict[Passage, None]] = {}
    names: dict[str, str] = {}
    for passage in passages:
        by_source.setdefault(passage.doc_id, {}).update(dict.fromkeys(passage.read_with))
        names[passage.doc_id] = passage.source
    texts = []
    for doc_id, own in by_source.items():
        name = [f"From {names[doc_id]}:"] if names[doc_id] else []
        texts.append(" ".join([*name, *_worded(sorted(own, key=lambda p: p.start))]))
    return "\n".join(texts)
