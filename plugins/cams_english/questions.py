"""Turns a yes-or-no question into a statement."""

from cams_english.tagging import AUXILIARIES, DO, NOUNS, tagged

_PREDICATES = ("VB", "JJ", "RB", "DT")


def proposition(question: str) -> str | None:
    text = question[0].lower() + question[1:].rstrip("?. ")  # "May" is no month
    verb, *rest = tagged(text)
    if not rest or not (verb.key in AUXILIARIES or verb.tag == "MD"):
        return None
    ends = [n for n, word in enumerate(rest, 1) if word.tag in NOUNS | {"PRP", "EX"}]
    stated = text[rest[0].start :]
    if verb.key not in DO and ends:
        before = [n for n in ends if n < len(rest) and rest[n].tag.startswith(_PREDICATES)]
        at = rest[min(before or [n for n in ends if n + 1 not in ends]) - 1].end
        stated = f"{text[rest[0].start : at]} {verb.text.lower()}{text[at:]}"
    return f"{stated[0].upper()}{stated[1:]}."
