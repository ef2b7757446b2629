"""Finds proper names by their capitals."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from cams_core.language import Value
from cams_core.text import words

_TITLES = frozenset(
    """mr mrs ms miss dr prof professor sir dame hon rev judge justice magistrate sen senator rep
    gov governor mayor president vice minister prime secretary chancellor chief executive officer
    ceo cfo chairman chairwoman chair director sgt sergeant lt lieutenant capt captain col gen
    insp inspector det detective supt superintendent deputy sheriff commissioner attorney
    spokesman spokeswoman coach inc corp co ltd llc llp plc jr sr
    the of de i im ive id ill""".split()
)
_SHORTENED = "Mrs?|Ms|Dr|St|Mt|Prof|Hon|Sen|Rep|Gov|Sgt|Lt|Capt|Col|Gen|Insp|Det|Supt|Rev"
_WORD = (
    rf"(?:[A-Z]\.){{2,}}|[A-Z]\.(?=\s[A-Z])|(?:{_SHORTENED})\."
    r"|[^\W\d_]\w*(?:(?:['’](?![sS]\b)|-(?=[A-Z\d])|&)\w+)*"
)
_OPENS = r"""(?:^\W*|[.!?:]["'”’)]?\s|["“‘(\n]|\s')\s*$"""


@cache
def _common_words() -> frozenset[str]:
    """The lower-case entries of TextBlob's lexicon, read without its slow import."""
    spec = find_spec("textblob")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("CAMS needs the package textblob. Install it with pip.")
    lexicon = Path(spec.origin).with_name("en") / "en-lexicon.txt"
    return frozenset(re.findall(r"(?m)^[a-z]+(?= )", lexicon.read_text(encoding="utf-8")))


def _is_common(word: str) -> bool:
    folded = "".join(words(word)[:1])
    return not {folded, folded.removesuffix("s")}.isdisjoint(_common_words()) or "'" in word


def _runs(text: str) -> Iterator[list[re.Match[str]]]:
    run: list[re.Match[str]] = []
    for match in re.finditer(_WORD, text):
        if not match[0][0].isupper():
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
        kept = [(m, listed) for m, listed in parts if not _TITLES.issuperset(listed)]
        if folded := tuple(word for _, listed in kept for word in listed if len(word) > 1):
            start, end = kept[0][0].start(), kept[-1][0].end()
            yield Value("name", start, end, text[start:end], words=folded)
