"""Chat completions, asking for less where a server rejects a schema or a parameter."""

import logging
import re
import threading
from typing import Any

from attrs import field, frozen, validators

from cams_core import BackendUnavailableError
from cams_core.llm import (
    MISSHAPEN,
    Finish,
    Reply,
    Request,
    Server,
    ServerOptions,
    Traits,
    token_count,
)

logger = logging.getLogger("cams")

HOSTED_URL = "https://api.openai.com/v1"
# A cache read costs from a tenth to a half, by model. The cap must hold for the dearest.
_HOSTED_TRAITS = Traits(reasoning_tokens=4096, cache_read_share=0.5, cache_write_share=1.25)
_FINISH_OF_REASON: dict[str | None, Finish] = {
    "length": "cut_off",
    "repetition": "cut_off",
    "content_filter": "refused",
    "abort": "failed",
    "error": "failed",
}
_LIMITS = {"max_tokens", "max_completion_tokens"}
_DISPENSABLE = (*sorted(_LIMITS), "temperature", "top_p", "repetition_penalty")
_ABOUT_FORMAT = re.compile("response.format|schema|grammar|structured|json.(?:mode|object)", re.I)
_AT_LEAST_ZERO: Any = validators.optional(validators.ge(0.0))


@frozen(kw_only=True)
class OpenAIOptions(ServerOptions):
    temperature: float | None = field(default=0.0, validator=_AT_LEAST_ZERO)
    """Of sampling. 0 takes the likeliest token."""
    top_p: float | None = None
    """The share of probability that sampling draws from."""
    effort: str | None = None
    """`reasoning_effort`, for a model that has it."""
    structured: bool = True
    """Off, no schema is sent, and the prompt alone asks for JSON."""


class OpenAIChat:
    def __init__(self, options: OpenAIOptions) -> None:
        self.model = options.model
        self._options = options
        self._server = Server(options, "OPENAI", HOSTED_URL)
        self.traits = _HOSTED_TRAITS if self._server.hosted else Traits()
        self.fingerprint = self._server.url
        self._lock = threading.Lock()
        self._client: Any = None
        # Other servers know one name of the limit or the other, and ignore the one they don't.
        self._rejected = {"max_tokens"} if self._server.hosted else set()

    def check(self) -> None:
        if self._server.hosted or self._server.key:
            self._server.require_key()

    def _connect(self) -> Any:
        with self._lock:
            if self._client is None:
                self.check()
                import openai

                self._client = openai.OpenAI(**self._server.client_options(openai)).chat.completions
        return self._client

    def _parameters(self, request: Request, rejected: set[str]) -> dict[str, Any]:
        wanted: dict[str, Any] = dict.fromkeys(sorted(_LIMITS), request.max_tokens) | {
            "temperature": self._options.temperature,
            "top_p": self._options.top_p,
            "reasoning_effort": self._options.effort,
        }
        if self._server.hosted:
            wanted["store"] = False  # or the project's setting may keep the sources in its logs
        elif self._server.direct:
            wanted["repetition_penalty"] = 1.0  # vLLM applies the model's own, which bends quotes
        if request.schema and self._options.structured:
            if "json_schema" not in rejected:
                schema = {"name": "reply", "schema": request.schema, "strict": True}
                wanted["response_format"] = {"type": "json_schema", "json_schema": schema}
            elif "json_object" not in rejected:
                wanted["response_format"] = {"type": "json_object"}
        return {k: v for k, v in wanted.items() if v is not None and k not in rejected}

    def _suspect(self, error: Exception, sent: dict[str, Any]) -> str | None:
        """What to leave out of the next attempt, if the error may be about a parameter."""
        if getattr(error, "status_code", None) not in (400, 422, 500, 501):
            return None
        said = f"{getattr(error, 'param', '')} {self._server.said(error)}"
        # The first name is the culprit: a message may go on to recommend another.
        for name in sorted((name for name in _DISPENSABLE if name in said), key=said.index):
            if name in sent and (name not in _LIMITS or sent.keys() >= _LIMITS):
                return name
        if "reasoning_effort" in sent and re.search("reasoning.effort", said):
            raise BackendUnavailableError(
                f"{self._server.url} rejects llm.effort: {self._server.said(error)}."
            ) from None
        if "response_format" in sent and _ABOUT_FORMAT.search(said):
            return str(sent["response_format"]["type"])
        return None

    def complete(self, request: Request) -> Reply:
        completions = self._connect()
        import openai

        with self._lock:
            rejected = set(self._rejected)
        while True:
            sent = self._parameters(request, rejected)
            try:
                answer = completions.create(
                    model=self.model, messages=request.messages(), extra_body=sent
                )
                reply = self._reply(answer)
            except openai.APIError as error:
                if self._server.too_long(error) or not (suspect := self._suspect(error, sent)):
                    return self._server.failure(error)
                rejected.add(suspect)
            except ValueError:
                raise self._server.strange() from None
            except (TypeError, AttributeError):
                return MISSHAPEN
            else:
                self._remember(rejected)
                return reply

    def _remember(self, rejected: set[str]) -> None:
        """Only a call that then worked shows that the parameter was at fault."""
        with self._lock:
            if new := sorted(rejected - self._rejected - _LIMITS - {"repetition_penalty"}):
                logger.warning("%s rejects %s. Going on without.", self._server.url, ", ".join(new))
            if not self._rejected | rejected >= _LIMITS:
                self._rejected |= rejected

    def _reply(self, answer: Any) -> Reply:
        if isinstance(answer, str | list):
            raise self._server.strange()
        choice = next(iter(getattr(answer, "choices", None) or ()), None)
        message, reason = getattr(choice, "message", None), getattr(choice, "finish_reason", None)
        finish = _FINISH_OF_REASON.get(reason, "complete")
        detail = f"finish reason '{reason}'" if finish == "failed" else ""
        if refusal := getattr(message, "refusal", None):
            finish, detail = "refused", self._server.said(refusal)
        elif error := getattr(answer, "error", None):
            finish, detail = "failed", self._server.said(error)
        usage = getattr(answer, "usage", None)
        prompt = token_count(usage, "prompt_tokens") or None
        details = getattr(usage, "prompt_tokens_details", None)
        cached = token_count(details, "cached_tokens") or 0
        written = token_count(details, "cache_write_tokens") or 0
        content = getattr(message, "content", None)
        if isinstance(content, list):
            content = "".join(part.get("text") for part in content if part.get("type") == "text")
        return Reply(
            content if isinstance(content, str) else "",
            finish,
            input_tokens=prompt and max(prompt - cached - written, 0),
            output_tokens=prompt and token_count(usage, "completion_tokens"),
            cache_read_tokens=cached,
            cache_write_tokens=written,
            detail=detail,
        )
