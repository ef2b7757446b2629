"""Loads the models that only a metric or a baseline uses, once in each process."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from cams_core import BackendUnavailableError


@contextmanager
def _loading(name: str) -> Iterator[Any]:
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        yield transformers
    except Exception as error:
        cause = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
        raise BackendUnavailableError(f"Cannot load '{name}': {cause}.") from error


def _ready(module: Any) -> Any:
    import torch

    return module.to("cuda" if torch.cuda.is_available() else "cpu").eval()


@cache
def revision(model: str) -> str:
    """The hub's commit, or for a folder the time of its last change."""
    if Path(model).is_dir():
        return str(max((file.stat().st_mtime_ns for file in Path(model).iterdir()), default=0))
    with _loading(model) as transformers:
        return Path(transformers.utils.cached_file(model, "config.json")).parent.name


@cache
def load(auto_class: str, model: str, precision: str = "float32") -> tuple[Any, Any]:
    """The tokenizer, and the model as the transformers class named."""
    with _loading(model) as transformers:
        tokenizer = transformers.AutoTokenizer.from_pretrained(model)
        loaded = getattr(transformers, auto_class).from_pretrained(model, dtype=precision)
        return tokenizer, _ready(loaded)


@cache
def alignscore_model(model: str, checkpoint: str) -> tuple[Any, Any, Any]:
    """The tokenizer, encoder and three-way head. Only tensors are read, never code."""
    import torch

    with _loading(checkpoint) as transformers:
        state = torch.load(checkpoint, map_location="cpu", weights_only=True)["state_dict"]
        encoder = transformers.AutoModel.from_config(transformers.AutoConfig.from_pretrained(model))
        head = torch.nn.Linear(encoder.config.hidden_size, 3)
        for module, prefix in ((encoder, "base_model"), (head, "tri_layer")):
            module.load_state_dict({key: state[f"{prefix}.{key}"] for key in module.state_dict()})
        return transformers.AutoTokenizer.from_pretrained(model), _ready(encoder), _ready(head)
