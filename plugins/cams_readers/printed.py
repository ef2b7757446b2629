"""Undoes what printing does to sentences: running headers, page numbers and split words."""

import re
from collections import Counter
from collections.abc import Sequence

from cams_core.language import lexicon

_PAGE_NUMBER = re.compile(
    r"[-–—\[( ]*(?:(?:[Pp]age|PAGE|p\.) ?)?(?:\d{1,4}|[ivx]{1,5})(?: ?(?:of|/) ?\d{1,4})?[-–—\]) ]*"
)
_NAMES_ITS_PAGE = re.compile(r"(?:^|[|·•–—-] )page \d+\b|\bpage \d+(?: of \d+)?$", re.IGNORECASE)
_SPLIT_WORD = re.compile(r"(\w+)([-\u2010\u00ad])$")
_WORD = re.compile(r"\w+(?:-\w+)*")


def _forms(line: str, page: int) -> set[str]:
    """The line itself, and with each of its numbers read as a page number."""
    return {line} | {
        f"{line[: number.start()]}<{int(number[0]) - page}>{line[number.end() :]}"
        for number in re.finditer(r"\d{1,9}", line[:200])
    }


def running_lines(margins: Sequence[Sequence[str]]) -> list[set[str]]:
    """Which of the lines at the top and bottom of each page are headers, footers or numbers."""
    pages_with = Counter(
        form
        for page, lines in enumerate(margins)
        for form in set().union(*(_forms(line, page) for line in lines))
    )
    often = 2 if len(margins) <= 6 else 3
    return [
        {
            line
            for line in lines
            if _PAGE_NUMBER.fullmatch(line)
            or _NAMES_ITS_PAGE.search(line)
            or any(pages_with[form] >= often for form in _forms(line, page))
        }
        for page, lines in enumerate(margins)
    ]


class Hyphens:
    """Tells "investi-gation" from "four-storey", by the rest of the text and then by English."""

    def __init__(self, text: str) -> None:
        self._used = set(_WORD.findall(text.lower()))
        splits = re.findall(r"\b([a-z]+)-[ \t]*\n[ \t]*([a-z]+)", text)
        self._hyphenated = any(
            head + tail in lexicon() and f"{head}-{tail}" not in lexicon() for head, tail in splits
        )

    def mend(self, line: str, following: str) -> str | None:
        """`line` as it joins `following` with no space, or `None` if it ends in a whole word."""
        split, rest = _SPLIT_WORD.search(line[-60:]), re.match(r"\w+", following)
        if not split or not rest or rest[0] in ("and", "or"):  # "pre- and post-war"
            return None
        typeset = split[2] == "\u00ad" or self._is_one_word(split[1], rest[0])
        return line[:-1] if typeset else line

    def _is_one_word(self, head: str, tail: str) -> bool:
        if not (head + tail).isalpha():
            return False
        if tail[0].isupper() and not head.isupper():
            return (head + tail).lower() in self._used
        head, tail = head.lower(), tail.lower()
        for known in (self._used, lexicon()):
            if (head + tail in known) != (f"{head}-{tail}" in known):
                return head + tail in known
        words = [half for half in (head, tail) if half in lexicon()]
        # Where no known word is split, lines break only at hyphens that were there already.
        return len(words) < 2 and (self._hyphenated or all(len(word) < 4 for word in words))
