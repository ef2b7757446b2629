"""Mends the sentence splitter's proposals: abbreviations, and ends that it misses."""

import re
from collections.abc import Iterator, Sequence

from cams_english.vocabulary import AFTER_A_NAME, BEFORE_A_NAME, SAYING, SHORT_MONTHS, term

_OPENERS = "\"'“‘«(["
_AFRESH = r"(?:The|A|An|He|She|It|They|We|I|But|In|This|That|There)\s"
_SPEAKER = re.compile(
    r"(?:[A-Z][\w.'-]*\s+){1,3}([a-z]+)(?:(?<=told)\s+\w+)?(?:\.|,\s+[a-z]|\s+(?:in|on|at)\s)"
)
_ENDS_SENTENCE = re.compile(r"[.!?:。！？][\"'”’)\]]*$")
_NO_END = re.compile(
    rf"\b(?:(?:[A-Z]|{BEFORE_A_NAME}|e\.g|i\.e|cf|approx|(?:am|de[mnr]|im|vom|zum) \d\d?)\.\n"
    rf"(?!\W*{_AFRESH})"
    rf"|(?i:{SHORT_MONTHS}|Nos?|Art|Sec|Fig|Vol|Temp|Ch|Ex|Reg|para|Dkt|pp?|ca|max|min|Wt|Ht|Resp"
    r"|Supp|Cir|App|Stat|Rs)\.\n\d"
    r"|(?i:[ap]\.m)\.\n(?:\w+day\b(?<!Today)(?<!Yesterday)|[A-Z]{1,3}T\b|Eastern|Pacific))"
)
"""An abbreviation and what follows it, with a line break at the proposed end."""
_MISSED_END = re.compile(
    # Text copied from a web page often loses the space between paragraphs.
    r"[.!?](?<=[a-z]{2}.)(?=[\"“]?(?:[A-Z][a-z]+|[AI])[ ,'’])"
    # The splitter takes these words for abbreviations.
    r"|\b(?:(?:May|Fed|Yahoo|arc|art|con|etc|exec|fed|hr|ill|may|me|min|miss|mm|no|ore|reps)\."
    r"[\"'”’)]*(?=\s+[\"“]?[A-Z])|(?<=[a-zU]/)L\.(?=\s+[A-Z])"
    rf"|(?:{AFTER_A_NAME})\.(?=\s+(?:The|He|She|It|They|We|But|This)\s))"
)


def _continues(before: str, after: str) -> bool:
    if after.lstrip("-–— ")[:1].islower() and _ENDS_SENTENCE.search(before):
        return not re.search(r"[a-z]{4}\.$", before)
    if before[-2:-1] in ("!", "?"):
        speaker = _SPEAKER.match(after)
        return bool(speaker and term(speaker[1]) in SAYING)
    return bool(_NO_END.search("\n".join(part.replace("\n", " ") for part in (before, after))))


def sentence_ends(paragraph: str, proposed: Sequence[int]) -> Iterator[int]:
    for cut in proposed:
        after = paragraph[cut : cut + 60].lstrip().lstrip(_OPENERS)
        if not _continues(paragraph[max(cut - 20, 0) : cut], after):
            yield cut
    yield from (found.end() for found in _MISSED_END.finditer(paragraph))
