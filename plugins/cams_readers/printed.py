"""Undoes what printing does to sentences: running headers, page numbers and split words."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from cams_core.language import labels, lexicon
from cams_readers.layout import Layout

SPLIT_WORD = re.compile(r"\b(\w+)([-\u2010\u00ad])[ \t]*\n[ \t]*(\w+)")

_NUMBER = r"(?:\d{1,4}|[ivx]{1,5})(?: ?/ ?\d{1,4})?"
_LABELLED = re.compile(
    rf"(?:^|[|·•–—-] | (?=[A-Z]))([^\W\d]+\.?) ?{_NUMBER}(?: \w\w \d+)?(?=$| [|·•–—-])"
)
_WORD = re.compile(r"\w+(?:-\w+)*")


def _numbers_page(line: str) -> bool:
    """As "- 3 -" and "Minutes | Page 3 of 10" do."""
    bare = line.strip("-–—[]() ")
    labelled = (word.lower() in labels("page") for word in _LABELLED.findall(bare))
    return bool(re.fullmatch(_NUMBER, bare)) or any(labelled)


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
            if _numbers_page(line) or any(pages_with[form] >= often for form in _forms(line, page))
        }
        for page, lines in enumerate(margins)
    ]


def add_furniture(layout: Layout, lines: Iterable[tuple[str, str]]) -> None:
    """Each header or footer once, with its place. At the end, it cuts no sentence."""
    seen = set()
    for text, place in lines:
        if len(letters := "".join(filter(str.isalpha, text))) > 4 and letters not in seen:
            seen.add(letters)
            layout.add(text, place, "furniture")


class Hyphens:
    """Tells "investi-gation" from "four-storey", by the rest of the text and then the lexicon."""

    def __init__(self, text: str) -> None:
        self._used = set(_WORD.findall(text.lower()))
        self._hyphenated = any(
            head + tail in lexicon() and f"{head}-{tail}" not in lexicon()
            for head, _, tail in SPLIT_WORD.findall(text)
            if head.islower()
        )

    def joining(self, line: str, following: str) -> str:
        """`line` as it joins `following`: with a space, unless it ends in half a word."""
        if not (split := SPLIT_WORD.search(f"{line[-60:]}\n{following[:60]}")):
            return f"{line} "
        head, hyphen, tail = split.groups()
        if lexicon().get(tail) == "CC" and (head + tail).lower() not in lexicon():
            return f"{line} "  # before a conjunction, as in "pre- and post-war"
        return line[:-1] if hyphen == "\u00ad" or self._is_one_word(head, tail) else line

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
