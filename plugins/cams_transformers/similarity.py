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
        if not pairs:
            return []
        logits = self.logits(pairs)
        if logits.shape[1] != 1:
            raise ConfigError(f"similarity.model must have one output; '{self.model}' has more.")
        return list(logits[:, 0].sigmoid().tolist())
