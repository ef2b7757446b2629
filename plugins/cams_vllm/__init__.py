"""The LLM backend for vLLM's in-process engine. For a vLLM server, use the `openai` backend."""

from cams_core import Component, hookimpl
from cams_vllm.backend import VLLMEngine, VLLMOptions


@hookimpl
def cams_llms() -> list[Component]:
    summary = "An open model on this machine's GPUs, through vLLM."
    return [Component("vllm", VLLMEngine, summary, VLLMOptions, ("vllm",), extra="vllm")]
