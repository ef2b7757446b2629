"""The content words of a text, stemmed, for cheap comparisons of wording."""

from functools import lru_cache

from cams_core.text import fold, words

FUNCTION_WORDS = frozenset(
    """a an the this that these those some any each such other another own same s
    i me my we us our you your he him his she her it its they them their there here
    himself herself itself themselves who whom whose which what when where how why
    am is are was were be been being do does did has have had having will would
    of in on at to for from by with as into onto about than through during per via upon
    and or but so if because while though although whereas then also too very just""".split()
)
_LONGEST_WORD = 40


@lru_cache(maxsize=2**16)
def term(token: str) -> str:
    """The stem of one token, or "" for punctuation and function words."""
    from snowballstemmer.english_stemmer import EnglishStemmer

    word = "must" if fold(token) == "shall" else fold(token)
    if word in FUNCTION_WORDS:
        return ""
    if not word.isalpha() or len(word) > _LONGEST_WORD:
        return word.replace(",", "")
    # A stemmer holds state, so threads cannot share one.
    return str(EnglishStemmer().stemWord(word))


def terms(text: str) -> frozenset[str]:
    return frozenset(filter(None, map(term, words(text))))
