"""The rules of whichever language is at work. `protocols.Language` says what each one gives."""

from collections.abc import Callable, Sequence
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec, TypeVar

from cams_core.language.values import Part
from cams_core.protocols import Language
from cams_core.registry.speaking import spoken
from cams_core.text.tokens import words

P = ParamSpec("P")
T = TypeVar("T")
_SENTENCE = 500


def _bound_late(method: Callable[Concatenate[Language, P], T]) -> Callable[P, T]:
    name = method.__name__

    @wraps(method)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        own: Callable[P, T] = getattr(spoken(), name)
        return own(*arguments, **keywords)

    return call


term = _bound_late(Language.term)
find_values = _bound_late(Language.find_values)
recognizes = _bound_late(Language.recognizes)
lexicon = _bound_late(Language.lexicon)
is_common_word = _bound_late(Language.is_common_word)
finite_verbs = _bound_late(Language.finite_verbs)
points_back = _bound_late(Language.points_back)
leans = _bound_late(Language.leans)
stands_alone = _bound_late(Language.stands_alone)
speaks_personally = _bound_late(Language.speaks_personally)
presupposed = _bound_late(Language.presupposed)
reporting_terms = _bound_late(Language.reporting_terms)
is_modal = _bound_late(Language.is_modal)
gives_cause = _bound_late(Language.gives_cause)
is_one_sides_word = _bound_late(Language.is_one_sides_word)
dropped_condition = _bound_late(Language.dropped_condition)
asserts = _bound_late(Language.asserts)
readings = _bound_late(Language.readings)
points_to_earlier = _bound_late(Language.points_to_earlier)
proposition = _bound_late(Language.proposition)
answered = _bound_late(Language.answered)
labels = _bound_late(Language.labels)
is_mail_footer = _bound_late(Language.is_mail_footer)


def _terms(text: str, stem: Callable[[str], str]) -> frozenset[str]:
    return frozenset(filter(None, map(stem, words(text))))


# Every sentence of the largest input is remembered, and only a few longer texts.
_of_sentence, _of_document = lru_cache(2**16)(_terms), lru_cache(2**9)(_terms)


def terms(text: str) -> frozenset[str]:
    """The stems of a text's content words and figures."""
    return (_of_sentence if len(text) <= _SENTENCE else _of_document)(text, spoken().term)


def share(part: frozenset[str], whole: frozenset[str]) -> float:
    """How much of `part` is in `whole`, from 0 to 1. An empty part gives 0."""
    return len(part & whole) / max(len(part), 1)


def introduced(text: str) -> frozenset[str]:
    """The terms that later sentences may take as known."""
    return terms(text) - presupposed(text)


def reports(text: str) -> bool:
    """Whether it marks words as someone's."""
    return not terms(text).isdisjoint(reporting_terms())


def ends_item(line: str) -> bool:
    """Whether it ends as an item of a list does: with ";", or a conjunction after a mark."""
    rest, _, word = line.rpartition(" ")
    return line.endswith(";") or (rest.endswith((";", ",")) and lexicon().get(word) == "CC")


def split_parts(text: str) -> Sequence[Part]:
    """At least one part. Where the language sees one fact only, it is the whole text."""
    return spoken().split_parts(text) or [Part(text, text)]
