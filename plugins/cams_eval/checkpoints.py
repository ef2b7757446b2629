"""Loads the models that only a metric or a baseline uses, once in each process."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from cams_core import BackendUnavailableError


@contextmanager
def loading(name: str) -> Iterator[Any]:
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        yield transformers
    except Exception as error:
        cause = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
        raise BackendUnavailableError(f"Cannot load '{name}': {cause}.") from error


@cache
def revision(model: str) -> str:
    """The hub's commit, or for a folder the time of its last change."""
    if Path(model).is_dir():
        return str(max((file.stat().st_mtime_ns for file in Path(model).iterdir()), default=0))
    with loading(model) as transformers:
        return Path(transformers.utils.cached_file(model, "config.json")).parent.name


@cache
def load(auto_class: str, model: str, precision: str = "float32") -> tuple[Any, Any]:
    """The tokenizer, and the model as the transformers class named."""
    import torch

    with loading(model) as transformers:
        loaded = getattr(transformers, auto_class).from_pretrained(model, dtype=precision)
        loaded.to("cuda" if torch.cuda.is_available() else "cpu").requires_grad_(False)
        return transformers.AutoTokenizer.from_pretrained(model), loaded
