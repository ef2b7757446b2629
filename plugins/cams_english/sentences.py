"""Mends the sentence splitter's proposals: abbreviations, and ends that it misses."""

import re
from collections.abc import Iterator, Sequence

_ENDS_SENTENCE = re.compile(r"[.!?:\u3002\uff01\uff1f][\"'\u201d\u2019)\]]*$")
_OPENERS = "\"'\u201c\u2018\u00ab(["
_TIME = re.compile(r"\b[ap]\.m\.$", re.IGNORECASE)
_AFTER_TIME = re.compile(
    r"(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day\b|[A-Z]{1,3}T\b|Eastern|Pacific"
)
_ABBREVIATION = re.compile(
    r"\b(?:[A-Z]|Mr|Mrs|Ms|Dr|Prof|Sgt|Lt|Col|Gen|Capt|Cpl|Det|Gov|Sen|Rep|Rev|St|Mt|vs?|Supt"
    r"|Insp|Hon|Maj|Adm|Cmdr|Pvt|Pfc|Spc|Spec|Atty|Fr|Sens|Reps|Brig|Cllr|Ft|e\.g|i\.e|cf|approx"
    r"|(?:am|dem|den|der|im|vom|zum) \d\d?)\.$"
)
_BEFORE_NUMBER = re.compile(
    r"\b(?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec|Nos?|Art|Sec|Fig|Vol|Temp|Ch|Ex|Reg|para"
    r"|Dkt|pp?|ca|max|min|Wt|Ht|Resp|Supp|Cir|App|Stat|Rs)\.$",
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


def sentence_ends(paragraph: str, proposed: Sequence[int]) -> Iterator[int]:
    for cut in proposed:
        after = paragraph[cut : cut + 60].lstrip().lstrip(_OPENERS)
        if not _continues(paragraph[max(cut - 20, 0) : cut], after):
            yield cut
    yield from (found.end() for found in _MISSED_END.finditer(paragraph))
