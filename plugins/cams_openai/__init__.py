"""The LLM backend for OpenAI and for servers that speak its API: vLLM, llama.cpp, Ollama."""

from cams_core import Component, hookimpl
from cams_openai.backend import OpenAIChat, OpenAIOptions


@hookimpl
def cams_llms() -> list[Component]:
    summary = "OpenAI, or any server with its chat API: vLLM, llama.cpp, Ollama."
    return [Component("openai", OpenAIChat, summary, OpenAIOptions, ("openai",), remote=True)]
