"""BERT, RoBERTa and DeBERTa-v3 on a CPU, straight from their files.

The arithmetic is that of transformers, which takes longer to import than a short topic takes to
summarize. Texts are laid end to end with no padding, DeBERTa's relative positions are projected
once, and a classifier's last layer computes only the first token, which is all that it reads.
"""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import torch
from safetensors.torch import load_file
from torch.nn.functional import gelu, layer_norm, pad, scaled_dot_product_attention

from cams_transformers.linear import ROW_STEP, Linear, linear

Settings = Mapping[str, Any]

_FILES = ("model.safetensors", "tokenizer.json", "tokenizer_config.json")
_PLAIN = {
    "hidden_act": "gelu",
    "pooler_hidden_act": "gelu",
    "position_embedding_type": "absolute",
    "is_decoder": False,
    "conv_kernel_size": 0,
}
_DEBERTA_V3 = {
    "relative_attention": True,
    "share_att_key": True,
    "position_buckets": 256,
    "position_biased_input": False,
    "norm_rel_ebd": "layer_norm",
}
_CLASSIFIER_OF_TYPE = {
    "bert": ("pooler.dense", torch.tanh, "classifier"),
    "roberta": ("classifier.dense", torch.tanh, "classifier.out_proj"),
    "xlm-roberta": ("classifier.dense", torch.tanh, "classifier.out_proj"),
    "deberta-v2": ("pooler.dense", gelu, "classifier"),
}


def can_run(folder: Path, settings: Settings) -> bool:
    is_v3 = all(settings.get(key) == value for key, value in _DEBERTA_V3.items())
    is_v3 = is_v3 and all(kind in settings.get("pos_att_type", "") for kind in ("c2p", "p2c"))
    return (
        settings.get("model_type") in _CLASSIFIER_OF_TYPE
        and (settings["model_type"] != "deberta-v2" or is_v3)
        and all(settings.get(key, value) == value for key, value in _PLAIN.items())
        and settings.get("embedding_size") in (None, settings.get("hidden_size"))
        and all((folder / name).exists() for name in _FILES)
    )


class _Weights(dict[str, Any]):
    """Mapped from their file, so that of the vocabulary only the rows in use are ever read."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        prefix = settings["model_type"].removeprefix("xlm-").removesuffix("-v2") + "."
        for key, tensor in load_file(folder / "model.safetensors").items():
            name = key.removeprefix(prefix).replace(".gamma", ".weight").replace(".beta", ".bias")
            self[name] = tensor
        self._epsilon = settings.get("layer_norm_eps", 1e-12)

    def __missing__(self, key: str) -> Any:
        raise ValueError(f"it was not trained for this use and lacks {key}")

    def linear(self, *names: str, precision: str = "float32") -> Linear:
        """Layers that read the same input are run as one."""
        weights, biases = ([self[f"{n}.{part}"] for n in names] for part in ("weight", "bias"))
        return linear(torch.cat(weights) if names[1:] else weights[0], torch.cat(biases), precision)

    def norm(self, name: str) -> Linear:
        weight, bias = (self[f"{name}.LayerNorm.{part}"].float() for part in ("weight", "bias"))
        return lambda rows: layer_norm(rows, weight.shape, weight, bias, self._epsilon)


def _buckets(length: int, settings: Settings) -> tuple[slice, Any]:
    """DeBERTa's relative positions that a text uses, and which of them each two tokens have."""
    count, farthest = settings["position_buckets"], settings.get("max_relative_positions", -1)
    farthest = farthest if farthest > 0 else settings["max_position_embeddings"]
    apart, exact = torch.arange(length)[:, None] - torch.arange(length), count // 2
    share = torch.log(apart.abs().clamp(min=exact) / exact) / math.log((farthest - 1) / exact)
    coarse = (torch.ceil(share * (exact - 1)).long() + exact) * apart.sign()
    buckets = (apart.where(apart.abs() <= exact, coarse) + count).clamp(0, 2 * count - 1)
    low = int(buckets.min())
    return slice(low, int(buckets.max()) + 1), buckets - low


