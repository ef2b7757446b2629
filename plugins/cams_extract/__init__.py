"""Extractors."""

from collections.abc import Iterator, Sequence

from cams_core import Component, Document, Extraction, Run, hookimpl
from cams_core.text import sentence_spans


class Sentences:
    def extract(self, documents: Sequence[Document], run: Run) -> Iterator[Extraction]:
        for document in documents:
            for start, end in sentence_spans(document.text):
                quote = document.text[start:end]
                yield Extraction(" ".join(quote.split()), quote, document.id, (start, end))


class Given:
    def extract(self, documents: Sequence[Document], run: Run) -> Sequence[Extraction]:
        return run.topic.claims


@hookimpl
def cams_extractors() -> list[Component]:
    return [
        Component("clauses", lambda _: Sentences(), "Clause-sized claims, by rules."),
        Component("sentences", lambda _: Sentences(), "Each sentence is a claim."),
        Component("given", lambda _: Given(), "The claims that come with the topic."),
    ]
