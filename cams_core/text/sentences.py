"""Sentence boundaries as offsets into text that may be hard-wrapped, bulleted or unpunctuated."""

import re
from collections.abc import Iterator

from cams_core.registry.speaking import spoken
from cams_core.text.lines import logical_lines

MAX_SENTENCE_CHARACTERS = 1000
_ASIDE = 25

_CLOSERS = re.compile(r"[\"'\u201d\u2019)\]]+(?=\s|$)")
# The splitter never breaks inside quotation marks or brackets, and an unpaired one would swallow
# the rest of a paragraph.
_MASK = str.maketrans(
    dict.fromkeys('"\u201c\u201d\u2018\u00ab\u00bb()[]<>\r\n\f\v\x85\u2028\u2029\0', " ")
    | {"\u2019": "'"}
)
_SINGLE_QUOTE = re.compile(r"(?<!\w)'|'(?!\w)|[\ud800-\udfff]")


def _in_short_brackets(block: str, at: int) -> bool:
    """As in "(Doc. No. 4)", whatever the abbreviation."""
    before, after = block[max(at - _ASIDE, 0) : at], block[at : at + _ASIDE]
    return before.rfind("(") > before.rfind(")") and ")" in after.partition("(")[0]


def _proposed(block: str, code: str) -> Iterator[int]:
    from sentencex import get_sentence_boundaries

    masked = _SINGLE_QUOTE.sub(" ", block.translate(_MASK))
    for boundary in get_sentence_boundaries(code, masked)[:-1]:
        start, end = boundary["start_index"], boundary["end_index"]
        cut = start + len(masked[start:end].rstrip())
        cut = closers.end() if (closers := _CLOSERS.match(block, cut)) else cut
        if not _in_short_brackets(block, cut):
            yield cut


def _pieces(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    while end - start > MAX_SENTENCE_CHARACTERS:
        limit = start + MAX_SENTENCE_CHARACTERS
        gaps = (text.rfind(gap, start + 200, limit) + 1 for gap in ("; ", ", ", " "))
        cut = next(filter(None, gaps), limit)
        yield start, cut
        start = cut
    yield start, end


def sentences_between(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """The sentences of one paragraph, whatever its line breaks."""
    block, first, spans = text[start:end], start, []
    language = spoken()
    ends = language.sentence_ends(block, list(_proposed(block, language.code)))
    for cut in sorted({*ends, len(block)}):
        for left, right in _pieces(text, start, first + cut):
            piece = text[left:right]
            if any(char.isalnum() for char in piece):
                spans.append((right - len(piece.lstrip()), left + len(piece.rstrip())))
        start = first + cut
    return spans


def sentence_spans(text: str) -> list[tuple[int, int]]:
    """Half-open ranges of the sentences, trimmed, in order, and of bounded length."""
    return [
        span
        for line in logical_lines(text)
        for span in sentences_between(text, line.start + line.marker, line.end)
    ]
