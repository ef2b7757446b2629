"""Turns a yes-or-no question into a statement."""

from attrs import evolve

from cams_english.tagging import BE, DO, HAVE, NOUNS, spelled, tagged, wordset

_SUBJECTS = NOUNS | {"PRP", "EX"}
_PREDICATES = wordset("VB VBD VBG VBN VBP JJ RB DT")


def proposition(question: str) -> str | None:
    """What a yes-or-no question puts forward: "Is frost covered?" gives "Frost is covered."."""
    verb, *rest = tagged(question[0].lower() + question[1:].rstrip("?. "))  # "May" is no month
    if not rest or not (verb.key in BE | DO | HAVE or verb.tag == "MD"):
        return None
    ends = [n for n, word in enumerate(rest, 1) if word.tag in _SUBJECTS]
    if verb.key not in DO and ends:
        before = [n for n in ends if n < len(rest) and rest[n].tag in _PREDICATES]
        at = min(before or [n for n in ends if n + 1 not in ends])
        rest.insert(at, evolve(verb, text=verb.text.lower()))
    text = spelled(rest)
    return f"{text[0].upper()}{text[1:]}."
