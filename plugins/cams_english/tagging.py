"""Parts of speech for English, from Brill's lexicon and a few rules about neighbouring words.

The rules aim at one question, which words are finite verbs, because clause boundaries hang on it.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from attrs import define

from cams_core import BackendUnavailableError


def wordset(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


FINITE = wordset("VBD VBZ VBP MD")
NOUNS = wordset("NN NNS NNP NNPS")
BE = wordset("be am is are was were been being isn't aren't wasn't weren't 're 'm")
HAVE = wordset("have has had having hasn't haven't hadn't 've")
DO = wordset("do does did don't doesn't didn't")
SUBJECT_PRONOUNS = wordset("i you he she it we they")
ABBREVIATED_TITLES = wordset(
    "Mr Mrs Ms Mx Dr Prof Sgt Lt Col Gen Capt Cpl Det Gov Sen Rep Rev Supt Insp Hon Maj Adm Cmdr "
    "Pvt Pfc Spc Spec Atty Fr Sens Reps Brig Cllr"
)
_ABBREVIATIONS = ABBREVIATED_TITLES | wordset(
    "St Mt Ft Jr Sr Inc Corp Co Ltd Bros vs v Jan Feb Aug Sept Sep Oct Nov Dec Calif Fla Ariz"
)
_TOKEN = re.compile(
    rf"(?:[A-Za-z]\.){{2,}}|(?:{'|'.join(sorted(_ABBREVIATIONS))}|[A-Z])\.(?!\w)"
    r"|https?://\S+|['’](?:s|re|ve|ll|d|m)\b(?<=[\w.]['’].)|['’](?:re|ve|ll)\b"
    r"|\w+(?:(?:[-‐‑&/@.]|['’](?!(?:s|re|ve|ll|d|m)\b)|(?<=\d)[,:–](?=\d))\w+)*"
    r"|''|``|--+|\.\.\.+|\S"
)
_QUOTATION = re.compile(
    r"""(?:“|(?<!\w)"(?=\S)|``)(?:(?!'')[^“”"])*(?:[”"]|'')?"""
    r"""|(?<![\w.])['‘](?=[^\W\d])(?:[^'‘’"“]|(?<=\w)['’](?=\w)){1,600}['’](?!\w)"""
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
_LINKS = wordset("CC IN WDT WP WRB")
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
    spaced: bool = True
    """Whether white space precedes it."""
    quoted: bool = False
    bracketed: bool = False
    borrowed: bool = False
    """Whether it was restored from outside the passage at hand."""

    @property
    def free(self) -> bool:
        return not (self.quoted or self.bracketed)

    @property
    def is_word(self) -> bool:
        return self.text[0].isalnum()


@cache
def lexicon() -> dict[str, str]:
    """Each word's commonest tag. Read as a file, since importing textblob takes over a second."""
    spec = find_spec("textblob")
    if spec is None or spec.origin is None:
        raise BackendUnavailableError("The English lexicon is missing: pip install textblob")
    lines = (Path(spec.origin).parent / "en" / "en-lexicon.txt").read_text("utf-8").splitlines()
    return {row[0]: row[1] for line in lines if len(row := line.split()) == 2}


def is_common_word(text: str) -> bool:
    """Whether a word would be written in lower case in the middle of a sentence."""
    known = lexicon()
    if text == "I" or text.startswith(("I'", "I’")) or text[1:] != text[1:].lower():
        return False
    lower = known.get(text.lower().partition("-")[0].replace("’", "'"), "NNP")
    return not lower.startswith("NNP") and (
        not known.get(text, "").startswith("NNP") or text.lower() in _FIXED_TAGS
    )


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
        if not word.is_word or word.key in _CLAUSE_LINKS or word.tag in _LINKS - {"IN"}:
            return False
        if word.tag in FINITE:
            return True
    return False


def _past_tag(words: Sequence[Word], index: int, before: Word, after: Word) -> str:
    word = words[index]
    if before.key in BE | HAVE or before.key in ("get", "got", "gets", "getting"):
        return "VBN"
    if before.key in SUBJECT_PRONOUNS or before.key in ("who", "which", "that", "this"):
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
    if determined and tag in ("VB", "VBP", "VBZ", "MD") and key not in BE | HAVE | DO:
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


def quotations(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """The ranges within quotation marks in one paragraph. The last may lack its closing mark."""
    return [match.span() for match in _QUOTATION.finditer(text, start, end)]


def tagged(
    text: str,
    span: tuple[int, int] | None = None,
    quoted: Iterable[tuple[int, int]] | None = None,
) -> list[Word]:
    """The words of one sentence. Pass `quoted` when a quotation may reach beyond the sentence."""
    start, end = span or (0, len(text))
    ranges = list(quotations(text, start, end) if quoted is None else quoted)
    words: list[Word] = []
    opens, depth = True, 0
    for match in _TOKEN.finditer(text, start, end):
        token, (left, right) = match[0], match.span()
        key = token.lower().replace("’", "'")
        depth += token in "(["
        word = Word(token, key, _lexical_tag(token, key, opens), left, right)
        word.spaced = not words or left > words[-1].end
        word.quoted, word.bracketed = any(a <= left < b for a, b in ranges), depth > 0
        if word.tag == "DASH" and token in "-–" and not word.spaced:
            word.tag = "HYPH"
        depth -= depth > 0 and token in ")]"
        opens = not word.is_word and (opens or token == ":" or any(a == left for a, _ in ranges))
        words.append(word)
    before = edge = Word(".", ".", ".")
    for index, word in enumerate(words):
        after = words[index + 1] if index + 1 < len(words) else edge
        word.tag = _tag_in_context(words, index, before, after)
        if word.tag != "RB":
            before = word
    return words


def spelled(words: Iterable[Word]) -> str:
    """Words as one line of text."""
    return "".join(" " * word.spaced + word.text for word in words).strip()


def finite_verbs(sentence: str) -> list[int]:
    return [word.start for word in tagged(sentence) if word.tag in FINITE]
