"""Short answers: whether two say the same, and what a reader of passages needs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from cams_core.language.agreement import compatible
from cams_core.language.rules import find_values, terms
from cams_core.language.texts import clashes
from cams_core.language.values import FIGURES, NAMES, TIMES
from cams_core.text.passages import Passage
from cams_core.text.tokens import token_ranges


def differ(a: str, b: str) -> bool:
    """Whether they give different figures, dates or names."""
    return bool(clashes(a, b, FIGURES | TIMES | NAMES))


def agree(a: str, b: str) -> bool:
    """Whether one says what the other does, perhaps more closely."""
    ours, theirs = find_values(a), find_values(b)
    if any(v.kind == "negation" for v in ours) != any(v.kind == "negation" for v in theirs):
        return False
    fewer, more = sorted((terms(a), terms(b)), key=len)
    exact = (value for value in ours if value.kind in FIGURES | TIMES | NAMES)
    return bool(fewer and fewer <= more) or any(compatible(x, y) for x in exact for y in theirs)


def _in_company(text: str) -> list[tuple[str, list[tuple[str, ...]]]]:
    """Each word, with the keys by which it is known: beside a neighbour, and last alone."""
    own = [text[start:end] for start, end in token_ranges(text)]
    keys = ["", *(word.lower() for word in own), ""]
    return [
        (word, [(before, key, ""), ("", key, after), (key,)])
        for word, before, key, after in zip(own, keys, keys[1:], keys[2:], strict=False)
    ]


def recased(question: str, passages: Iterable[Passage]) -> str:
    """With the capitals that the sources give its words. Models miss a name typed without them."""
    forms: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    for passage in passages:
        for word, keys in _in_company(passage.line)[1:]:  # Any first word has a capital.
            for key in keys:
                forms[key][word] += 1
    letters = list(question)
    for (start, end), (word, keys) in zip(
        token_ranges(question), _in_company(question), strict=True
    ):
        seen = forms[keys[0]] + forms[keys[1]] or (forms[keys[2]] if terms(word) else Counter())
        form = max(seen, key=seen.__getitem__, default=word)
        if word.islower() and len(form) == len(word):
            letters[start:end] = form
    return "".join(letters)


def could_answer(question: str, words: str, passage: Passage) -> bool:
    """Not the question's own words, the title above, or a bare line such as a date."""
    own = [p.line for p in passage.read_with if p == passage or p.kind != "title"]
    read, found = terms(" ".join(own)), terms(words)
    return bool(found & read - terms(question)) and bool(read - found)


def unclipped(words: str, passage: Passage) -> str:
    """With the bound and the unit of a figure: "at most 12 metres" for "12"."""
    if not (match := re.search(rf"(?<!\w){re.escape(words)}(?!\w)", passage.line)):
        return words
    start, end = match.span()
    for value in find_values(passage.line):
        if value.kind in FIGURES and value.start < end and start < value.end:
            start, end = min(start, value.start), max(end, value.end)
    return passage.line[start:end]
