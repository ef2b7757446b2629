"""Chooses the claim whose wording stands for its cluster."""

from collections import Counter
from collections.abc import Collection, Sequence

from cams_core import Claim
from cams_core.language import finite_verbs, leans, reports, share, terms
from cams_core.text import word_count

_SHORTEST, _LONGEST = 8, 28
"""The range of lengths, in words, at which a sentence informs without sprawling."""
_MISFIT = 0.06


def best_wording(members: Sequence[Claim], disputed: Collection[str]) -> str:
    """A `disputed` claim comes first, since it holds the value at issue.

    Then a sentence that can be read alone, and one that says whose word it is, lest an allegation
    become a fact. Among equals, the one that says what the members agree on and little else.
    """
    stems = {claim.text: terms(claim.text) for claim in members}
    if len(stems) == 1:
        return members[0].text
    holders = Counter(stem for found in stems.values() for stem in found)
    agreed = frozenset(stem for stem, count in holders.items() if count > 1)

    def merit(claim: Claim) -> tuple[bool, bool, bool, float, str]:
        text, own, size = claim.text, stems[claim.text], word_count(claim.text)
        support = sum(holders[stem] - 1 for stem in own) / max(len(own), 1) / (len(stems) - 1)
        misfit = max(_SHORTEST - size, (size - _LONGEST) / 2, 0)
        whole = bool(finite_verbs(text)) and not leans(text)
        quality = support + share(agreed, own) - _MISFIT * misfit
        return claim.id in disputed, whole, reports(text), quality, text

    return max(members, key=merit).text
