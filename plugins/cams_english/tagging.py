"""Parts of speech for English, from Brill's lexicon and a few rules about neighbouring words.

The rules aim at one question, which words are finite verbs, because clause boundaries hang on it.
"""

import re
from functools import lru_cache
from itertools import pairwise

from attrs import define

from cams_core.text import quotations
from cams_english.vocabulary import (
    AFTER_A_NAME,
    BEFORE_A_NAME,
    SHORT_MONTHS,
    is_common_word,
    lexicon,
    wordset,
)

FINITE = wordset("VBD VBZ VBP MD")
NOUNS = wordset("NN NNS NNP NNPS")
IN_A_PHRASE = NOUNS | {"JJ", "JJR", "JJS", "CD"}
_PERFECT_OR_PASSIVE = wordset(
    "be am is are was were been being isn't aren't wasn't weren't 're 'm "
    "have has had having hasn't haven't hadn't 've"
)
DO = wordset("do does did don't doesn't didn't")
AUXILIARIES = _PERFECT_OR_PASSIVE | DO
_TOKEN = re.compile(
    r"\w+(?= |$)"  # most words, before anything is tried that costs more
    rf"|(?:[A-Za-z]\.){{2,}}|(?:{BEFORE_A_NAME}|{AFTER_A_NAME}|{SHORT_MONTHS}|[A-Z])\.(?!\w)"
    r"|https?://\S+|['’](?:s|re|ve|ll|d|m)\b(?<=[\w.]['’].)|['’](?:re|ve|ll)\b"
    r"|\w+(?:(?:[-‐‑&/@.]|['’](?!(?:s|re|ve|ll|d|m)\b)|(?<=\d)[,:–](?=\d))\w+)*"
    r"|''|``|--+|\.\.\.+|\S"
)
_PAST_AND_PARTICIPLE = wordset(
    "made said told found held left led lost paid sent spent won built brought bought caught kept "
    "met sold shot struck taught thought fought heard hit hurt put set cut shut felt sought fled"
)
_FIXED_TAGS = {
    **dict.fromkeys(("can't", "won't", "cannot", "couldn't", "wouldn't", "shouldn't"), "MD"),
    **dict.fromkeys(("'ll", "'d", "mustn't"), "MD"),
    **dict.fromkeys(("didn't", "wasn't", "weren't", "hadn't"), "VBD"),
    **dict.fromkeys(("doesn't", "isn't", "hasn't"), "VBZ"),
    **dict.fromkeys(("don't", "aren't", "haven't", "'re", "'ve", "'m"), "VBP"),
    **dict.fromkeys(("police", "people"), "NNS"),
    **dict.fromkeys(("-", "--", "–", "—", "―"), "DASH"),
    "'s": "POS",
    "$": "CD",
    "£": "CD",
    "€": "CD",
    "%": "NN",
}
_SUFFIX_TAGS = (("ed", "VBN"), ("ing", "VBG"), ("ly", "RB"), ("ous", "JJ"), ("s", "NNS"))
_SUBJECTS = NOUNS | {"CD", "PRP", "WP", "WDT"}
_AMBIGUOUS = FINITE | {"VB", "VBN", "NN", "NNS", "POS"}


@define
class Word:
    """A token. Treat it as frozen once `tagged` has returned it."""

    text: str
    key: str
    """In lower case, with straight apostrophes."""
    tag: str
    """A Penn Treebank tag; punctuation is its own tag, and any dash is `DASH`."""
    start: int = 0
    end: int = 0
    quoted: bool = False

    @property
    def is_word(self) -> bool:
        return self.text[0].isalnum()


@lru_cache(maxsize=2**16)
def _lexical_tag(text: str, key: str, opens: bool) -> str:
    if not text[0].isalnum():
        return _FIXED_TAGS.get(key, text)
    if text[0].isdigit():
        return "JJ" if key.endswith("-old") else "CD"
    if text[0].isupper() and text != "I" and not (opens and is_common_word(text)):
        return "NNP"
    known = _FIXED_TAGS.get(key) or lexicon().get("I" if key == "i" else key)
    if known:
        return known.partition("|")[0]
    if "-" in key:
        return "JJ"
    return next((tag for suffix, tag in _SUFFIX_TAGS if key.endswith(suffix)), "NN")


def _tag_in_context(word: Word, before: Word, after: Word) -> str:
    tag, key = word.tag, word.key
    determined = before.key in ("a", "an", "the") or before.tag in ("PRP$", "POS")
    if key == "'s":
        is_verb = before.tag in ("PRP", "EX", "WP") or before.key in ("that", "here")
        return "VBZ" if is_verb or after.key in ("a", "an", "the", "been", "not") else tag
    if tag in ("VBD", "VBN") and (key.endswith("ed") or key in _PAST_AND_PARTICIPLE):
        if before.key in _PERFECT_OR_PASSIVE or (tag == "VBN" and after.key == "by"):
            return "VBN"
        is_past = before.tag in _SUBJECTS or before.key in ("that", "this")
        return "JJ" if determined else "VBD" if is_past else tag
    if tag in ("VB", "VBP") and (before.tag in ("MD", "TO") or before.key in DO):
        return "VB"
    if determined and tag in ("VB", "VBP", "VBZ", "MD") and key not in AUXILIARIES:
        return "NNS" if tag == "VBZ" else "NN"
    if tag in ("VB", "NN") and before.key in ("i", "we", "they", "who"):
        return "VBP"
    takes_object = after.tag in ("DT", "PRP$", "PRP", "CD") or after.key == "that"
    if before.tag == "NNS" and (tag == "VB" or (tag == "NN" and takes_object and _is_verb(key))):
        return "VBP"
    acts = before.tag in ("NN", "NNP") and takes_object
    if tag == "NNS" and (acts or before.key in ("he", "she", "it", "who", "which")):
        return "VBZ" if _is_verb(key[:-1]) else tag
    return tag


def _is_verb(stem: str) -> bool:
    return any(form in lexicon() for form in (f"{stem}ed", f"{stem.removesuffix('e')}ing"))


@lru_cache(maxsize=2**13)
def tagged(text: str) -> tuple[Word, ...]:
    """The words of one sentence."""
    ranges, words, opens = quotations(text), list[Word](), True
    for match in _TOKEN.finditer(text):
        token, (start, end) = match[0], match.span()
        key = token.lower().replace("’", "'")
        word = Word(token, key, _lexical_tag(token, key, opens), start, end)
        word.quoted = bool(ranges) and any(a <= start < b for a, b in ranges)
        opens = not word.is_word and (opens or token == ":" or any(a == start for a, _ in ranges))
        words.append(word)
    before = edge = Word(".", ".", ".")
    for word, after in pairwise([*words, edge]):
        if word.tag in _AMBIGUOUS:
            word.tag = _tag_in_context(word, before, after)
        if word.tag != "RB":
            before = word
    return tuple(words)


def finite_verbs(sentence: str) -> list[int]:
    return [word.start for word in tagged(sentence) if word.tag in FINITE]
