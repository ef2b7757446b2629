"""Cuts a sentence into the parts that can be true or false on their own, by rules."""

import re
from collections.abc import Iterator

from cams_core.language import Part, Role
from cams_core.text import sentence_spans
from cams_english.tagging import FINITE, tagged
from cams_english.vocabulary import REPORTING, term, terms

_JOINT = re.compile(
    r"; (?:and |but )?|(?P<comma>,[\"”]?)? (?P<word>and|but|while|whereas|(?:al|even )?though"
    r"|even as|then|yet) (?:then )?"
)
_INSERT = re.compile(
    r",(?P<close>[\"”]?) (?P<text>(?:(?P<pronoun>who|which) |whose |where "
    r"|an? |the |made |[a-z]+ed )(?:[^,;]|,(?=\d))+)(?:,(?= )|$)"
)
_ADJUNCT = re.compile(
    r"(?:,[\"”]? (?=[a-z]+ing |with |according to |well |making |up |down )"
    r"| (?=(?:after|before|because|despite|amid|following|when|until|unless|who) ))"
)
_LAST_NOUN = re.compile(
    r"(?:\b(?:[Tt]he|[Aa]n?|his|her|its|their) (?:\S+ ){0,2}|(?:[A-Z]\S* )*)\S+$"
)
_EDGES = " ,;.!"


def _verb(text: str, start: int = 0) -> int | None:
    """Where the first finite verb from `start` on begins."""
    return next((w.start for w in tagged(text) if w.tag in FINITE and w.start >= start), None)


def _has_verb(text: str) -> bool:
    return _verb(text) is not None


def _subject(clause: str) -> str:
    """What precedes the clause's own verb, with any "police said" kept."""
    reporting = (w for w in tagged(clause) if w.tag in FINITE and term(w.key) in REPORTING)
    reported = max((word.end for word in reporting), default=0)
    return clause[: _verb(clause, reported) or _verb(clause) or 0].strip(_EDGES)


def _opens_with_verb(text: str) -> bool:
    first = next((word for word in tagged(text) if word.tag != "RB"), None)
    return first is not None and first.tag in FINITE | {"VBN"}


def _clauses(sentence: str) -> Iterator[str]:
    start = 0
    for joint in _JOINT.finditer(sentence):
        left, right = sentence[start : joint.start()], sentence[joint.end() :]
        joins_nouns = joint["word"] == "and" and not joint["comma"]
        has_verb = _opens_with_verb(right) or (not joins_nouns and _has_verb(right))
        if has_verb and _has_verb(_INSERT.sub("", left)) and len(terms(right)) > 1:
            yield left + (joint["comma"] or "")[1:]
            start = joint.end()
    yield sentence[start:]


def _inserts(clause: str) -> tuple[str, list[Part]]:
    """The clause without its relative clauses and appositions, and those."""
    rest, parts, start = "", [], 0
    for found in _INSERT.finditer(clause):
        before, text = rest + clause[start : found.start()] + found["close"], found["text"]
        relative = text.startswith("wh")
        ends_clause = found.end() == len(clause)
        if not relative and ends_clause and not _has_verb(before):
            continue
        if text.startswith(("a ", "an ", "the ")) and _has_verb(text):
            continue
        if not (relative or _has_verb(before) or _opens_with_verb(clause[found.end() :])):
            continue
        last = _LAST_NOUN.search(before[-80:])
        noun = last[0] if last and _has_verb(before) else before
        if found["pronoun"]:
            parts.append(Part(text, f"{noun} {text.split(' ', 1)[1]}"))
        elif relative:
            parts.append(Part(text, f"{before}, {text}"))
        else:
            parts.append(Part(text, f"{noun} is {text}", "apposition"))
        rest, start = before, found.end()
    return rest + clause[start:], parts


def _with_adjuncts(text: str, subject: str) -> Iterator[Part]:
    """An adjunct is stated with all before it, so that its link ("because") is checked too."""
    cuts = [0]
    for found in _ADJUNCT.finditer(text, _verb(text) or (0 if subject else len(text))):
        if min(len(terms(text[cuts[-1] : found.start()])), len(terms(text[found.end() :]))) > 1:
            cuts.append(found.end())
    for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True):
        stated = f"{subject} {text[:end]}".strip(_EDGES)
        role: Role = "attribution" if text.startswith("according to", start) else "adjunct"
        yield Part(text[start:end].strip(_EDGES), stated, role if start else "clause")


def _parts(sentence: str) -> Iterator[Part]:
    subject = ""
    for number, clause in enumerate(_clauses(sentence.rstrip(_EDGES))):
        main, inserts = _inserts(clause)
        shares_subject = number > 0 and _opens_with_verb(main)
        yield from _with_adjuncts(main, subject if shares_subject else "")
        yield from inserts
        subject = subject if shares_subject else _subject(main)


def split_parts(text: str) -> list[Part]:
    line = " ".join(text.split())
    parts = [part for start, end in sentence_spans(line) for part in _parts(line[start:end])]
    if len(parts) < 2:
        return []
    return [Part(p.text, f"{p.statement[:1].upper()}{p.statement[1:]}.", p.role) for p in parts]