class _Layer:
    def __init__(
        self, weights: _Weights, name: str, heads: int, precision: str, positions: Any
    ) -> None:
        suffix, dense = "" if positions is None else "_proj", weights.linear
        roles = (f"{name}.attention.self.{role}{suffix}" for role in ("query", "key", "value"))
        self._heads, self._project = heads, dense(*roles, precision=precision)
        self._mix = dense(f"{name}.attention.output.dense", precision=precision)
        self._widen = dense(f"{name}.intermediate.dense", precision=precision)
        self._narrow = dense(f"{name}.output.dense", precision=precision)
        self._norms = weights.norm(f"{name}.attention.output"), weights.norm(f"{name}.output")
        self._positions = None if positions is None else self._by_head(positions)[:2].contiguous()

    def _by_head(self, rows: Any) -> Any:
        """Queries, keys and values, each of shape (heads, tokens, head size)."""
        return self._project(rows).unflatten(1, (3, self._heads, -1)).permute(1, 2, 0, 3)

    def _attend(self, queries: Any, keys: Any, values: Any, buckets: Any) -> Any:
        bias, scale = None, queries.shape[-1] ** -0.5
        if self._positions is not None:
            used, which = buckets
            position_queries, position_keys = self._positions[:, :, used].mT
            which, scale = which[: queries.shape[1]].expand(self._heads, -1, -1), scale / 3**0.5
            bias = (queries @ position_keys).gather(2, which)
            bias = bias.add_((keys @ position_queries).gather(2, which.mT).mT).mul_(scale)[None]
        batch = queries[None], keys[None], values[None]
        return scaled_dot_product_attention(*batch, bias, scale=scale)[0].transpose(0, 1).flatten(1)

    def __call__(self, hidden: Any, lengths: list[int], buckets: list[Any], kept: slice) -> Any:
        """The new states of the `kept` tokens of each text."""
        texts = zip(self._by_head(hidden).split(lengths, dim=2), buckets, strict=True)
        mixed = torch.cat([self._attend(q[:, kept], k, v, own) for (q, k, v), own in texts])
        if kept.stop:
            hidden = torch.cat([text[kept] for text in hidden.split(lengths)])
        hidden = self._norms[0](self._mix(mixed).add_(hidden))
        return self._norms[1](self._narrow(torch.ops.aten.gelu_(self._widen(hidden))).add_(hidden))


class Encoder:
    def __init__(self, auto_class: str, folder: Path, settings: Settings, precision: str) -> None:
        self._settings, self._weights = settings, (weights := _Weights(folder, settings))
        self._classifies = auto_class == "AutoModelForSequenceClassification"
        self._head: list[Linear] = []
        if self._classifies:
            pooler, activation, classifier = _CLASSIFIER_OF_TYPE[settings["model_type"]]
            self._head = [weights.linear(pooler), activation, weights.linear(classifier)]
        elif auto_class == "AutoModelForQuestionAnswering":
            self._head = [weights.linear("qa_outputs")]
        self._relative, positions = settings["model_type"] == "deberta-v2", None
        if self._relative:
            positions = weights.norm("encoder")(weights["encoder.rel_embeddings.weight"].float())
        self._norm = weights.norm("embeddings")
        self._layers = [
            _Layer(weights, name, settings["num_attention_heads"], precision, positions)
            for name in map("encoder.layer.{}".format, range(settings["num_hidden_layers"]))
        ]

    def _embedded(self, texts: Sequence[Any]) -> Any:
        settings = self._settings
        rows = {"word": [number for text in texts for number in text.ids]}
        if kinds := settings.get("type_vocab_size", 0 if self._relative else 2):
            rows["token_type"] = [kind % kinds for text in texts for kind in text.type_ids]
        if not self._relative:
            first = 0 if settings["model_type"] == "bert" else settings.get("pad_token_id", 1) + 1
            rows["position"] = [first + place for text in texts for place in range(len(text))]
        found = (self._weights[f"embeddings.{name}_embeddings.weight"][rows[name]] for name in rows)
        return self._norm(sum(vectors.float() for vectors in found))

    def __call__(self, texts: Sequence[Any]) -> Sequence[Any]:
        lengths, hidden = [len(text) for text in texts], self._embedded(texts)
        if spare := -len(hidden) % ROW_STEP:  # a blank text, so that no layer has to pad the rows
            lengths, hidden = [*lengths, spare], pad(hidden, (0, 0, 0, spare))
        buckets = [_buckets(n, self._settings) if self._relative else None for n in lengths]
        for layer in self._layers:
            first_only = self._classifies and layer is self._layers[-1]
            hidden = layer(hidden, lengths, buckets, slice(1 if first_only else None))
        for step in self._head:
            hidden = step(hidden)
        return list(hidden if self._classifies else hidden.split(lengths))[: len(texts)]
