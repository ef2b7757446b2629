"""The models that only a metric or a baseline uses. The `transformers` backend loads them."""

from functools import cache
from typing import Any

from cams_core.config import default_registry


@cache
def _backend(model: str, precision: str = "float32") -> Any:
    registry = default_registry()
    options = registry.get("embedder", "transformers").options(model=model, precision=precision)
    return registry.build("embedder", "transformers", options)


def revision(model: str) -> str:
    return str(_backend(model).revision)


def load(auto_class: str, model: str, precision: str = "float32") -> Any:
    """The tokenizer, and the model as the transformers class named."""
    return _backend(model, precision).stock(auto_class)
