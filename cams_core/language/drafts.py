"""Cuts someone else's text into the statements to check."""

import re
from functools import cache

from cams_core.data.records import Document
from cams_core.language.rules import asserts, find_values, finite_verbs, labels
from cams_core.language.values import FIGURES, TIMES
from cams_core.text.passages import Passage, passages_of

_NUMBERS = r"\^?\d{1,3}(?:\s?[-–,;]\s?\d{1,3})*"


@cache
def _markup(citing: frozenset[str]) -> re.Pattern[str]:
    cites = "|".join(map(re.escape, sorted(citing))) or "(?!)"
    return re.compile(
        rf"\s?(?:\[{_NUMBERS}\](?:\([^()\s]*\))?|【[^】]*】|\[[\w-]+\.[a-z]{{2,4}}\](?!\()"
        rf"|[\[(](?i:{cites})\b[^()\[\]]{{0,40}}[\])]|(?<=[.,;”\"])[⁰¹²³⁴-⁹]+)"
        r"|(?<=\])\([a-z]+:[^()\s]*\)|\[(?=[^\[\]]*\]\([a-z]+:)|\](?=\([a-z]+:)"
        r"|\*\*|__|`|(?<![\w*])\*(?=\w)|(?<=[\w.])\*(?![\w*])"
        r"|^\s*(?:[-*+•>]|#{1,6}|\d{1,2}[.)])\s+"
    )


def plain(text: str) -> str:
    """Without Markdown and citation marks, on one line."""
    return " ".join(_markup(labels("citation")).sub("", text).split())


def _statement(passage: Passage) -> str:
    """A list item that only completes its lead-in is stated with it."""
    lead = passage.above[-1] if passage.above else None
    if lead and lead.kind in ("label", "turn") and lead.end + 3 >= passage.start:
        return f"{lead.line} {passage.line}"
    line = plain(passage.line)
    opening = " ".join(line.split()[:6])
    completes = passage.kind == "item" and (line[:1].islower() or not finite_verbs(opening))
    if lead and completes and lead.line.endswith(":") and asserts(lead.line):
        return f"{lead.line} {passage.line}"
    return passage.line


def statements_of(draft: Document) -> list[str]:
    """The sentences, items and rows that assert something, in order."""
    passages = passages_of(draft)
    leads = {frame for passage in passages for frame in passage.above if frame.line.endswith(":")}
    return [
        _statement(passage)
        for passage in passages
        if passage.kind != "header" and asserts(passage.line)
        if passage not in leads or any(v.kind in FIGURES | TIMES for v in find_values(passage.line))
        if passage.kind not in ("title", "heading") or finite_verbs(plain(passage.line).lower())
    ]
