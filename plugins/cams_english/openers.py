"""Whether a sentence can be understood without the one before it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, takewhile

from cams_core.text import quotations
from cams_english.tagging import AUXILIARIES, FINITE, IN_A_PHRASE, NOUNS, Word, tagged
from cams_english.vocabulary import SAYING, THIRD_PERSON, TITLES, term, terms, wordset

_AT_HAND = wordset(
    "week weekend month year season morning afternoon evening summer winter spring fall time "
    "order court notice agreement policy letter report medicine product country appeal ruling "
    "study trial reasons grounds proceedings appeals terms results findings"
)
"""After "this" or "these", they name the present time, or the document and all that it has said."""
_ALWAYS_KNOWN = wordset("world nation country government public internet economy weather")
_EMPTY_IT = re.compile(r"\bit\b.{0,50}\b(?:that|to|whether|if|how|why|what)\b", re.IGNORECASE)
_OPENING_IT = re.compile(r"(?:(?:When|After|Before|By|In|On) [^,]{1,30}, )?([Ii]t) ")
_QUOTED_POINTER = re.compile(r": [\"“](?:s?he|they|that|those|these|but|and|so)\b", re.IGNORECASE)
_UNNAMED_SPEAKER = re.compile(r"\b(?:s?he|they) (\w+)(?:\W*$|, [a-z])")
_DANGLING = re.compile(
    r"\W*(?:he|she|they|his|her|their|its|but|and|however|this|that|these|those|such|so"
    r"|instead|then|therefore|also|both|another|others|the others?|the latter"
    r"|well(?=,)|(?:\w+ )?of (?:these|those|them|it)"
    r"|it(?!(?:'s|’s| is| was) .{0,40}\b(?:that|to|whether|if|how|why)\b)"
    # A short opening phrase may hold the pointer, as "From then on," does, or come before it.
    r"|(?:until|since|by|from|after|before|even) (?:then|th(?:ere|at|is)(?: \w+)?(?=,))"
    r"|(?:in|on|at|by|now|later|last|earlier|according)(?: [\w.]+){0,3}, "
    r"(?:s?he|they|his|her|it(?! is| was))"
    r")\b(?!-)",
    re.IGNORECASE,
)
_POINTER = re.compile(
    r"^(?:right away|soon|later|afterwards?|again|even so|similarly|likewise|worse|or|nor|thus"
    r"|(?:by|in) (?:comparison|contrast)|\w+, (?:that|this|the same)|\w+ing th(?:at|is) \w+(?=,))\b"
    r"|\b(?:such an?\b|(?:no|any|all) such\b|the same (?:thing|way|goes|is|was)\b"
    r"|the (?:former|latter)(?= is| was|\W*$)"
    r"|(?:these|those) (?!who|with|of|in|under|over|aged|days|that)[a-z]"
    r"|(?:for|of|to|in|on|at|by|with|after) that (?:[a-z]+ of\b|[a-z]+\W*$)"
    r"|that (?:day|night|morning|evening|year|time)\b"
    r"|(?:too|as well|either|there|then|later|do so|did so)\W*$)"
)
_PERSONAL = re.compile(r"(?:^(?:We|My|Our|Your?)|\b(?:I|we|my|our|me|your?))\b(?![.-]\w)")
_NUMERAL = re.compile(
    r"\b(?:war|phase|stage|type|class|grade|level|tier|title|schedule|article|annex|part|chapter"
    r"|section|division|count|factor|group|troponin)s? (?-i:I)\b",
    re.IGNORECASE,
)
_OPENING_WORDS = 10
"""A pointer that comes later has mostly found its object within the sentence."""
_remembered = lru_cache(maxsize=2**16)


def _unquoted(text: str, stand_in: str = " ") -> str:
    for start, end in reversed(quotations(text)):
        text = text[:start] + stand_in + text[end:]
    return text


def opening_it(text: str) -> tuple[int, int] | None:
    """The range of an "it" that is the subject and stands for something, unlike "it seems that"."""
    found = _OPENING_IT.match(text)
    return found.span(1) if found and not _EMPTY_IT.search(text) else None


def _has_loose_pronoun(text: str) -> bool:
    """Whether a pronoun comes before any noun that it could stand for."""
    outside = _unquoted(text)
    opening = " ".join(outside.split()[:_OPENING_WORDS])
    pronouns = THIRD_PERSON - {"it"} if _EMPTY_IT.search(outside) else THIRD_PERSON
    if pronouns.isdisjoint(re.split(r"\W", opening.lower())):  # tagging costs more
        return False
    before = list(takewhile(lambda word: word.key not in pronouns, words := tagged(opening)))
    plural = any(word.key.startswith("the") for word in words[len(before) :][:1])
    fitting = NOUNS if plural else NOUNS - {"NNS"}
    return len(before) < len(words) and not any(word.tag in fitting for word in before)


def _counts_only(text: str) -> bool:
    """Whether its subject is a bare quantity, as in "All were saved"."""
    first = tagged(" ".join(text.split()[:2]))
    return len(first) > 1 and first[0].tag in ("DT", "CD") and first[1].key in AUXILIARIES


def _points_within(text: str) -> bool:
    """Whether words past its opening refer to an earlier sentence: "such a plea", "that night"."""
    outside = _unquoted(text, " X ")
    points = opening_it(outside) or _POINTER.search(outside.lower())
    return bool(points) or _counts_only(outside) or _has_loose_pronoun(text)


def _lacks_its_speaker(text: str) -> bool:
    """A bare quotation, one that "he said", or one that opens with a pronoun."""
    outside = _unquoted(text)
    unnamed = any(term(verb) in SAYING for verb in _UNNAMED_SPEAKER.findall(outside))
    return unnamed or not any(map(str.isalnum, outside)) or bool(_QUOTED_POINTER.search(text))


def points_back(text: str) -> bool:
    return bool(_DANGLING.match(text)) or _points_within(text)


@_remembered
def speaks_personally(text: str) -> bool:
    return bool(_PERSONAL.search(text) and _PERSONAL.search(_NUMERAL.sub(" ", _unquoted(text))))


@_remembered
def stands_alone(text: str) -> bool:
    asks = _unquoted(text).endswith("?")
    return not (
        _DANGLING.match(text) or asks or speaks_personally(text) or _lacks_its_speaker(text)
    )


def _as_definite(pointer: re.Match[str]) -> str:
    return f"{pointer[1]}e {pointer[2]}" if pointer[2] in _AT_HAND else pointer[0]


@_remembered
def leans(text: str) -> bool:
    text = re.sub(r"\b([Tt]h)(?:is|ese) (\w+)", _as_definite, text)
    label, _, rest = text.partition(": ")
    if rest[:1].isupper() and (label.isupper() or " " not in label):  # which names no one
        return leans(rest)
    opening = text.split()
    if speaks_personally(text):
        return bool(_DANGLING.match(text)) or _has_loose_pronoun(text)
    if len(opening) > _OPENING_WORDS and not quotations(text):
        opening[_OPENING_WORDS:] = ["that"]  # as in "it is likely that"
    return not (stands_alone(text) or text.endswith("?")) or _points_within(" ".join(opening))


def _definite_subject(words: Sequence[Word]) -> str:
    """The noun of "The letter says". Nothing if a name or a phrase tells which one is meant."""
    phrase = list(takewhile(lambda word: word.tag in IN_A_PHRASE, words[1:]))
    after = words[len(phrase) + 1 :][:1]
    if not phrase or not after or words[0].key != "the" or any(w.tag == "NNP" for w in phrase):
        return ""
    is_bare = after[0].tag in FINITE | {"POS", "RB", "DASH"}
    return phrase[-1].text if is_bare and phrase[-1].key not in _ALWAYS_KNOWN else ""


def _pointed_at(words: Sequence[Word]) -> list[str]:
    """The nouns of "this ability" and "in that regard"."""
    return [
        noun.text
        for before, pointer, noun in zip(words, words[1:], words[2:], strict=False)
        if pointer.key == "this" or (pointer.key == "that" and before.tag in ("IN", "TO"))
        if not pointer.quoted and noun.tag == "NN" and noun.key not in _AT_HAND
    ]


def _bare_speaker(words: Sequence[Word]) -> str:
    """The last name of a speaker who is given no title or description."""
    unquoted = [word for word in words if not word.quoted]
    outside = [word for word in unquoted if word.is_word and not re.match(r"Mr?s?\.?$", word.text)]
    if outside and term(outside[0].key) in SAYING:
        name, ends = outside[1:], True
    else:
        name = list(takewhile(lambda word: word.tag == "NNP", outside))
        after = (b for a, b in pairwise(unquoted) if name and a is name[-1])
        ends = any(term(word.key) in SAYING and word.tag in ("VBD", "VBZ") for word in after)
    is_bare = 0 < len(name) <= 2 and all(word.tag == "NNP" for word in name)
    return name[-1].text if ends and is_bare and name[0].text[:-1] not in TITLES else ""


@_remembered
def presupposed(text: str) -> frozenset[str]:
    words = tagged(text)
    return terms(" ".join([_definite_subject(words), _bare_speaker(words), *_pointed_at(words)]))
