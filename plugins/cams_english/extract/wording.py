"""Words a passage as a claim: the source's own sentence, with what it needs to be understood."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from cams_core import Document, Passage
from cams_core.language import LONG_QUOTATION
from cams_core.text import word_count
from cams_english.openers import speaks_personally
from cams_english.speech import is_one_sides_word, reports
from cams_english.tagging import finite_verbs
from cams_english.values import find_values

_LONGEST_HEADING = 15
_LONGEST_PHRASE = 6
_SHORTEST_LEAD = 50
_PLACE = r"[A-Z][A-Z.'’]{2,}(?:\s[A-Z][A-Z.'’]+){0,3}(?:,\s(?:[A-Z][\w.]*\s?){1,3}\d{0,2}){0,2}"
_DASH = r"(?:--+|[—–―]|-\s)"
_OPENINGS = (
    r"CLOSE\s|Updated \|",
    rf"(?:[A-Z][\w.,/]*\s+){{0,4}}(?:\d[\d,]*\s+){{0,2}}\((?:[A-Z][\w.&/-]*\s?){{1,4}}\)\s*{_DASH}",
    rf"(?!WARNING|CAUTION|NOT|FALSE|MYTH|DRAFT|DO\s){_PLACE}\s*{_DASH}",
    r"(?:[A-Z][a-z]+,?\s){0,3}\((?:CNN\w*|AP|AFP|Reuters|UPI)\)",
    _DASH,
)
_DATELINE = re.compile(rf"(?:{'|'.join(_OPENINGS)})\s*(?=[\"“]?[A-Z\d])")
_CONNECTIVE = re.compile(
    r"(?:(?:But|And)\b,?|(?:However|Also|Meanwhile|Moreover|Furthermore|In addition|Indeed),) "
    r"(?=\S+ \S)"
)


def _spanning(passages: Sequence[Passage], document: Document) -> Passage:
    first, last = passages[0], passages[-1]
    if first is last:
        return first
    return evolve(
        first,
        end=last.end,
        text=document.text[first.start : last.end],
        line=" ".join(passage.line for passage in passages),
        enclosure=(first.enclosure[0], last.enclosure[1]),
    )


def _continues(unit: Sequence[Passage], passage: Passage) -> bool:
    """Whether it goes on with a quotation, a sentence, or the sentence that a list makes."""
    last = unit[-1]
    if word_count(" ".join(p.line for p in (*unit, passage))) > LONG_QUOTATION:
        return False
    if passage.block == last.block:
        abbreviated = passage.line[0].islower() and last.line[0].isupper()
        # "To ban dogs. Failed, 6 to 13."
        named_only = passage.kind == "item" and len(unit) == 1 and not finite_verbs(last.line)
        return abbreviated or named_only or bool(last.enclosure[1])
    siblings = passage.kind == last.kind == "item" and passage.above == last.above
    return siblings and re.search(r"[;,]( (and|or))?$", last.line) is not None


def units(passages: Sequence[Passage], document: Document) -> Iterator[Passage]:
    """Passages, joined where "or" or a quotation's speaker would otherwise be lost."""
    unit: list[Passage] = []
    for passage in passages:
        if unit and not _continues(unit, passage):
            yield _spanning(unit, document)
            unit = []
        unit.append(passage)
    yield from [_spanning(unit, document)] if unit else []


def without_dateline(passage: Passage) -> Passage:
    # In a short line, such as "ICU - 4 beds", the capitals are content.
    found = len(passage.text) > _SHORTEST_LEAD and _DATELINE.match(passage.text)
    if not found or passage.kind != "paragraph":
        return passage
    text = passage.text[found.end() :]
    return evolve(
        passage, start=passage.start + found.end(), text=text, line=" ".join(text.split())
    )


def lead_ins(passage: Passage) -> list[Passage]:
    """The lines that announce an item. One that another announces in turn needs that too."""
    found: list[Passage] = []
    for frame in reversed(passage.above if passage.kind == "item" else ()):
        runs_on = (found[0] if found else passage).line[0].islower()
        breaks_off = frame.line[-1].isalnum() and finite_verbs(frame.line)
        announces = frame.line.rstrip("*_").endswith(":") or runs_on or breaks_off
        if frame.kind not in ("paragraph", "item", "turn") or not announces:
            break
        found.insert(0, frame)
    return found


def _heading(passage: Passage, text: str) -> list[Passage]:
    """The nearest heading, for what says nothing without it, or the opposite."""
    headings = [frame for frame in passage.above if frame.kind in ("heading", "caption")]
    if is_one_sides_word(text, passage):
        return [f for f in passage.above if is_one_sides_word(text, evolve(passage, above=(f,)))]
    if not headings or word_count(headings[-1].line) > _LONGEST_HEADING:
        return []
    denies = any(value.kind == "negation" for value in find_values(headings[-1].line))
    phrase = not text.endswith(".") or word_count(text) <= _LONGEST_PHRASE
    bare = passage.kind == "row" or (phrase and not finite_verbs(text))
    return headings[-1:] if passage.kind in ("item", "row") and (bare or denies) else []


def _as_sentence(text: str) -> str:
    text = re.sub(r"(?<=\D) ?\[\d{1,3}\]", "", text)
    text = re.sub(r"[;,]( (and|or))?$", "", text) or text
    if text.split(maxsplit=1)[0].islower():
        text = text[0].upper() + text[1:]
    return text if re.search(r"[.!?…。！？][\"”'’)]*$", text[-6:]) else f"{text}."


def worded(text: str, passage: Passage) -> str:
    """`text` is the passage's line, or a clause of it."""
    opening, closing = (" ".join(part.split()) for part in passage.enclosure)
    text = opening + (re.sub(r"\.$", ",", text) if closing[1:] else text) + closing
    speaker = next((frame for frame in passage.above if frame.kind == "turn"), None)
    name = re.sub(r"^[\W\d]+", "", speaker.line).rstrip(":. ") if speaker else ""
    asked = [p for p in passage.beside if p.start < passage.start and p.line.endswith("?")]
    if speaker and asked and (len(name) == 1 or word_count(text) <= _LONGEST_PHRASE):
        answer = f"{name} said" if name[1:] else "the answer was"
        return f"To the question “{asked[-1].line}” {answer}: “{text}”"
    told = [f.line for f in passage.above[-1:] if f.line.endswith(":") and reports(f.line)]
    if told and passage.kind == "paragraph" and not speaker and speaks_personally(text):
        return f"{told[0]} “{text}”"
    if (link := _CONNECTIVE.match(text)) and not speaker:
        text = text[link.end() :]
    leads = lead_ins(passage) or _heading(passage, text)
    labels = [
        frame for frame in passage.above if frame.kind == "label" and frame.block == passage.block
    ]
    frames = [frame for frame in dict.fromkeys([*leads, *labels]) if frame != speaker]
    named = (
        re.sub(r"^(?:Table )?(?:[\d.]+|[IVX]+)[.:] ", "", frame.line).rstrip(":.*_ ")
        for frame in frames
    )
    text = _as_sentence(": ".join([*named, text]))
    return f"{name} said: “{text}”" if name[1:] else text
