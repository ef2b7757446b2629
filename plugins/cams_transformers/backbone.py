"""What the embedder, the NLI model, the pair scorer, the answerer and the chat share."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from cams_transformers.loading import (
    ModelOptions,
    is_tuned,
    load,
    model_folder,
    precision_of,
    reporting,
    settings_of,
)
from cams_transformers.network import Network, network

_load_once = cache(load)


class Backbone:
    def __init__(self, options: ModelOptions) -> None:
        self.options = options
        self.model = options.model

    @property
    def auto_class(self) -> str:
        return "AutoModelForSequenceClassification"

    @property
    def folder(self) -> Path:
        return model_folder(self.options.model, self.options.revision)

    @cached_property
    def revision(self) -> str:
        """The hub's commit, or for a folder the time of its last change."""
        if self.folder.parent.name == "snapshots":
            return self.folder.name
        return str(max((path.stat().st_mtime_ns for path in self.folder.iterdir()), default=0))

    @cached_property
    def precision(self) -> str:
        return precision_of(self.options, self.settings)

    @cached_property
    def fingerprint(self) -> str:
        return f"{self.revision} {self.precision}"

    def stock(self, auto_class: str) -> tuple[Any, Any]:
        """The tokenizer and the model as transformers gives them, for work of another kind."""
        return _load_once(auto_class, self.folder, self.options.device, self.precision)

    @cached_property
    def settings(self) -> Mapping[str, Any]:
        return settings_of(self.folder)

    @cached_property
    def _network(self) -> Network:
        device, tuned = self.options.device, is_tuned(self.options, self.settings)
        with reporting(self.folder):
            loaded = network(self.auto_class, self.folder, device, self.precision, tuned)
        loaded.tokenizer.no_padding()
        # A source that spells out "[SEP]" or "</s>" must not get the control token.
        loaded.tokenizer.encode_special_tokens = True
        return loaded

    @property
    def window(self) -> int:
        """The most tokens of one input."""
        return min(self.options.max_tokens, int(self._network.max_tokens))

    def pieces(self, text: str) -> Any:
        """All of a text's tokens, without the model's own marks."""
        self._network.tokenizer.no_truncation()
        return self._network.tokenizer.encode(text, add_special_tokens=False)

    def encode(self, texts: Sequence[str | tuple[str, str]], limit: int | None = None) -> list[Any]:
        self._network.tokenizer.enable_truncation(min(self.window, limit or self.window))
        return list(self._network.tokenizer.encode_batch(list(texts)))

    def _batches(self, lengths: Sequence[int]) -> Iterator[list[int]]:
        """The longest texts first. Where they are padded, each costs as much as the longest."""
        batch: list[int] = []
        used = 0
        for row in sorted(range(len(lengths)), key=lengths.__getitem__, reverse=True):
            used += lengths[batch[0] if batch and self._network.pads else row]
            if batch and used > self.options.batch_tokens:
                yield batch
                batch, used = [], lengths[row]
            batch.append(row)
        if batch:
            yield batch

    def outputs(self, encoded: Sequence[Any]) -> list[Any]:
        """A float32 tensor for each text: its logits, or a row for each of its tokens."""
        import torch

        found: dict[int, Any] = {}
        with torch.inference_mode():
            for rows in self._batches([len(text) for text in encoded]):
                found.update(zip(rows, self._network.run([encoded[r] for r in rows]), strict=True))
        return [found[row] for row in range(len(encoded))]
