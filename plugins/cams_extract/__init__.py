"""The `given` extractor: claims that were made elsewhere."""

from collections.abc import Sequence

from cams_core import Component, Document, Extraction, InputError, Run, hookimpl


class Given:
    def extract(self, documents: Sequence[Document], run: Run) -> Sequence[Extraction]:
        if not run.topic.claims:
            raise InputError(
                f"The 'given' extractor needs claims, and topic '{run.topic.id}' has none. Add "
                '"claims": [{"claim", "quote", "doc_id"}] to the topic, or set extract.use=clauses.'
            )
        return run.topic.claims


@hookimpl
def cams_extractors() -> list[Component]:
    return [Component("given", lambda _: Given(), "The claims that come with the topic.")]
