"""Chooses the claim whose wording stands for its cluster."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from cams_core import Claim
from cams_core.language import share, stands_alone, terms
from cams_core.text import words

_PRONOUNS = frozenset("he she they him his her them their".split())
_HEDGES = ("alleg", "accus", "reportedly", "suspected", "purported", "unconfirmed")
_SHORTEST, _LONGEST = 8, 28
"""The range of lengths, in words, at which a sentence informs without sprawling."""


def _standalone(text: str) -> float:
    """0 for a sentence that can be read alone, and less for each sign that it cannot."""
    folded = words(text)
    named = any(word[:1].isupper() for word in text.split()[1:])
    faults = (
        (2.0, not stands_alone(text)),
        (0.3, not named and not _PRONOUNS.isdisjoint(folded)),
        (0.5, len(re.findall('["“”]', text)) % 2 or text.count("(") != text.count(")")),
        (0.5, text[:1].islower() or text.endswith((":", "...", "…"))),
        (0.4, (len(folded) > 3 and text.title() == text) or text.isupper()),
    )
    return -sum(weight for weight, found in faults if found)


def _informative(text: str) -> float:
    tokens = text.split()
    specifics = sum(token[0].isupper() or any(map(str.isdigit, token)) for token in tokens[1:])
    misfit = max(_SHORTEST - len(tokens), (len(tokens) - _LONGEST) / 2, 0)
    return 0.06 * min(specifics, 4) - 0.06 * misfit


def best_wording(members: Sequence[Claim], disputed: Collection[str]) -> str:
    """A `disputed` claim comes first, since it holds the value at issue. Then a hedged one does.

    Among equals, the choice weighs standing alone, being informative, and saying what the members
    agree on and little else.
    """
    stems = {claim.text: terms(claim.text) for claim in members}
    if len(stems) == 1:
        return members[0].text
    holders = Counter(stem for found in stems.values() for stem in found)
    agreed = frozenset(stem for stem, count in holders.items() if count > 1)

    def merit(claim: Claim) -> tuple[bool, bool, float, str]:
        own = stems[claim.text]
        support = sum(holders[stem] - 1 for stem in own) / max(len(own), 1) / (len(stems) - 1)
        hedged = any(word.startswith(_HEDGES) for word in words(claim.text))
        quality = support + share(agreed, own) + _standalone(claim.text) + _informative(claim.text)
        return claim.id in disputed, hedged, quality, claim.text

    return max(members, key=merit).text
