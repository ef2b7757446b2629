"""All that knows English: the language `english`, and the extractors `clauses` and `sentences`."""

from attrs import field, frozen, validators

from cams_core import Component, hookimpl
from cams_core.protocols import Extractor, Language


@frozen
class SentenceOptions:
    skip_boilerplate: bool = True
    """Leave out navigation, captions, credits, notices and headlines."""


@frozen
class ClauseOptions(SentenceOptions):
    split_above: int = field(default=14, validator=validators.ge(0))
    """A sentence of at most this many words is not cut."""
    resolve_references: bool = True
    """Name the thing that "it" stands for, where there is only one. No person is ever named."""


def _english(_: object) -> Language:
    from cams_english.language import English

    return English()


def _clauses(options: ClauseOptions) -> Extractor:
    from cams_english.extract.extractors import Clauses

    return Clauses(options)


def _sentences(options: SentenceOptions) -> Extractor:
    from cams_english.extract.extractors import Sentences

    return Sentences(options)


@hookimpl
def cams_languages() -> list[Component]:
    return [Component("english", _english, "English stems, values and grammar, by rules.")]


@hookimpl
def cams_extractors() -> list[Component]:
    return [
        Component(
            "clauses", _clauses, "Sentences, items and rows that can be read alone.", ClauseOptions
        ),
        Component("sentences", _sentences, "Each sentence is a claim.", SentenceOptions),
    ]
