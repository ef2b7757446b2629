"""LLM calls, written once for every backend. `docs/extend/backends.md` is the guide.

A stage builds `Request`s and calls `ask`. A backend implements `LLM`.
"""

from cams_core.llm.asking import ask, ask_splitting, halves
from cams_core.llm.numbered import ask_about_each, decompose
from cams_core.llm.parsing import has_records, parse_records, records_schema
from cams_core.llm.planning import Forecast, check_ready, estimate, summary_tokens
from cams_core.llm.prompting import inert, one_line, read_prompt, rough_tokens
from cams_core.llm.protocol import (
    LLM,
    BatchLLM,
    Finish,
    LLMOptions,
    Reply,
    Request,
    Traits,
    TransientError,
)
from cams_core.llm.retrying import Retrier
from cams_core.llm.rounds import Rounds
from cams_core.llm.servers import MISSHAPEN, Server, ServerOptions, token_count

__all__ = [
    "LLM",
    "MISSHAPEN",
    "BatchLLM",
    "Finish",
    "Forecast",
    "LLMOptions",
    "Reply",
    "Request",
    "Retrier",
    "Rounds",
    "Server",
    "ServerOptions",
    "Traits",
    "TransientError",
    "ask",
    "ask_about_each",
    "ask_splitting",
    "check_ready",
    "decompose",
    "estimate",
    "halves",
    "has_records",
    "inert",
    "one_line",
    "parse_records",
    "read_prompt",
    "records_schema",
    "rough_tokens",
    "summary_tokens",
    "token_count",
]
