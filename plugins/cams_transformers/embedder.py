"""Sentence and token vectors from an encoder."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import frozen

from cams_core.text import token_ranges
from cams_transformers.backbone import Backbone
from cams_transformers.loading import ModelOptions
from cams_transformers.pooling import Pooling, pooling_of

if TYPE_CHECKING:
    from cams_core.protocols import Floats


@frozen(kw_only=True)
class EmbedderOptions(ModelOptions):
    model: str = "sentence-transformers/all-MiniLM-L6-v2"
    prefix: str = ""
    """Put before each text. E5 models expect "query: "."""


def _unit(rows: Floats) -> Floats:
    import numpy as np

    unit: Floats = rows / np.linalg.norm(rows, axis=-1, keepdims=True).clip(min=1e-12)
    return unit


class TransformersEmbedder(Backbone):
    options: EmbedderOptions

    @property
    def auto_class(self) -> str:
        return "AutoModel"

    @cached_property
    def _pooling(self) -> Pooling:
        return pooling_of(self.model, self.folder, prefixed=bool(self.options.prefix))

    @cached_property
    def fingerprint(self) -> str:
        return f"{super().fingerprint} {self._pooling}"

    def embed(self, texts: Sequence[str]) -> Floats:
        import numpy as np

        encoded = self.encode([self.options.prefix + t for t in texts], self._pooling.max_tokens)
        pooled = [self._pooling(states.numpy()) for states in self.outputs(encoded)]
        return _unit(np.stack(pooled)) if texts else np.zeros((0, 1), dtype=np.float32)

    def embed_tokens(self, texts: Sequence[str]) -> list[Floats]:
        import numpy as np

        vectors, encoded = [], self.encode([self.options.prefix + text for text in texts])
        for text, own, states in zip(texts, encoded, self.outputs(encoded), strict=True):
            pieces = np.array(own.offsets[: len(states)]) - len(self.options.prefix)
            tokens = np.array(token_ranges(text)).reshape(-1, 2)
            overlap = (pieces[:, 0] < tokens[:, 1:]) & (pieces[:, 1] > tokens[:, :1])
            # A token past the model's limit, or unknown to it, gets the vector of the whole text.
            overlap[~overlap.any(axis=1)] = True
            vectors.append(_unit(overlap.astype(np.float32) @ states.numpy()))
        return vectors
