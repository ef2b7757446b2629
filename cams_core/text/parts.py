"""Cuts a sentence into the parts that can be true or false on their own, by rules."""

import re
from collections.abc import Iterator
from typing import Literal

from attrs import frozen

from cams_core.text.terms import terms

Role = Literal["clause", "apposition", "adjunct"]

_VERBS = """is are was were has have had will would can could may might must should does did
    says say said told tells began became broke brought bought built came caught chose cut drew
    drove fell felt fled flew found fought gave got grew held hit kept knew led left lost made
    meant met paid put ran rose sank sat saw sent set shot shut sold spent spoke stole stood struck
    took thought threw went won wore wrote faces remains plans expects includes takes makes gives
    shows wants needs costs uses holds runs lives works believes denies alleges claims"""
_VERB = re.compile(rf"\b(?:{'|'.join(_VERBS.split())}|[a-z]{{2,}}[a-df-z]ed|\w+n['’]t)\b(?!-)")
_REPORTS = re.compile(r"\b(?:sa(?:id|ys?)|alleged?s?|believed?s?|told \w+|ruled|found that)\b")
_ADVERB = re.compile(r"(?:(?:also|later|then|now|still|never|\w+ly) )*")
_JOINT = re.compile(
    r"; (?:and |but )?|(?P<comma>,[\"”]?)? (?P<word>and|but|while|whereas|(?:al|even )?though"
    r"|even as|then|yet) (?:then )?"
)
_INSERT = re.compile(
    r",(?P<close>[\"”]?) (?P<text>(?:(?P<pronoun>who|which) |whose |where |an? |the |[a-z]+ed )"
    r"(?:[^,;]|,(?=\d))+)(?:,(?= )|$)"
)
_ADJUNCT = re.compile(
    r"(?:,[\"”]? (?=[a-z]+ing |with |according to |well |making |up |down )"
    r"| (?=(?:after|before|because|despite|amid|following|when|until|unless) ))"
)
_LAST_NOUN = re.compile(
    r"(?:\b(?:[Tt]he|[Aa]n?|his|her|its|their) (?:\S+ ){0,2}|(?:[A-Z]\S* )*)\S+$"
)
_EDGES = " ,;.!"
_LONGEST = 1200


@frozen
class Part:
    """`text` is its words in the sentence. `statement` adds what they need to stand alone."""

    text: str
    statement: str
    role: Role = "clause"


def _subject(clause: str) -> str:
    """What precedes the clause's own verb, with any "police said" kept."""
    reports = [found.end() for found in _REPORTS.finditer(clause)]
    verb = (reports and _VERB.search(clause, reports[-1])) or _VERB.search(clause)
    return clause[: verb.start()].strip(_EDGES) if verb else ""


def _opens_with_verb(text: str) -> bool:
    adverbs = _ADVERB.match(text)
    return bool(_VERB.match(text, adverbs.end() if adverbs else 0))


def _clauses(sentence: str) -> Iterator[str]:
    start = 0
    joints = list(_JOINT.finditer(sentence))
    for joint in joints:
        left, right = sentence[start : joint.start()], sentence[joint.end() :]
        joins_nouns = joint["word"] == "and" and not joint["comma"]
        has_verb = _opens_with_verb(right) if joins_nouns else _VERB.search(right)
        if has_verb and _VERB.search(_INSERT.sub("", left)) and len(terms(right)) > 1:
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
        if not relative and ends_clause and not _VERB.search(before):
            continue
        if text.startswith(("a ", "an ", "the ")) and _VERB.search(text):
            continue
        last = _LAST_NOUN.search(before[-80:])
        noun = last[0] if last and _VERB.search(before) else before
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
    verb = _VERB.search(text)
    cuts = [0]
    for found in _ADJUNCT.finditer(text, verb.end() if verb else len(text)):
        if min(len(terms(text[cuts[-1] : found.start()])), len(terms(text[found.end() :]))) > 1:
            cuts.append(found.end())
    for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True):
        stated = f"{subject} {text[:end]}".strip(_EDGES)
        yield Part(text[start:end].strip(_EDGES), stated, "adjunct" if start else "clause")


def split_parts(sentence: str) -> list[Part]:
    """At least one part. Where the rules see one fact only, it is the whole sentence."""
    sentence = " ".join(sentence.split())
    parts: list[Part] = []
    subject = ""
    for clause in _clauses(sentence.rstrip(_EDGES)) if len(sentence) <= _LONGEST else ():
        main, inserts = _inserts(clause)
        shares_subject = bool(parts) and _opens_with_verb(main)
        parts += [*_with_adjuncts(main, subject if shares_subject else ""), *inserts]
        subject = subject if shares_subject else _subject(main)
    if len(parts) < 2:
        return [Part(sentence, sentence)]
    return [Part(p.text, f"{p.statement[:1].upper()}{p.statement[1:]}.", p.role) for p in parts]
