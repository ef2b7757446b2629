"""Reads someone else's text as people write it: what it asserts, and what that means."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from cams_core.language import FIGURES, TIMES, plain
from cams_english.tagging import FINITE, IN_A_PHRASE, NOUNS, Word, tagged
from cams_english.values import find_values
from cams_english.vocabulary import THIRD_PERSON, is_common_word, wordset

_LABEL = re.compile(r"[A-Z][^:.!?\"“]{0,40}:\s+(?=[A-Z\"“\d$£€])")
_POINTS = wordset("this that these those")
_PRONOUNS = THIRD_PERSON | {"his", "her", "its", "their"}
_IN_A_PHRASE = IN_A_PHRASE | {"DT", "POS", "PRP$"}
_TO_THE_READER = wordset("i i'm i've i'd i'll me my you you'd you're your let's here here's below")
_ABOUT_THE_TEXT = wordset(
    "let know help helps hope happy like want need summary summarize summarise overview rundown "
    "breakdown recap question questions asked requested provided shared sent draft expand shorten "
    "ask documents points"
)


def _has_verb(words: Sequence[Word]) -> bool:
    return any(word.tag in FINITE | {"VBN", "VB"} for word in words)


def _has_value(text: str) -> bool:
    return any(value.kind in FIGURES | TIMES for value in find_values(text))


def asserts(text: str) -> bool:
    line = plain(text)
    words = [word for word in tagged(line) if word.is_word and not word.quoted]
    if not any(map(str.isalnum, line)) or line.endswith("?"):
        return False
    if not line.isascii() and not _has_verb(words):
        return len(line) > 4  # the tagger knows English alone
    keys = {word.key for word in words}
    # "You need a permit" is about the world, so one such word tells only in an announcement.
    needed = 1 if line.endswith((":", "!")) or line.startswith("Here") else max(2, len(words) // 8)
    chats = keys & _TO_THE_READER and len(keys & _ABOUT_THE_TEXT) >= needed
    if chats or (len(words) <= 3 and line.endswith("!")):
        return _has_value(line) and not line.endswith(":")
    return len(words) > 3 or _has_verb(words) or _has_value(line) or line.endswith((".", '"', "”"))


def _unlabelled(line: str) -> str:
    """Without a label such as "Lower courts:". One that holds a name or a value is content."""
    label = _LABEL.match(line)
    if not label or not _has_verb(tagged(line[label.end() :])):
        return line
    telling = _has_verb(tagged(label[0])) or find_values(label[0][0].lower() + label[0][1:])
    return (
        line
        if telling or not is_common_word(label[0].split()[0].rstrip(":"))
        else line[label.end() :]
    )


def _phrases(words: Sequence[Word]) -> Iterator[list[Word]]:
    """The plain noun phrases, in order."""
    index = 0
    while index < len(words):
        rest = takewhile(lambda w: w.tag in _IN_A_PHRASE and w.tag != "DT", words[index + 1 :])
        phrase = [words[index], *rest] if words[index].tag in _IN_A_PHRASE else []
        index += max(len(phrase), 1)
        while phrase and phrase[-1].tag not in NOUNS:
            phrase.pop()
        if phrase:
            yield phrase


def _antecedents(pointer: Word, noun: Word | None, before: str) -> list[str]:
    words = tagged(before)
    phrases = [p for p in _phrases(words) if not _has_value(before[p[0].start : p[-1].end])]
    if noun:
        phrases = [phrase for phrase in phrases if phrase[-1].key == noun.key and phrase[2:]]
    elif pointer.key in ("he", "she", "his", "her"):
        places = {b.start for a, b in pairwise(words) if a.key in ("in", "at", "of", "near")}
        phrases = [p for p in phrases if p[-1].tag == "NNP" and p[0].start not in places]
    elif pointer.key in ("they", "their"):
        phrases = [phrase for phrase in phrases if phrase[-1].tag == "NNS"]
    return [before[phrase[0].start : phrase[-1].end] for phrase in phrases[:2]]


def points_to_earlier(reading: str) -> bool:
    words = tagged(reading)[:2]
    return len(words) == 2 and words[0].key in _POINTS and words[1].tag in NOUNS


def readings(statement: str, *before: str) -> list[str]:
    line = _unlabelled(plain(statement))
    words = tagged(line)
    # The subject may follow a short phrase, as in "In May, she".
    at = next((n + 1 for n, word in enumerate(words[:5]) if word.key == ","), 0)
    at = at if words and words[0].tag in ("IN", "RB") else 0
    pointer, following = [*words[at : at + 2], None, None][:2]
    noun = following if pointer and pointer.key in _POINTS and following else None
    if not pointer or not (noun.tag in NOUNS if noun else pointer.key in _PRONOUNS):
        return [line]
    if pointer.key == "it" and re.search(
        r"^\W*(?:is|was|'s) \w+ (?:(?:for|by) [^,]{1,40}? )?(?:that|to|whether)\b",
        line[pointer.end :],
    ):
        return [line]
    rest = "'s" * pointer.tag.endswith("$") + line[(noun or pointer).end :]
    names = next(filter(None, (_antecedents(pointer, noun, text) for text in before)), [])
    named = (line[: pointer.start] + name + rest for name in names)
    return [text[0].upper() + text[1:] for text in named] or [line]
