"""Batched, structured generation with `vllm.LLM`."""

import json
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import field, frozen, validators

from cams_core import BackendUnavailableError
from cams_core.llm import Finish, LLMOptions, Reply, Request, Traits

_FINISH_OF_REASON: dict[str | None, Finish] = {
    "stop": "complete",
    "length": "cut_off",
    "repetition": "cut_off",
}
_ENVIRONMENT = {
    "VLLM_NO_USAGE_STATS": "1",
    "VLLM_LOGGING_STREAM": "ext://sys.stderr",  # standard output is for the result
    "VLLM_WORKER_MULTIPROC_METHOD": "spawn",  # the NLI model may have started CUDA already
}
_ROOM_BESIDE_WEIGHTS = 1.05
"""The least that one request's KV cache and activations add."""


@frozen(kw_only=True)
class VLLMOptions(LLMOptions):
    model: str = "meta-llama/Llama-3.1-70B-Instruct"
    revision: str | None = None
    """A commit of the model on the hub."""
    dtype: str = "auto"
    """Passed to vLLM."""
    quantization: str | None = None
    """Passed to vLLM."""
    max_model_len: int = field(default=16384, validator=validators.ge(1))
    """The most tokens of prompt and reply together."""
    temperature: float = field(default=0.0, validator=validators.ge(0))
    """Of sampling. 0 takes the likeliest token."""
    top_p: float = field(default=1.0, validator=[validators.gt(0), validators.le(1)])
    """The share of probability that sampling draws from."""
    seed: int = 0
    """Passed to vLLM."""
    structured: bool = True
    """Off, no schema is sent, and the prompt alone asks for JSON."""
    tensor_parallel_size: int | None = field(
        default=None,
        validator=validators.optional(validators.ge(1)),
        metadata={"operational": True},
    )
    """GPUs to spread the model over. Default: the largest power of two that is visible."""
    gpu_memory_utilization: float = field(
        default=0.85, validator=[validators.gt(0), validators.le(1)], metadata={"operational": True}
    )
    """The rest is left for the embedder and the NLI models."""
    batch_size: int = field(default=512, validator=validators.ge(1), metadata={"operational": True})
    """Requests handed to the engine at a time. Replies are cached after each such batch."""


def _reply(output: Any) -> Reply:
    completion, cached = output.outputs[0], output.num_cached_tokens or 0
    finish = _FINISH_OF_REASON.get(completion.finish_reason, "failed")
    return Reply(
        completion.text,
        finish,
        input_tokens=len(output.prompt_token_ids) - cached if output.prompt_token_ids else None,
        output_tokens=len(completion.token_ids),
        cache_read_tokens=cached,
        detail=f"finish reason '{completion.finish_reason}'" if finish == "failed" else "",
    )


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__


def _weight_bytes(options: VLLMOptions) -> float:
    """From the checkpoint's index, before any weight is downloaded. 0 if it does not tell."""
    from huggingface_hub import hf_hub_download

    def read(name: str) -> Any:
        folder = Path(options.model)
        if not folder.is_dir():
            folder = Path(hf_hub_download(options.model, name, revision=options.revision)).parent
        return json.loads((folder / name).read_bytes())

    if options.quantization:
        return 0
    try:
        size = float(read("model.safetensors.index.json")["metadata"]["total_size"])
        config = read("config.json")
    except (OSError, ValueError, KeyError):
        return 0
    halved = config.get("dtype", config.get("torch_dtype")) == "float32" != options.dtype
    return size / 2 if halved else size


class VLLMEngine:
    batched = True
    price_factor = 1.0
    traits = Traits(one_worker=True)

    def __init__(self, options: VLLMOptions) -> None:
        self.model = options.model
        self._options = options
        self._lock = threading.Lock()
        self._engine: Any = None

    def _gpus(self) -> int:
        import torch

        visible, wanted = int(torch.cuda.device_count()), self._options.tensor_parallel_size
        if visible < (wanted or 1):
            raise BackendUnavailableError(
                f"The vllm backend needs {f'{wanted} GPUs' if (wanted or 1) > 1 else 'a GPU'}, and "
                f"this machine shows {visible}. A 70B model takes four GPUs of 80 GB. To "
                "use another machine, run `vllm serve` there and pass --llm openai:MODEL "
                "--base-url URL."
            )
        gpus = wanted or 1 << (visible.bit_length() - 1)
        least = min(torch.cuda.get_device_properties(n).total_memory for n in range(gpus))
        usable = gpus * least * self._options.gpu_memory_utilization
        if usable < (needed := _ROOM_BESIDE_WEIGHTS * _weight_bytes(self._options)):
            raise BackendUnavailableError(
                f"'{self.model}' needs at least {needed / 2**30:.0f} GiB of GPU memory, and may "
                f"use {usable / 2**30:.0f} here (GPUs: {gpus}). Use more GPUs, or a smaller or "
                "quantized model, or raise llm.gpu_memory_utilization."
            )
        return gpus

    def check(self) -> None:
        self._gpus()

    def _start(self) -> Any:
        options, gpus = self._options, self._gpus()
        for name, value in _ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        try:
            import vllm

            return vllm.LLM(
                model=options.model,
                revision=options.revision,
                dtype=options.dtype,
                quantization=options.quantization,
                max_model_len=options.max_model_len,
                tensor_parallel_size=gpus,
                gpu_memory_utilization=options.gpu_memory_utilization,
                enable_prefix_caching=True,
                seed=options.seed,
            )
        except Exception as error:
            raise BackendUnavailableError(
                f"vLLM could not load '{self.model}' (GPUs: {gpus}): {_one_line(error)}. Check the "
                "name, HF_TOKEN for a gated model, and the GPUs' free memory."
            ) from error

    def _sampling(self, request: Request) -> Any:
        from vllm.sampling_params import SamplingParams, StructuredOutputsParams

        options = self._options
        schema = dict(request.schema) if request.schema and options.structured else None
        return SamplingParams(
            max_tokens=request.max_tokens,
            temperature=options.temperature,
            top_p=options.top_p,
            seed=options.seed,
            structured_outputs=StructuredOutputsParams(json=schema) if schema else None,
        )

    def _generate(self, requests: Sequence[Request]) -> list[Reply]:
        from vllm.exceptions import VLLMValidationError

        try:
            outputs = self._engine.chat(
                [request.messages() for request in requests],
                [self._sampling(request) for request in requests],
                use_tqdm=False,
            )
        except VLLMValidationError as error:
            # One bad request fails the whole batch, before any generation.
            if middle := len(requests) // 2:
                return self._generate(requests[:middle]) + self._generate(requests[middle:])
            too_long = "maximum context" in str(error) or "maximum model length" in str(error)
            return [Reply.unanswered("too_long" if too_long else "failed", _one_line(error))]
        except Exception as error:
            raise BackendUnavailableError(f"vLLM failed: {_one_line(error)}.") from error
        return [_reply(output) for output in outputs]

    def complete_many(self, requests: Mapping[str, Request]) -> Iterator[tuple[str, Reply]]:
        keys, size = list(requests), self._options.batch_size
        for start in range(0, len(keys), size):
            batch = keys[start : start + size]
            with self._lock:
                self._engine = self._engine or self._start()
                replies = self._generate([requests[key] for key in batch])
            yield from zip(batch, replies, strict=True)

    def complete(self, request: Request) -> Reply:
        return dict(self.complete_many({"only": request}))["only"]
