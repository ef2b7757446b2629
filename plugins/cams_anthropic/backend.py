"""The Messages API, with structured output and prompt caching."""

import os
import threading
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from attrs import evolve, field, frozen, validators

from cams_anthropic.batches import MessageBatches
from cams_anthropic.replies import reply_of
from cams_core import ConfigError
from cams_core.llm import (
    MISSHAPEN,
    Reply,
    Request,
    Retrier,
    Server,
    ServerOptions,
    Traits,
    rough_tokens,
)

HOSTED_URL = "https://api.anthropic.com"
_TOKEN_SCALE = 1.45
"""From Opus 4.7 on, a token is about 2.5 characters or 0.55 words."""
_LEAST_CACHED_TOKENS = 1024
_HEAD_START_SECONDS = 3.0
_OPERATIONAL = {"operational": True}


@frozen(kw_only=True)
class AnthropicOptions(ServerOptions):
    model: str = "claude-opus-4-8"
    effort: Literal["low", "medium", "high", "xhigh", "max"] | None = None
    """Reasoning effort, for a model that has it."""
    structured: bool = True
    """Off, no schema is sent, and the prompt alone asks for JSON."""
    prompt_caching: bool = field(default=True, metadata=_OPERATIONAL)
    """Mark the instructions and examples as cacheable."""
    batches: bool = field(default=False, metadata=_OPERATIONAL)
    """Use Message Batches: half the price, and up to a day for each round of calls."""
    poll_seconds: float = field(default=30.0, validator=validators.gt(0), metadata=_OPERATIONAL)
    """How often a Message Batch is asked whether it has ended."""


def _variable(name: str) -> str:
    return os.environ.get(f"ANTHROPIC_{name}", "").strip()


class Claude:
    price_factor = 0.5

    def __init__(self, options: AnthropicOptions) -> None:
        self.model = options.model
        self.batched = options.batches
        self._options = options
        given = (name for name in ("API_KEY", "AUTH_TOKEN", "PROFILE") if _variable(name))
        self._credential = "API_KEY" if options.api_key else next(given, "API_KEY")
        key_name = "AUTH_TOKEN" if self._credential == "AUTH_TOKEN" else "API_KEY"
        self._server = Server(options, "ANTHROPIC", HOSTED_URL, key_name)
        self.traits = Traits(
            reasoning_tokens=4096 if self._server.hosted else 0,
            token_scale=_TOKEN_SCALE if "claude" in self.model else 1.0,
            cache_read_share=0.1,
            cache_write_share=1.25,
        )
        self.fingerprint = self._server.url
        self._retrier = Retrier(options)
        self._lock = threading.Lock()
        self._client: Any = None
        self._first_with_prefix: dict[Request, threading.Event] = {}

    def check(self) -> None:
        if self._credential != "PROFILE":
            self._server.require_key()

    def _connect(self) -> Any:
        with self._lock:
            if self._client is None:
                self.check()
                import anthropic

                # The SDK adds the /v1 that people copy from a server's OpenAI address.
                options = self._server.client_options(anthropic)
                options["base_url"] = self._server.url.removesuffix("/v1")
                if self._credential == "AUTH_TOKEN":
                    options["auth_token"] = options.pop("api_key")
                elif self._credential == "PROFILE":
                    options |= {"api_key": None, "profile": _variable("PROFILE")}
                try:
                    self._client = anthropic.Anthropic(**options)
                except anthropic.AnthropicError as error:
                    raise ConfigError(f"Check ANTHROPIC_PROFILE: {error}") from None
        return self._client

    def _parameters(self, request: Request) -> dict[str, Any]:
        turns = request.messages()
        blocks: list[Any] = [{"type": "text", "text": turn["content"]} for turn in turns]
        chat = [turn | {"content": [block]} for turn, block in zip(turns, blocks, strict=True)]
        system = {"system": chat.pop(0)["content"]} if request.system else {}
        parameters = {"model": self.model, "max_tokens": request.max_tokens, "messages": chat}
        if self._options.prompt_caching and len(blocks) > 1:
            blocks[-2]["cache_control"] = {"type": "ephemeral"}  # the end of the shared prefix
        output: dict[str, Any] = {"effort": self._options.effort} if self._options.effort else {}
        if request.schema and self._options.structured:
            output["format"] = {"type": "json_schema", "schema": request.schema}
        return parameters | system | ({"output_config": output} if output else {})

    def complete(self, request: Request) -> Reply:
        """The first call with a prefix gets a head start: its cache entry is there once it runs."""
        messages, own = self._connect().messages, threading.Event()
        prefix = evolve(request, prompt="", max_tokens=0)
        size = _TOKEN_SCALE * sum(rough_tokens(turn["content"]) for turn in prefix.messages())
        if self._options.prompt_caching and size >= _LEAST_CACHED_TOKENS:
            first = self._first_with_prefix.setdefault(prefix, own)
            if first is not own:
                first.wait(_HEAD_START_SECONDS)
                first.set()
        try:
            return self._create(messages, request)
        finally:
            own.set()

    def _create(self, messages: Any, request: Request) -> Reply:
        import anthropic

        try:
            message = messages.create(**self._parameters(request))
        except anthropic.APIError as error:
            return self._server.failure(error)
        except anthropic.AnthropicError as error:
            raise ConfigError(f"Check ANTHROPIC_PROFILE: {error}") from None
        except ValueError:
            raise self._server.strange() from None
        except (TypeError, AttributeError):
            return MISSHAPEN
        if not hasattr(message, "content"):
            raise self._server.strange()
        return reply_of(message)

    def complete_many(self, requests: Mapping[str, Request]) -> Iterator[tuple[str, Reply]]:
        client = self._connect()
        batches = MessageBatches(client, self._server, self._retrier, self._options.poll_seconds)
        parameters = {key: self._parameters(request) for key, request in requests.items()}
        return batches.run(parameters, self._options.retries)
