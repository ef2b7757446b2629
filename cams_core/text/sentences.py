"""Sentence boundaries as offsets into text that may be hard-wrapped, bulleted or unpunctuated."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from attrs import frozen

MAX_SENTENCE_CHARACTERS = 1000

_WRAP_WIDTHS = range(25, 140)
_UNFINISHED = re.compile(r"(?:,|\w-|\s(?:the|an?|of|to|in|on|at|by|for|from|with|and|or|said))$")
_LINE = re.compile(r"[^\r\n\f\v\x85\u2028\u2029]+")
_BULLET = re.compile(
    r"\s*(?:[-*+\u2022\u25e6\u25aa\u2013]|#{1,6}|\(?\d{1,2}[.)]|\d{1,2}(?:\.\d{1,2})+\.?(?=\s+[A-Z])"
    r"|\(?(?:[a-z]|[ivx]{2,4})\))\s+"
)
_ENDS_SENTENCE = re.compile(r"[.!?:\u3002\uff01\uff1f][\"'\u201d\u2019)\]]*$")
_CLOSERS = re.compile(r"[\"'\u201d\u2019)\]]+(?=\s|$)")
# The splitter never breaks inside quotation marks or brackets, and an unpaired one would swallow
# the rest of a paragraph.
_MASK = str.maketrans(
    dict.fromkeys('"\u201c\u201d\u2018\u00ab\u00bb()[]\r\n\f\v\x85\u2028\u2029\0', " ")
    | {"\u2019": "'"}
)
_SINGLE_QUOTE = re.compile(r"(?<!\w)'|'(?!\w)|[\ud800-\udfff]")
_OPENERS = "\"'\u201c\u2018\u00ab(["
_TIME = re.compile(r"\b[ap]\.m\.$", re.IGNORECASE)
_AFTER_TIME = re.compile(
    r"(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day\b|[A-Z]{1,3}T\b|Eastern|Pacific"
)
_ABBREVIATION = re.compile(
    r"\b(?:[A-Z]|Mr|Mrs|Ms|Dr|Prof|Sgt|Lt|Col|Gen|Capt|Cpl|Det|Gov|Sen|Rep|Rev|St|Mt|vs?|Supt"
    r"|Insp|Hon|Maj|Adm|Cmdr|Pvt|Pfc|Spc|Spec|Atty|Fr|Sens|Reps|Brig|Cllr|Ft|e\.g|i\.e|cf|approx)\.$"
)
_BEFORE_NUMBER = re.compile(
    r"\b(?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec|Nos?|Art|Sec|Fig|Vol|Temp|Ch|Ex|Reg|para"
    r"|pp?|ca|max|min|Wt|Ht|Resp|Supp|Cir|App|Stat)\.$",
    re.IGNORECASE,
)
_MISSED_ENDS = (
    # Text copied from a web page often loses the space between paragraphs.
    r"[a-z]{2}[.!?](?=[\"\u201c]?(?:[A-Z][a-z]+|[AI])[ ,'\u2019])",
    # The splitter takes these words for abbreviations.
    r"\b(?:May|Fed|Yahoo|arc|art|con|etc|exec|fed|hr|ill|may|me|min|miss|mm|no|ore|reps)\."
    r"[\"'\u201d\u2019)]*(?=\s+[\"\u201c]?[A-Z])",
    r"(?<=[a-zU])/L\.(?=\s+[A-Z])",
    r"\b(?:Inc|Corp|Co|Ltd|Jr|Ave|Blvd|Calif|Fla)\.(?=\s+(?:The|He|She|It|They|We|But|This)\s)",
)
_MISSED_END = re.compile("|".join(_MISSED_ENDS))
_SPEAKER = re.compile(
    r"(?:[A-Z][\w.'-]*\s+){1,3}(?:said|says|asked|wrote|added|shouted|tweeted|told\s+\w+)"
    r"(?:\.|,\s+[a-z]|\s+(?:in|on|at)\s)"
)
_STARTS_AFRESH = re.compile(r"\W*(?:The|A|An|He|She|It|They|We|I|But|In|This|That|There)\s")


@frozen
class Block:
    """A paragraph, heading or list item: no sentence crosses its edges."""

    sentences: tuple[tuple[int, int], ...]
    marker: str = ""
    """The bullet, number or heading mark before it."""


def _wrap_width(lines: Sequence[str]) -> float:
    """The usual length of a line that breaks off in mid-sentence, or 0 if lines are not wrapped."""
    broken = [
        len(line)
        for line, following in pairwise(lines)
        if len(line) in _WRAP_WIDTHS and _breaks_off(line, following)
    ]
    unwrapped = sum(len(line) for line in lines if len(line) >= _WRAP_WIDTHS.stop)
    return median(broken) if broken and 3 * unwrapped < sum(map(len, lines)) else 0


def _breaks_off(line: str, following: str) -> bool:
    if _BULLET.match(following) or line.endswith((":", ";")) or len(line) >= _WRAP_WIDTHS.stop:
        return False
    return following.lstrip()[0].islower() or bool(_UNFINISHED.search(line[-8:]))


def _is_wrapped(line: str, following: str, width: float, marker: str) -> bool:
    if marker.lstrip().startswith("#"):
        return False
    next_word = following.split(maxsplit=1)[0]
    full = 0.85 * width < len(line) + 1 + len(next_word) and len(line) < 1.3 * width
    if _BULLET.match(following):
        # A dash or "12." that merely landed at the start of a line is no list item.
        return full and not marker and line[-1] not in '.!?:;"\u201d'
    return full or _breaks_off(line, following)


def _blocks(text: str) -> Iterator[tuple[int, int, str]]:
    lines = [line for line in _LINE.finditer(text) if line[0].strip()]
    width = _wrap_width([line[0].rstrip() for line in lines])
    start, marker = None, ""
    for line, following in zip(lines, [*lines[1:], None], strict=False):
        if start is None:
            bullet = _BULLET.match(line[0])
            marker = bullet[0] if bullet else ""
            start = line.start() + len(marker)
        adjacent = following and text[line.end() : following.start()] in ("\n", "\r\n", "\r")
        if following and adjacent and _is_wrapped(line[0].rstrip(), following[0], width, marker):
            continue
        yield start, line.end(), marker.strip()
        start = None


def _continues(before: str, after: str) -> bool:
    if after.lstrip("-\u2013\u2014 ")[:1].islower() and _ENDS_SENTENCE.search(before):
        return not re.search(r"[a-z]{4}\.$", before)
    if before[-2:-1] in ("!", "?") and _SPEAKER.match(after):
        return True
    if after[:1].isdigit() and _BEFORE_NUMBER.search(before):
        return True
    if _TIME.search(before):
        return bool(_AFTER_TIME.match(after))
    return bool(_ABBREVIATION.search(before)) and not _STARTS_AFRESH.match(after)


def _cuts(block: str) -> Iterator[int]:
    from sentencex import get_sentence_boundaries

    masked = _SINGLE_QUOTE.sub(" ", block.translate(_MASK))
    previous = 0
    for boundary in get_sentence_boundaries("en", masked)[:-1]:
        start, end = boundary["start_index"], boundary["end_index"]
        cut = start + len(masked[start:end].rstrip())
        if closers := _CLOSERS.match(block, cut):
            cut = closers.end()
        after = block[cut : cut + 60].lstrip().lstrip(_OPENERS)
        if cut > previous and not _continues(block[max(cut - 20, 0) : cut], after):
            yield (previous := cut)
    yield len(block)


def _pieces(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    while end - start > MAX_SENTENCE_CHARACTERS:
        limit = start + MAX_SENTENCE_CHARACTERS
        gaps = (text.rfind(gap, start + 200, limit) + 1 for gap in ("; ", ", ", " "))
        cut = next(filter(None, gaps), limit)
        yield start, cut
        start = cut
    yield start, end


def text_blocks(text: str) -> list[Block]:
    """The blocks that hold a sentence, in order."""
    blocks = []
    for block_start, block_end, marker in _blocks(text):
        block, start, spans = text[block_start:block_end], block_start, []
        for cut in sorted({*_cuts(block), *(end.end() for end in _MISSED_END.finditer(block))}):
            for left, right in _pieces(text, start, block_start + cut):
                piece = text[left:right]
                if any(char.isalnum() for char in piece):
                    spans.append((right - len(piece.lstrip()), left + len(piece.rstrip())))
            start = block_start + cut
        if spans:
            blocks.append(Block(tuple(spans), marker))
    return blocks


def sentence_spans(text: str) -> list[tuple[int, int]]:
    """Half-open ranges of the sentences, trimmed, in order, and of bounded length."""
    return [span for block in text_blocks(text) for span in block.sentences]
