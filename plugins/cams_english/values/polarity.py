"""Finds negation, and words that point one way along an axis, such as "rose" and "fell"."""

import re
from collections.abc import Iterator
from functools import cache

from cams_core.language import Value

_NEGATION = (
    r"(?i)\b(?:not(?!\s(?:only|just|least|until)\b)|no(?![.-]|\s(?:doubt|matter)\b)|never|none|"
    r"nobody|nothing|neither|nor|cannot|without|unable|"
    r"(?:do|does|did|is|was|are|were|has|have|had|ca|wo|ai|[cw]ould|should|must|need)n['’]?t|"
    r"lack(?:s|ed|ing)?|"
    r"rul(?:e|es|ed|ing) out|"
    r"(?:fail|refus|declin)(?:e|es|s|ed|ing)?(?=\sto\s[a-z]))\b"
)

_AXES = {
    "change": (
        "rise rose risen increase grow grew grown growth climb gain jump surge soar widen expand "
        "raise boost higher hike rally rallied double triple accelerate strengthen lengthen",
        "fall fell fallen decrease decline drop shrink shrank shrunk slump plunge tumble slip "
        "slide slid narrow reduce reduction cut lower dip sank plummet halve slow weaken "
        "shorten lessen diminish dwindle ease",
    ),
    "quality": ("improve improvement better", "worsen worse deteriorate deterioration"),
    "decision": (
        "approve approval pass adopt accept grant uphold upheld allow permit authorize authorise "
        "ratify ratified endorse",
        "reject rejection deny denied denies refuse block veto vetoed overturn quash dismiss ban "
        "prohibit forbid forbade",
    ),
    "verdict": ("convict conviction guilty liable", "acquit acquittal innocent exonerate"),
    "contest": ("win won victory", "lose lost"),
    "earnings": ("profit surplus profitable", "loss deficit unprofitable"),
    "forecast": ("beat exceed", "miss"),
    "life": ("survive alive", "die dead"),
    "access": ("open reopen", "close shut"),
    "test": ("positive", "negative"),
    "admission": ("admit confess acknowledge", "dispute"),
    "stance": ("support favor favour", "oppose"),
    "intent": ("deliberate deliberately intentional intentionally", "accidental accidentally"),
    "consent": ("voluntary voluntarily optional", "mandatory compulsory involuntary"),
    "law": ("legal lawful legally lawfully", "illegal unlawful illegally unlawfully"),
    "safety": ("safe", "unsafe dangerous"),
    "arms": ("armed", "unarmed"),
    "level": ("above", "below"),
    "sex": ("male", "female"),
    "truth": ("true genuine authentic accurate", "false fake forged inaccurate"),
    "presence": ("present", "absent"),
    "effect": ("effective successful succeed", "ineffective unsuccessful"),
    "tumour": ("benign", "malignant"),
    "consciousness": ("conscious awake", "unconscious"),
    "sobriety": ("sober", "drunk intoxicated"),
    "latitude": ("north northern northbound", "south southern southbound"),
    "longitude": ("east eastern eastbound", "west western westbound"),
}

_IN_CONTEXT = {
    "change": r"\b(?:(up)|down)(?=\s(?:by\s|from\s)?[$€£]?\d|\s(?:sharply|slightly|year.on))"
    r"|(?:(?<=were\s)|(?<=went\s)|(?<=[gc]o[nm]e\s)|(?<=\bare\s))(?:(up)|down)\b(?!\s(?:to|for|against|the|in\sarms))",
    "decision": r"\b(?:(voted (?:for|through)|signed off|green-?lit)"
    r"|(?:threw|thrown) out|(?:voted|turned|struck) down|voted against)\b",
    "duty": r"\b(?-i:(must|shall)|may)(?=\s(?!not\b|have\b|be\b)[a-z])",
    "frequency": r"\b(?:(more)|less)(?=\s(?:common|frequent|likely|often|effective|severe))",
    "side": r"\b(?:(right)|left)(?=[\s-](?:hand|arm|leg|knee|hip|foot|eye|ear|lung|kidney|breast|"
    r"shoulder|ankle|wrist|side|lane|engine|wing|ventricle|coronary)\b)",
}
"""Words that point only in some company. A group matches the positive end."""


@cache
def _directions() -> dict[str, tuple[str, int]]:
    """The axis and the sign of each word, in each of its regular forms."""
    return {
        form: (axis, sign)
        for axis, ends in _AXES.items()
        for sign, listed in zip((1, -1), ends, strict=True)
        for word in listed.split()
        for stem in (word.removesuffix("e"), word + word[-1])
        for form in (word, f"{word}s", f"{stem}es", f"{stem}ed", f"{stem}ing")
    }


def _direction(match: re.Match[str], axis: str, sign: int) -> Value:
    return Value("direction", *match.span(), match[0], sign, sign, sign, unit=axis)


def _negations(text: str) -> Iterator[Value]:
    return (Value("negation", *match.span(), match[0]) for match in re.finditer(_NEGATION, text))


def shouted_negations(text: str) -> Iterator[Value]:
    """Those in capitals, as in "SHALL NOT BE LIABLE", which would pass for a part of a name."""
    if re.search("[A-Z]{2}", text):
        yield from (value for value in _negations(text) if value.text.isupper())


def polarities(text: str) -> Iterator[Value]:
    yield from _negations(text)
    for axis, pattern in _IN_CONTEXT.items():
        for match in re.finditer(pattern, text, re.IGNORECASE):
            yield _direction(match, axis, 1 if match.lastindex else -1)
    directions = _directions()
    for match in re.finditer(r"\w+", text):
        if found := directions.get(match[0].casefold()):
            yield _direction(match, *found)
