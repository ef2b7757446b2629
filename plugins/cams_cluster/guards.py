"""Differences that rule a match out, however alike two texts are otherwise."""

from itertools import pairwise

from cams_core.language import FIGURES, Value, clashes, compatible, find_values, share, term, terms
from cams_core.protocols import Pair
from cams_core.text import words

_SAME_REMAINDER = 0.85
_NEGATION_REACH = 3
"""A negation surely governs the next content word, and may govern this many."""
_IMPLIED_NEGATIONS = terms("deny denial refuse reject dispute lack unknown unclear stop")
_ARTICLES = ("a", "an", "the")
_LIST_WORDS = frozenset(("and", "or", "with", "v", "vs"))


def _slot(text: str, name: Value) -> list[str] | None:
    """The place of a name: the subject, after a content word, or between two words."""
    before, after = words(text[: name.start])[-1:], words(text[name.end :])[:1]
    if not before or term(before[0]):
        return before
    return None if before[0] in _ARTICLES else before + after


def _names_differ(one: str, other: str) -> bool:
    """Two sources often name different bystanders, so only names in one slot count."""
    for ours, theirs in clashes(one, other, {"name"}):
        rest, their_rest = terms(one) - terms(ours.text), terms(other) - terms(theirs.text)
        alike = min(share(rest, their_rest), share(their_rest, rest)) >= _SAME_REMAINDER
        if alike or _slot(one, ours) == _slot(other, theirs) is not None:
            return True
    return False


def _relations(text: str) -> set[tuple[str, tuple[str, ...], str]]:
    names = [value for value in find_values(text) if value.kind == "name"]
    return {
        (left.words[-1], between, right.words[-1])
        for left, right in pairwise(names)
        if (between := tuple(words(text[left.end : right.start])))
        if not _LIST_WORDS.issuperset(between)
    }


def _roles_swap(one: str, other: str) -> bool:
    ours, theirs = _relations(one), _relations(other)
    return any(relation[::-1] in theirs - ours for relation in ours - theirs)


def _negations(text: str) -> list[Value]:
    return [value for value in find_values(text) if value.kind == "negation"]


def _negated(text: str, reach: int) -> set[str]:
    following = (filter(None, map(term, words(text[value.end :]))) for value in _negations(text))
    return {stem for stems in following for stem in list(stems)[:reach]}


def _denies(one: str, other: str) -> bool:
    """Whether `one` negates a word that `other` affirms."""
    if _IMPLIED_NEGATIONS & (terms(other) - terms(one)):
        return False
    if len(_negations(one)) <= len(_negations(other)) and terms(one) != terms(other):
        return False
    affirmed = terms(other) - _negated(other, _NEGATION_REACH)
    return not affirmed.isdisjoint(_negated(one, 1))


def clash(one: str, other: str) -> bool:
    """Whether the texts differ in a figure, date, direction, name, role or negation."""
    return (
        bool(clashes(one, other))
        or _names_differ(one, other)
        or _roles_swap(one, other)
        or _denies(one, other)
        or _denies(other, one)
    )


def one_is_negated(one: str, other: str) -> bool:
    return bool(_negations(one)) != bool(_negations(other))


def respelled(one: str, other: str) -> Pair:
    """The texts with one spelling for each figure that both give, as "12" for "a dozen".

    Small models take two spellings of a figure for two figures.
    """

    def respell(text: str, model: str) -> str:
        theirs = [value for value in find_values(model) if value.kind in FIGURES]
        for value in reversed(find_values(text)):
            spellings = [rival.text for rival in theirs if compatible(value, rival)]
            if spellings and value.text not in spellings:
                text = text[: value.start] + min(value.text, *spellings) + text[value.end :]
        return text

    return respell(one, other), respell(other, one)
