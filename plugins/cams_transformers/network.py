"""A loaded model as a function of encoded texts: our own encoder where it fits, else the stock."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

from attrs import frozen

from cams_transformers.loading import load, settings_of


@frozen
class Network:
    tokenizer: Any
    """Of the tokenizers library."""
    max_tokens: int
    run: Callable[[Sequence[Any]], Sequence[Any]]
    """From encoded texts to the output for each: its logits, or a row for each of its tokens."""
    pads: bool


def _run_padded(tokenizer: Any, model: Any, texts: Sequence[Any]) -> Sequence[Any]:
    import torch

    width = max(map(len, texts))
    for text in texts:
        text.pad(width, pad_id=tokenizer.pad_token_id or 0)
    parts = {"input_ids": "ids", "attention_mask": "attention_mask", "token_type_ids": "type_ids"}
    inputs = {
        name: torch.tensor([getattr(text, parts[name]) for text in texts], device=model.device)
        for name in parts.keys() & tokenizer.model_input_names
    }
    if model.can_generate():
        start = torch.full_like(inputs["input_ids"][:, :1], model.config.decoder_start_token_id)
        return list(model(**inputs, decoder_input_ids=start).logits[:, 0].float().cpu())
    output = model(**inputs)
    if "logits" in output:
        return list(output.logits.float().cpu())
    ends = [output[name] for name in ("start_logits", "end_logits") if name in output]
    rows = (torch.stack(ends, -1) if ends else output.last_hidden_state).float().cpu()
    return [row[: sum(text.attention_mask)] for row, text in zip(rows, texts, strict=True)]


@cache
def network(auto_class: str, folder: Path, device: str, precision: str, tuned: bool) -> Network:
    import torch
    from tokenizers import Tokenizer

    from cams_transformers.encoder import Encoder, can_run
    from cams_transformers.linear import linear

    if tuned and can_run(folder, settings := settings_of(folder)):
        limit = settings_of(folder, "tokenizer_config.json").get("model_max_length", 512)
        tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        return Network(tokenizer, limit, Encoder(auto_class, folder, settings, precision), False)
    tokenizer, model = load(auto_class, folder, device, precision)
    for name, layer in model.named_modules() if tuned else ():
        if type(layer) is torch.nn.Linear and ".layer" in name and layer.bias is not None:
            layer.forward = linear(layer.weight.data, layer.bias.data, precision)
            layer.weight.data = layer.weight.new_empty(0)
    run = partial(_run_padded, tokenizer, model)
    return Network(tokenizer.backend_tokenizer, tokenizer.model_max_length, run, True)
