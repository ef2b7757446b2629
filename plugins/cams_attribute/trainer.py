"""Fits the ranker's weights to statements whose evidence is labelled."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from cams_attribute.ranker import MODEL_NAME, UNTRAINED, shortlists
from cams_core import InputError, Passage, Run
from cams_core.storage import structure
from cams_core.training import Example, save


@frozen
class Gold:
    """One labelled span, as a topics file gives it."""

    doc_id: str
    pieces: tuple[tuple[int, int], ...]

    def lies_in(self, passage: Passage) -> bool:
        """With more than half of its characters."""
        inside = (min(end, passage.end) - max(start, passage.start) for start, end in self.pieces)
        held = sum(size for size in inside if size > 0 and passage.doc_id == self.doc_id)
        return 2 * held > sum(end - start for start, end in self.pieces)


def _gold(run: Run) -> tuple[tuple[Gold, ...], ...]:
    where = f"The `evidence` of topic '{run.topic.id}'"
    try:
        gold: tuple[tuple[Gold, ...], ...] = structure(
            run.topic.extras["evidence"], tuple[tuple[Gold, ...], ...]
        )
    except ValueError as error:
        raise InputError(f"{where} is not valid: {error}.") from error
    if len(gold) != len(run.topic.statements):
        raise InputError(f"{where} must have one list of spans for each statement.")
    if unknown := {span.doc_id for spans in gold for span in spans} - run.documents.keys():
        raise InputError(f"{where} names the unknown document '{min(unknown)}'.")
    return gold


class SpanTrainer:
    order = 30

    def fitted_name(self, run: Run) -> str | None:
        return MODEL_NAME if run.assembly.config.choice("attribute").use == "spans" else None

    def examples(self, run: Run) -> list[Example] | None:
        if not run.topic.statements or not run.topic.extras.get("evidence"):
            return None
        labelled = zip(run.topic.statements, _gold(run), strict=True)
        found = shortlists(run.topic.statements, run)
        examples = [
            (features, any(span.lies_in(passage) for span in gold))
            for text, gold in labelled
            for passage, features in found[text].items()
        ]
        return examples if any(label for _, label in examples) else None

    def fit(
        self, examples: Sequence[list[Example]], directory: Path, run: Run
    ) -> Mapping[str, Any]:
        save(UNTRAINED.refitted([example for topic in examples for example in topic]), directory)
        return {"features": list(UNTRAINED.weights)}
