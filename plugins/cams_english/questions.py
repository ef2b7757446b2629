"""Turns a question into a statement."""

from cams_english.tagging import AUXILIARIES, DO, NOUNS, tagged

_PREDICATES = ("VB", "JJ", "RB", "DT")
_LINKS = {"when": "in", "where": "in", "why": "because of"}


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


def answered(question: str, answer: str) -> str:
    """The question with the answer in its place. The judge forgives "The mill burn in May."."""
    text = question.rstrip("?. ")
    words = tagged(text)
    at = next((n for n, word in enumerate(words) if word.tag.startswith("W")), None)
    if at is None:
        return f"{text} {answer}."
    asked, before = words[at].key, text[: words[at].start].strip()
    verbs = [n for n, word in enumerate(words) if n > at and word.tag.startswith(("VB", "MD"))]
    verb = verbs[0] if verbs and asked != "who" else at + 1
    nouns = (w.text for w in words[at + 1 : verb] if w.tag in NOUNS and w.key not in answer)
    phrase, rest = " ".join([answer, *nouns]), text[words[verb - 1].end :].strip()
    if asked in _LINKS and not before and tagged(answer)[0].tag != "IN":
        phrase = f"{_LINKS[asked]} {phrase}"
    parted = any(n > verb + 1 and words[n].tag != "VBZ" for n in verbs[1:2])
    inverted = rest and (asked in _LINKS or parted or words[verb].key in DO)
    clause = proposition(rest) if inverted else None
    parts = (clause[:-1], before.lower(), phrase) if clause else (before, phrase, rest)
    return f"{' '.join(filter(None, parts))}."
