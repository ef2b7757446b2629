"""Finds proper names by their capitals."""

import re
from collections.abc import Iterator

from cams_core.language import Value
from cams_core.text import words
from cams_english.vocabulary import BEFORE_A_NAME, TITLES, lexicon, wordset

_TITLES = wordset(
    """mr mrs miss professor sir dame judge justice magistrate senator governor mayor president vice
    minister prime secretary chancellor chief executive officer ceo cfo chairman chairwoman chair
    director sergeant lieutenant captain inspector detective superintendent deputy sheriff
    commissioner attorney spokesman spokeswoman coach inc corp co ltd llc llp plc jr sr
    the of de i im ive id ill"""
)
_WORD = (
    rf"\b(?=[^\W\d_a-z])(?<![^\W\d]['’&-])(?:(?:[A-Z]\.){{2,}}|[A-Z]\.(?=\s[A-Z])|(?:{BEFORE_A_NAME})\."
    r"|\w+(?:(?:['’](?![sS]\b)|-(?=[A-Z\d])|&)\w+)*)"
)
_OPENS = r"""(?:^\W*|[.!?:]["'”’)]?\s|["“‘(\n]|\s')\s*$"""


def _is_common(word: str) -> bool:
    folded = "".join(words(word)[:1])
    return folded in lexicon() or folded.removesuffix("s") in lexicon() or "'" in word


def _runs(text: str) -> Iterator[list[re.Match[str]]]:
    run: list[re.Match[str]] = []
    for match in re.finditer(_WORD, text):
        if not match[0][0].isupper() or match[0].endswith("days"):
            continue
        if run and text[run[-1].end() : match.start()] not in (" ", "\u00a0", " & ", " of "):
            yield run
            run = []
        run.append(match)
    if run:
        yield run


def names(text: str) -> Iterator[Value]:
    """An ordinary word that opens a sentence is not taken for a name."""
    for run in _runs(text):
        first = run[0]
        opens = re.search(_OPENS, text[max(first.start() - 4, 0) : first.start()])
        if (
            opens
            and _is_common(first[0].replace("’", "'"))
            and not re.match(r"[A-Z.]{2,4}$", first[0])
        ):
            run = run[1:]
        parts = [(match, words(match[0].replace(".", ""))) for match in run]
        named = (part for part in parts if part[0][0].rstrip(".") not in TITLES)
        kept = [(match, listed) for match, listed in named if not _TITLES.issuperset(listed)]
        if folded := tuple(word for _, listed in kept for word in listed if len(word) > 1):
            start, end = kept[0][0].start(), kept[-1][0].end()
            yield Value("name", start, end, text[start:end], words=folded)
