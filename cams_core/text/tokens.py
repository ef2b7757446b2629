"""The tokenizer behind `tok_start` and `tok_end`. It needs no model, so offsets outlive a swap."""

import re
import unicodedata
from functools import lru_cache

TOKENIZER = "cams-words-1"

# Scripts written without spaces get one token a character.
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u4dbf\u4e00-\u9fff"
    "\uf900-\ufaff\U00020000-\U0003134f"
)
_JOINING = "\u00ad\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u200d\ufe0e\ufe0f"
_LETTER = rf"(?:[^\W{_UNSPACED}]|[{_JOINING}])"
_INSIDE_WORD = r"(?:['\u2019](?![sS]\b)|(?<=\d)[.,:](?=\d))"
_TOKEN = re.compile(rf"{_LETTER}+(?:{_INSIDE_WORD}{_LETTER}+)*|\S[{_JOINING}]*")
_LONGEST_REMEMBERED = 1000
"""Claims are read again and again. Whole documents are not, and would fill the memory."""


@lru_cache(maxsize=2**11)
def _ranges(text: str) -> tuple[tuple[int, int], ...]:
    return tuple(match.span() for match in _TOKEN.finditer(text))


def token_ranges(text: str) -> list[tuple[int, int]]:
    """The half-open character range of each word, number and other visible character."""
    return list((_ranges if len(text) <= _LONGEST_REMEMBERED else _ranges.__wrapped__)(text))


@lru_cache(maxsize=2**16)
def fold(token: str) -> str:
    """A token without case, accents, ligatures or apostrophes. Punctuation folds to nothing."""
    letters = unicodedata.normalize("NFKD", token).casefold()
    if not any(char.isalnum() or char == "%" or _is_currency(char) for char in letters):
        return ""
    kept = (char for char in letters if unicodedata.category(char) not in ("Mn", "Cf", "Zs"))
    return "".join(char for char in kept if char not in "'\u2019")


def _is_currency(char: str) -> bool:
    return unicodedata.category(char) == "Sc"


@lru_cache(maxsize=2**15)
def _words(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(fold, _TOKEN.findall(text))))


def words(text: str) -> list[str]:
    """The folded tokens of a text, without its punctuation."""
    return list((_words if len(text) <= _LONGEST_REMEMBERED else _words.__wrapped__)(text))


def word_count(text: str) -> int:
    """The length that word budgets count."""
    return len(text.split())
