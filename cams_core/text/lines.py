"""The lines of a text as its writer meant them: wrapped lines joined, and rows kept apart."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median

from attrs import frozen

from cams_core.registry.speaking import spoken

_WRAP_WIDTHS = range(25, 140)
_NEVER_LAST = ("DT", "IN", "TO", "CC")
"""The tags of determiners, prepositions and conjunctions."""
_LINE = re.compile(r"[^\r\n\f\v\x85\u2028\u2029]+")
_BULLET = re.compile(
    r"\s*(?:[-*+\u2022\u25e6\u25aa\u2013]|#{1,6}|\(?\d{1,2}[.)]|\d{1,2}(?:\.\d{1,2})+\.?(?=\s+[A-Z])"
    r"|\[\d{1,3}\]|\(?(?:[a-z]|[ivx]{2,4})\))\s+"
)
LABEL = re.compile(
    r"(?:[\[(]?\d\d?:\d\d(?::\d\d)?[\])]?\s+)?"
    r"(?:[QA]\.|[A-Z][\w.'’-]*(?: [A-Z\d][\w.'’-]*){0,3}(?: \([^()\n]{1,40}\))?:)[ \t]+(?=\S)"
)
"""A speaker's name, or a label such as "Correction:", at the start of a line."""
_QUOTED_MAIL = re.compile(r"(?m)^>.*(?:\n>.*)+")
"""Lines of an earlier mail. One alone may be wrapped text that goes on with "> $5 million"."""
_REPLY_MARKS = r"(?m)^(?:> ?)+"
_SEPARATORS = (r"\|", r"\t", r"(?<![.!?:\s]) {2,}", r"[,;](?! )")
_LONGEST_CELL = 8
_MOST_SPEAKERS = 100


@frozen
class Line:
    start: int
    end: int
    marker: int = 0
    """How many of its first characters are a bullet, a number or a heading mark."""
    columns: int = 0
    """Its number of cells, if it is a row of a table."""


def is_quoted_mail(text: str, start: int) -> bool:
    """Whether the line that `logical_lines` starts here stands behind a mail program's marks."""
    return text[max(start - 2, 0) : start].endswith((">", "> "))


def without_reply_marks(lines: str) -> str:
    """Of the same length, so that offsets hold."""
    return re.sub(_REPLY_MARKS, lambda marks: " " * len(marks[0]), lines)


def cells(row: str) -> list[str]:
    """The cells of a row, by the strongest separator that it has. An empty one keeps its place."""
    for separator in _SEPARATORS:
        if len(parts := re.split(separator, row.strip(" "))) > 1:
            fenced = row.strip().startswith("|") and row.strip().endswith("|")
            return [part.strip() for part in (parts[1:-1] if fenced else parts)]
    return [row.strip()]


def _columns(line: str) -> int:
    if not ("|" in line or "\t" in line or "  " in line or re.search("[,;](?! )", line)):
        return 0
    found = cells(line.rstrip().lstrip(" ") if "\t" in line.strip() else line.strip())
    prose = _BULLET.match(line) or max(len(cell.split()) for cell in found or [""]) > _LONGEST_CELL
    figure = len(cells(re.sub(r"(?<=\d),(?=\d{3}\b)", "", line.strip()))) == 1
    return len(found) if len(found) > 1 and not figure and ("|" in line or not prose) else 0


def _are_adjacent(text: str, end: int, start: int) -> bool:
    return text[end:start] in ("\n", "\r\n", "\r")


def _table_columns(text: str, lines: Sequence[re.Match[str]]) -> list[int]:
    """For each line, its number of cells if the line above or below has as many."""
    counts = [_columns(line[0]) for line in lines]
    shared = [0] * len(lines)
    for index, (line, following) in enumerate(pairwise(lines)):
        if counts[index] == counts[index + 1] and _are_adjacent(
            text, line.end(), following.start()
        ):
            shared[index] = shared[index + 1] = counts[index]
    return shared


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
    if _BULLET.match(following) or line.endswith((":", ";")):
        return False
    continues = following.lstrip()[0].islower()
    if len(line) >= _WRAP_WIDTHS.stop:
        return continues and line[-1].isalpha()
    last = line.rpartition(" ")[2]
    language = spoken()
    small = (
        last.islower() and language.lexicon().get(last) in _NEVER_LAST and not language.term(last)
    )
    return continues or small or last.endswith(",") or (last[-1] == "-" and last[-2:-1].isalnum())


def _is_wrapped(line: str, following: str, width: float, marker: str) -> bool:
    if marker.lstrip().startswith("#"):
        return False
    next_word = following.split(maxsplit=1)[0]
    full = 0.85 * width < len(line) + 1 + len(next_word) and len(line) < 1.3 * width
    if _BULLET.match(following) or LABEL.match(following):
        # A dash, a "12." or a name may merely have landed at the start of a line.
        return full and not marker and line[-1] not in '.!?:;"\u201d'
    return full or _breaks_off(line, following)


def logical_lines(text: str) -> Iterator[Line]:
    """Paragraphs, headings, list items and rows, in order. No sentence crosses their edges."""
    text = _QUOTED_MAIL.sub(lambda lines: without_reply_marks(lines[0]), text)
    lines = [line for line in _LINE.finditer(text) if line[0].strip()]
    width = _wrap_width([line[0].rstrip() for line in lines])
    labels = Counter(label[0] for line in lines if (label := LABEL.match(line[0])))
    speakers = tuple(label for label, uses in labels.most_common(_MOST_SPEAKERS) if uses > 1)
    counted = zip(lines, _table_columns(text, lines), strict=True)
    for columns, group in groupby(counted, key=lambda pair: pair[1]):
        run = [line for line, _ in group]
        start, marker = None, ""
        for line, following in zip(run, [*run[1:], None], strict=True):
            if start is None:
                bullet = None if columns else _BULLET.match(line[0])
                marker = bullet[0].lstrip() if bullet else ""
                start = line.end() - len(line[0].lstrip())
            joins = following and not columns and _are_adjacent(text, line.end(), following.start())
            below = following[0] if following and joins else ""
            goes_on = below and not below.startswith(speakers)
            if not (goes_on and _is_wrapped(line[0].rstrip(), below, width, marker)):
                end = line.start() + len(line[0].rstrip())
                yield Line(start, end, min(len(marker), end - start), columns)
                start = None
