"""Similarity in meaning, from a cross-encoder."""

from collections.abc import Sequence

from attrs import frozen

from cams_core import ConfigError
from cams_transformers.backbone import Backbone
from cams_transformers.loading import ModelOptions


@frozen(kw_only=True)
class SimilarityOptions(ModelOptions):
    model: str = "cross-encoder/stsb-distilroberta-base"


class CrossEncoder(Backbone):
    def score(self, pairs: Sequence[tuple[str, str]]) -> list[float]:
        rows = self.outputs(self.encode(pairs))
        if any(len(logits) != 1 for logits in rows):
            raise ConfigError(f"similarity.model must have one output; '{self.model}' has more.")
        return [logits.sigmoid().item() for logits in rows]
