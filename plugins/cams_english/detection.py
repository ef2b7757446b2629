"""Tells English from other languages."""

import re

_SAMPLE_CHARACTERS = 20_000
_ENGLISH = frozenset(
    "the and of to that with for is was are were has have had by from it at on his her they said "
    "will would be been this not but which who".split()
)
_OTHER = frozenset(
    "le la les des du et est une dans pour sur au aux ont été que qui pas "
    "der die das und ist nicht mit von den dem ein eine einem im wurde wurden zu sind bei "
    "el los las del de en un una por con para se fue y al "
    "il di che gli della sono è nel os um uma não com foi em na "
    "het een van niet zijn bij och att är det på av og er ikke til "
    "się nie że w z jest je ve bir bu ja oli ei és az egy și în yang dan và của".split()
)


def looks_english(text: str) -> bool:
    """False only on evidence: another script, another language's small words, or none of ours."""
    words = re.findall(r"[^\W\d_]+", text[:_SAMPLE_CHARACTERS])
    letters = "".join(words)
    if sum(letter > "\u024f" for letter in letters) > 0.3 * len(letters):
        return False
    english = sum(word.lower() in _ENGLISH for word in words)
    # In capitals, such words are more often part of a name.
    if sum(word in _OTHER for word in words) > max(english, 1, 0.05 * len(words)):
        return False
    accented = sum(not word.isascii() for word in words)
    return english >= 0.03 * len(words) or (len(words) < 50 and accented < 3)
