"""The Messages API, with structured output and prompt caching."""

import threading
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from attrs import field, frozen, validators

from cams_anthropic.batches import MessageBatches
from cams_anthropic.replies import reply_of
from cams_core.llm import Reply, Request, Retrier, Server, ServerOptions


@frozen(kw_only=True)
class AnthropicOptions(ServerOptions):
    model: str = "claude-opus-4-8"
    effort: Literal["low", "medium", "high", "xhigh", "max"] | None = None
    structured: bool = True
    """Off, no schema is sent, and the prompt alone asks for JSON."""
    prompt_caching: bool = field(default=True, metadata={"operational": True})
    batches: bool = field(default=False, metadata={"operational": True})
    """Use Message Batches: half the price, and up to a day for each round of calls."""
    poll_seconds: float = field(
        default=30.0, validator=validators.gt(0), metadata={"operational": True}
    )


class Claude:
    price_factor = 0.5

    def __init__(self, options: AnthropicOptions) -> None:
        self.model = options.model
        self.batched = options.batches
        self._options = options
        self._server = Server(options, "ANTHROPIC", "https://api.anthropic.com")
        self.fingerprint = self._server.url
        self._retrier = Retrier(options)
        self._lock = threading.Lock()
        self._client: Any = None

    def check(self) -> None:
        self._server.require_key()

    def _connect(self) -> Any:
        with self._lock:
            if self._client is None:
                self.check()
                import anthropic

                # The SDK adds the /v1 that people copy from a server's OpenAI address.
                options = self._server.client_options(anthropic)
                options["base_url"] = self._server.url.removesuffix("/v1")
                self._client = anthropic.Anthropic(**options).messages
        return self._client

    def _parameters(self, request: Request) -> dict[str, Any]:
        blocks: list[dict[str, Any]] = []
        parameters: dict[str, Any] = {
            "model": self.model,
            "max_tokens": request.max_tokens,
            "messages": [],
        }
        for message in request.messages():
            blocks.append({"type": "text", "text": message["content"]})
            if message["role"] == "system":
                parameters["system"] = [blocks[-1]]
            else:
                parameters["messages"].append({"role": message["role"], "content": [blocks[-1]]})
        if self._options.prompt_caching and len(blocks) > 1:
            blocks[-2]["cache_control"] = {"type": "ephemeral"}  # the end of the shared prefix
        output: dict[str, Any] = {"effort": self._options.effort} if self._options.effort else {}
        if request.schema and self._options.structured:
            output["format"] = {"type": "json_schema", "schema": request.schema}
        return parameters | ({"output_config": output} if output else {})

    def complete(self, request: Request) -> Reply:
        messages = self._connect()
        import anthropic

        try:
            message = messages.create(**self._parameters(request))
        except anthropic.APIError as error:
            return self._server.failure(error)
        except ValueError:
            raise self._server.strange() from None
        if not hasattr(message, "content"):
            raise self._server.strange()
        return reply_of(message)

    def complete_many(self, requests: Mapping[str, Request]) -> Iterator[tuple[str, Reply]]:
        api = self._connect().batches
        batches = MessageBatches(api, self._server, self._retrier, self._options.poll_seconds)
        parameters = {key: self._parameters(request) for key, request in requests.items()}
        return batches.run(parameters, self._options.retries)
