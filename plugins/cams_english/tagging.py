"""Parts of speech for English, from Brill's lexicon and a few rules about neighbouring words.

The rules aim at one question, which words are finite verbs, because clause boundaries hang on it.
"""

import re
from collections.abc import Sequence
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
_AMBIGUOUS = FINITE | {"VB", "VBN", "NN", "NNS", "POS"}
_CLAUSE_LINKS = wordset("that if when after before because as while since until although though")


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


def _verb_follows(words: Sequence[Word], index: int) -> bool:
    """Whether a surer finite verb comes before anything that could start another clause."""
    for word in words[index + 1 : index + 14]:
        if not word.is_word or word.key in _CLAUSE_LINKS or word.tag in ("CC", "WDT", "WP", "WRB"):
            return False
        if word.tag in FINITE:
            return True
    return False


def _past_tag(words: Sequence[Word], index: int, before: Word, after: Word) -> str:
    word = words[index]
    if before.key in _PERFECT_OR_PASSIVE or before.key in ("get", "got", "gets", "getting"):
        return "VBN"
    if before.tag == "PRP" or before.key in ("who", "which", "that", "this"):
        return "VBD"
    if before.tag in ("PRP$", "POS", "IN", "TO") or before.key in ("a", "an", "the"):
        return "JJ"
    agent = any(other.key == "by" for other in words[index + 1 : index + 4])
    if agent and word.tag == "VBN" and after.tag not in ("PRP", "NNP"):
        return "VBN"
    if before.tag in NOUNS or before.tag == "CD":
        reduced = after.tag in ("IN", "TO") and after.key not in _CLAUSE_LINKS
        return "VBN" if reduced and word.key != "said" and _verb_follows(words, index) else "VBD"
    if before.tag in (",", ")", "CC") and after.tag in ("DT", "PRP$", "PRP", "NNP", "CD"):
        return "VBD"
    return word.tag


def _tag_in_context(words: Sequence[Word], index: int, before: Word, after: Word) -> str:
    word = words[index]
    tag, key = word.tag, word.key
    if key == "'s":
        is_verb = before.tag in ("PRP", "EX", "WP") or before.key in ("that", "here")
        return "VBZ" if is_verb or after.key in ("a", "an", "the", "been", "not") else tag
    if tag in ("VBD", "VBN") and (key.endswith("ed") or key in _PAST_AND_PARTICIPLE):
        return _past_tag(words, index, before, after)
    if tag in ("VB", "VBP", "NN") and (before.tag == "MD" or before.key in DO):
        return "VB"
    if tag in ("VB", "VBP") and before.tag == "TO":
        return "VB"
    determined = before.key in ("a", "an", "the") or before.tag in ("PRP$", "POS")
    if determined and tag in ("VB", "VBP", "VBZ", "MD") and key not in AUXILIARIES:
        return "NNS" if tag == "VBZ" else "NN"
    if tag in ("VB", "NN") and before.key in ("i", "we", "they", "who"):
        return "VBD" if key in _PAST_AND_PARTICIPLE else "VBP"
    if tag in ("VB", "NN") and key in _PAST_AND_PARTICIPLE and before.tag in NOUNS | {"PRP"}:
        return "VBD" if after.tag in ("DT", "PRP$", "PRP", "RP") else tag
    takes_object = after.tag in ("DT", "PRP$", "PRP", "CD") or after.key == "that"
    if before.tag == "NNS" and (tag == "VB" or (tag == "NN" and takes_object and _is_verb(key))):
        return "VBP"
    if tag == "NNS" and _is_verb(key[:-1]):
        if before.key in ("he", "she", "it", "who", "which"):
            return "VBZ"
        named = before.tag == "NNP" and after.tag == "TO"
        if before.tag in ("NN", "NNP") and (takes_object or named):
            return tag if _verb_follows(words, index) else "VBZ"
    return tag


def _is_verb(stem: str) -> bool:
    return any(form in lexicon() for form in (f"{stem}ed", f"{stem.removesuffix('e')}ing"))


@lru_cache(maxsize=2**10)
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
    for index, (word, after) in enumerate(pairwise([*words, edge])):
        if word.tag in _AMBIGUOUS:
            word.tag = _tag_in_context(words, index, before, after)
        if word.tag != "RB":
            before = word
    return tuple(words)


def finite_verbs(sentence: str) -> list[int]:
    return [word.start for word in tagged(sentence) if word.tag in FINITE]
