"""What the embedder, the NLI model and the pair scorer share: lazy loading and batching."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from cams_core import BackendUnavailableError
from cams_transformers import deberta
from cams_transformers.loading import ModelOptions, load, model_folder, revision_of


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
    def fingerprint(self) -> str:
        return revision_of(self.options)

    @cached_property
    def settings(self) -> Mapping[str, Any]:
        """The model's config.json, read without importing torch."""
        try:
            return dict(json.loads((self.folder / "config.json").read_text(encoding="utf-8")))
        except (OSError, ValueError) as error:
            raise BackendUnavailableError(f"'{self.model}' has no readable config.json.") from error

    @property
    def loaded(self) -> tuple[Any, Any]:
        options = self.options
        return load(self.auto_class, self.folder, options.device, options.precision, options.fast)

    def encode(self, *texts: Sequence[str], **options: Any) -> Any:
        tokenizer = self.loaded[0]
        limit = min(self.options.max_tokens, tokenizer.model_max_length)
        # A source that spells out "[SEP]" or "</s>" must not get the control token.
        options |= {"truncation": True, "max_length": limit, "split_special_tokens": True}
        return tokenizer(*map(list, texts), **options)

    def batches(self, encoded: Any) -> Iterator[tuple[list[int], dict[str, Any]]]:
        """Row numbers and padded tensors. Rows of like length go together, to waste little."""
        import torch

        tokenizer, model = self.loaded
        lengths = [len(ids) for ids in encoded["input_ids"]]
        waiting = sorted(range(len(lengths)), key=lengths.__getitem__)
        while waiting:
            width = lengths[waiting[-1]]
            rows = [waiting.pop()]
            while waiting and (len(rows) + 1) * width <= self.options.batch_tokens:
                if len(rows) * width >= 256 and lengths[waiting[-1]] < 0.8 * width:
                    break
                rows.append(waiting.pop())
            tensors = {}
            for name in encoded.keys() & set(tokenizer.model_input_names):
                filler = (tokenizer.pad_token_id or 0) if name == "input_ids" else 0
                padded = [encoded[name][row] + [filler] * (width - lengths[row]) for row in rows]
                tensors[name] = torch.tensor(padded, device=model.device)
            yield rows, tensors

    def logits(self, pairs: Sequence[tuple[str, str]]) -> Any:
        """The classifier's float32 output for each pair."""
        import torch

        model = self.loaded[1]
        lean = self.options.fast and deberta.is_supported(model)
        logits = torch.empty(len(pairs), model.config.num_labels)
        with torch.inference_mode():
            for rows, tensors in self.batches(self.encode(*zip(*pairs, strict=True))):
                found = deberta.lean_logits(model, **tensors) if lean else model(**tensors).logits
                logits[rows] = found.float().cpu()
        return logits
