"""The LLM backend for Claude."""

from cams_anthropic.backend import AnthropicOptions, Claude
from cams_core import Component, hookimpl


@hookimpl
def cams_llms() -> list[Component]:
    summary = "Claude, by single calls or Message Batches."
    return [Component("anthropic", Claude, summary, AnthropicOptions, ("anthropic",), remote=True)]
