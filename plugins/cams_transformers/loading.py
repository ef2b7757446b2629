"""Finds a model's files, picks the device and precision, and loads each checkpoint once."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Literal

from attrs import field, frozen, validators

from cams_core import BackendUnavailableError

logger = logging.getLogger("cams")

# These only ever call their linear layers. Others, such as T5, also read the layers' weights.
_PLAIN_ENCODERS = ("bart", "bert", "deberta-v2", "distilbert", "mpnet", "roberta", "xlm-roberta")
_COMPARED_IN_INT8 = ("bart", "deberta-v2", "roberta")
_SMALL_FILES = ["*.json", "*.txt", "*.model", "*.jinja"]
_OTHER_RUNTIMES = ["onnx/*", "openvino/*", "original/*", "coreml/*"]


@frozen(kw_only=True)
class ModelOptions:
    model: str
    """A name on the Hugging Face hub, or a folder."""
    revision: str | None = None
    """A commit of the model on the hub."""
    device: str = "auto"
    """The default is CUDA if there is one, else the CPU. Apple's GPU is used only as `mps`."""
    precision: Literal["auto", "float32", "bfloat16", "float16", "int8"] = "auto"
    """The arithmetic. "auto" picks by hardware."""
    fast: bool = True
    """Off, the model runs through transformers' own code alone, and never in int8."""
    max_tokens: int = field(default=512, validator=validators.ge(8))
    """The longest input that the model reads at once."""
    batch_tokens: int = field(
        default=640, validator=validators.ge(1), metadata={"operational": True}
    )
    """The tokens in one batch. Raise it on a GPU."""


def _has_weights(folder: Path) -> bool:
    for index in folder.glob("*.index.json"):
        shards = json.loads(index.read_text(encoding="utf-8"))["weight_map"].values()
        if all((folder / shard).exists() for shard in shards):
            return True
    return (folder / "model.safetensors").exists() or (folder / "pytorch_model.bin").exists()


def _is_complete(folder: Path) -> bool:
    vocabulary = ("tokenizer.json", "vocab.*", "*.model")
    has_vocabulary = any(any(folder.glob(pattern)) for pattern in vocabulary)
    return has_vocabulary and (folder / "config.json").exists() and _has_weights(folder)


def _downloaded(model: str, revision: str | None) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(model, "config.json", revision=revision)
    return (
        Path(found).parent if isinstance(found, str) and _is_complete(Path(found).parent) else None
    )


@cache
def model_folder(model: str, revision: str | None = None) -> Path:
    """The model's files. The network is used only if they are not on this machine yet."""
    if Path(model).expanduser().is_dir():
        return Path(model).expanduser()
    try:
        if folder := _downloaded(model, revision):
            return folder
        from huggingface_hub import snapshot_download

        logger.info("Downloading %s. Later runs work offline.", model)
        for weights in ("model*.safetensors", "pytorch_model*.bin"):
            patterns = {
                "allow_patterns": [*_SMALL_FILES, weights],
                "ignore_patterns": _OTHER_RUNTIMES,
            }
            folder = Path(snapshot_download(model, revision=revision, **patterns))
            if _has_weights(folder):
                return folder
        raise OSError("it has no weights for torch")
    except Exception as error:
        raise BackendUnavailableError(
            f"Cannot get the model '{model}': {_first_line(error)} "
            "Check its name and the connection, or give a folder."
        ) from error


def _first_line(error: Exception) -> str:
    return (str(error).strip().splitlines() or [type(error).__name__])[0].rstrip(".") + "."


def settings_of(folder: Path, name: str = "config.json") -> Mapping[str, Any]:
    try:
        return dict(json.loads((folder / name).read_bytes()))
    except (OSError, ValueError) as error:
        raise BackendUnavailableError(f"The model in {folder} has no readable {name}.") from error


def _device(wanted: str) -> Any:
    import torch

    if wanted == "auto":
        # Apple's MPS has given wrong scores without an error (pytorch#128435), so it must be named.
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        return torch.empty(1, device=wanted).device
    except (RuntimeError, AssertionError) as error:
        raise BackendUnavailableError(
            f"The device '{wanted}' is not available: {_first_line(error)} Use \"auto\"."
        ) from error


def is_tuned(options: ModelOptions, settings: Mapping[str, Any]) -> bool:
    """Whether the model's linear layers are ours."""
    is_plain = settings.get("model_type") in _PLAIN_ENCODERS
    return options.fast and is_plain and _device(options.device).type == "cpu"


def precision_of(options: ModelOptions, settings: Mapping[str, Any]) -> str:
    """What `auto` comes to on this machine, for a model whose config.json holds `settings`.

    bfloat16 where the hardware has it, else int8 where it has been compared with float32.
    """
    if options.precision not in ("auto", "int8"):
        return options.precision
    import torch

    from cams_transformers.linear import has_int8

    can_round = is_tuned(options, settings) and has_int8()
    if options.precision == "int8":
        if can_round:
            return "int8"
        raise BackendUnavailableError("int8 needs a plain encoder, `fast`, and a CPU with AVX2.")
    device = _device(options.device).type
    if (device == "cuda" and torch.cuda.is_bf16_supported(including_emulation=False)) or (
        device == "cpu" and torch.cpu._is_avx512_bf16_supported()
    ):
        return "bfloat16"
    classifies = "SequenceClassification" in str(settings.get("architectures"))
    compared = classifies and settings["model_type"] in _COMPARED_IN_INT8
    return "int8" if can_round and compared else "float32"


@contextmanager
def reporting(folder: Path) -> Iterator[None]:
    try:
        yield
    except BackendUnavailableError:
        raise
    except Exception as error:
        raise BackendUnavailableError(f"Cannot load {folder}: {_first_line(error)}") from error


def load(auto_class: str, folder: Path, device: str, precision: str) -> tuple[Any, Any]:
    """The tokenizer and the model, as the transformers class named, such as "AutoModel"."""
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    with reporting(folder):
        tokenizer = transformers.AutoTokenizer.from_pretrained(folder, trust_remote_code=False)
        dtype = "float32" if precision == "int8" else precision
        model, report = getattr(transformers, auto_class).from_pretrained(
            folder, dtype=dtype, output_loading_info=True, trust_remote_code=False
        )
        # transformers fills in missing layers at random, which would give random scores.
        unused = ("pooler.",) if auto_class == "AutoModel" else ()
        if missing := [key for key in report["missing_keys"] if not key.startswith(unused)]:
            raise ValueError(f"it was not trained for this use and lacks {min(missing)}")
        return tokenizer, model.to(_device(device)).eval().requires_grad_(False)
