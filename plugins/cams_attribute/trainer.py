"""Fits the ranker's weights to statements whose evidence is labelled."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cams_attribute.ranker import MODEL_NAME, UNTRAINED, shortlists
from cams_core import Run
from cams_core.storage import gold_evidence
from cams_core.training import Example, save


class SpanTrainer:
    order = 30

    def fitted_name(self, run: Run) -> str | None:
        return MODEL_NAME if run.assembly.config.choice("attribute").use == "spans" else None

    def examples(self, run: Run) -> list[Example] | None:
        if not run.topic.statements or not (evidence := gold_evidence(run.topic)):
            return None
        labelled = zip(run.topic.statements, evidence, strict=True)
        found = shortlists(run.topic.statements, run)
        examples = [
            (features, any(2 * span.shared(p.doc_id, p.start, p.end) > span.size for span in gold))
            for text, gold in labelled
            for p, features in found[text].items()
        ]
        return examples if any(label for _, label in examples) else None

    def fit(
        self, examples: Sequence[list[Example]], directory: Path, run: Run
    ) -> Mapping[str, Any]:
        save(UNTRAINED.refitted([example for topic in examples for example in topic]), directory)
        return {"features": list(UNTRAINED.weights)}
