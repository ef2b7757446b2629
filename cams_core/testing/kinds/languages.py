"""Checks of languages. They use only what every language writes alike."""

from itertools import pairwise

from cams_core.language import Value, clashes, split_parts
from cams_core.testing.subject import Check, Subject, require
from cams_core.text import sentence_spans

_ODD_TEXTS = ("", " ", "?", "12", "“ ( —", "東京 3 \U0001f600", "Abc 12 def, 340. Ghi 5!")


def stems(subject: Subject) -> None:
    """A term ignores case, and punctuation has none."""
    term = subject.component.term
    require(term("Kalomir") == term("kalomir") != "", "'Kalomir' and 'kalomir' differ or are empty")
    require(not term(",") and not term("."), "A punctuation mark has a term")


def values(subject: Subject) -> None:
    """Values are ranges of the text, in order and apart, and other digits are another figure."""
    for text in _ODD_TEXTS:
        found = list(subject.component.find_values(text))
        real = all(isinstance(v, Value) and text[v.start : v.end] == v.text for v in found)
        require(real, f"A value is not a range of {text!r}")
        require(all(a.end <= b.start for a, b in pairwise(found)), f"Values overlap in {text!r}")
    with subject.pipeline.speaking():
        require(clashes("12", "340") and not clashes("12", "12"), "It cannot tell 12 from 340")


def cuts(subject: Subject) -> None:
    """Sentences and parts are found in any text, and no letter is lost between sentences."""
    with subject.pipeline.speaking():
        for text in _ODD_TEXTS:
            spans = sentence_spans(text)
            kept = "".join(text[start:end] for start, end in spans)
            whole = list(filter(str.isalnum, kept)) == list(filter(str.isalnum, text))
            require(whole and all(end <= len(text) for _, end in spans), f"{text!r} is cut badly")
            require(all(p.statement for p in split_parts(text) if text), "A part is empty")


CHECKS: list[Check] = [stems, values, cuts]
