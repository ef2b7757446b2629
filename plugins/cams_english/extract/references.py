"""Names the thing that "it" stands for. A person is never named: that would be a guess."""

from collections.abc import Sequence

from cams_core import Passage
from cams_english.extract.phrases import shape_of
from cams_english.openers import opening_it
from cams_english.tagging import spelled, tagged

_LONGEST_SUBJECT = 6
_FARTHEST = 2


def _only_thing(line: str) -> str:
    """The subject, if it is definite and the sentence has no other singular noun."""
    words = [word for word in tagged(line) if word.free and word.text not in "[]"]
    shape = shape_of(words)
    if shape is None or words[0].key != "the" or shape.verb > _LONGEST_SUBJECT:
        return ""
    subject, rest = words[: shape.insert], words[shape.insert :]
    rivals = any(word.tag in ("NN", "NNP", "VBG") for word in rest)
    simple = subject[-1].tag in ("NN", "NNP") and all(w.tag not in ("IN", "CC") for w in subject)
    return spelled(subject) if simple and not rivals else ""


def with_thing(text: str, earlier: Sequence[Passage]) -> str:
    """`earlier` are the sentences before it in its paragraph."""
    if not (pronoun := opening_it(text)):
        return text
    chain = (p.line for p in reversed(earlier[-_FARTHEST:]) if not opening_it(p.line))
    if not (thing := _only_thing(next(chain, ""))):
        return text
    start, end = pronoun
    return text[:start] + ("t" + thing[1:] if start else thing) + text[end:]
