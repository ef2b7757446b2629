"""The words of English: the lexicon, stems, and one list of each closed class that rules share."""

import re
from functools import cache, lru_cache
from importlib.metadata import distribution
from pathlib import Path

from Stemmer import Stemmer

from cams_core.text import fold, words


def wordset(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


_FUNCTION_WORDS = wordset(
    """a an the this that these those some any each such other another own same s
    i me my we us our you your he him his she her it its they them their there here
    himself herself itself themselves who whom whose which what when where how why
    am is are was were be been being do does did has have had having will would
    of in on at to for from by with as into onto about than through during per via upon
    and or but so if because while though although whereas then also too very just"""
)
THIRD_PERSON = wordset("he she it they him them")
TITLES = wordset(
    "Mr Mrs Ms Mx Dr Prof Sgt Lt Col Gen Capt Cpl Det Gov Sen Rep Rev Supt Insp Hon Maj Adm Cmdr "
    "Pvt Pfc Spc Spec Atty Fr Sens Reps Brig Cllr"
)
BEFORE_A_NAME = "|".join([*sorted(TITLES), "St|Mt|Ft|vs?"])
AFTER_A_NAME = "Inc|Corp|Co|Ltd|Bros|Jr|Sr|Ave|Blvd|Calif|Fla|Ariz"
SHORT_MONTHS = "Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sept?|Oct|Nov|Dec"
"""Abbreviations, as alternatives of a pattern."""
_LONGEST_WORD = 40
_SAMPLE_CHARACTERS = 20_000


@cache
def lexicon() -> dict[str, str]:
    path = Path(str(distribution("textblob").locate_file("textblob/en/en-lexicon.txt")))
    rows = map(str.split, path.read_text("utf-8").splitlines())
    return {row[0]: row[1] for row in rows if len(row) == 2}


def is_common_word(text: str) -> bool:
    known = lexicon()
    if text == "I" or text.startswith(("I'", "I’")) or text[1:] != text[1:].lower():
        return False
    lower = known.get(text.lower().partition("-")[0].replace("’", "'"), "NNP")
    named = known.get(text, "").startswith("NNP") and text not in ("Police", "People")
    return not (lower.startswith("NNP") or named)


def recognizes(text: str) -> bool:
    sample = set(re.findall(r"\b[^\W\d_A-Z]{3,}\b", text[:_SAMPLE_CHARACTERS]))
    unknown = sample.difference(lexicon())
    return 2 * len(unknown) <= len(sample) or (len(unknown) < 3 and "".join(unknown).isascii())


@lru_cache(maxsize=2**17)
def term(token: str) -> str:
    word = "must" if fold(token) == "shall" else fold(token)
    if word in _FUNCTION_WORDS:
        return ""
    if not word.isalpha() or len(word) > _LONGEST_WORD:
        return word.replace(",", "")
    # A stemmer holds state, so threads cannot share one.
    return str(Stemmer("english", 0).stemWord(word))


def terms(text: str) -> frozenset[str]:
    return frozenset(filter(None, map(term, words(text))))


_SAYING = "say said tell told write wrote"
SAYING = terms(f"{_SAYING} ask add note explain shout tweet")
"""Verbs that follow a quotation. Some are everyday words too, and tell only in that place."""
REPORTING = terms(
    f"""{_SAYING} state according report claim allege allegedly accuse argue
    contend assert submit deny denied admit believe think thought view opinion suggest propose
    proposal plan aim intend want expect forecast predict estimate hope recommend"""
)
