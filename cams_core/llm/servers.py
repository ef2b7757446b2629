"""What the backends that speak HTTP share: address, key, and the meaning of each failure."""

import os
import re
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from attrs import field, frozen

from cams_core.data.errors import BackendUnavailableError, ConfigError
from cams_core.llm.connection import http_client
from cams_core.llm.protocol import OPERATIONAL, LLMOptions, Reply, TransientError

CONNECT_SECONDS = 5.0

MISSHAPEN = Reply("", "failed", detail="the reply does not have the shape that the API defines")

_TOO_LONG = re.compile(
    r"context[ _](?:length|size|window|limit)|prompt is too long|maximum model length"
    r"|request too large",
    re.I,
)
_NO_CREDIT = re.compile(
    r"insufficient_quota|credit balance|usage limits|spend_limit|billing_hard", re.I
)
_NO_MODEL = re.compile(r"model.{0,80}(?:not found|not exist)|(?:invalid|unknown) model", re.I)
_FILTER_CODES = ("content_filter", "content_policy_violation", "invalid_prompt")


def _is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified


def _check_url(url: str, name: str) -> None:
    parts = urlsplit(url)
    if "@" in parts.netloc or parts.query:
        azure = " For Azure, use https://RESOURCE.openai.azure.com/openai/v1."
        raise ValueError(
            f"{name} is recorded in results, so it cannot hold a password or a query."
            + azure * ("api-version" in parts.query)
        )
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError(f"{name} must look like http://localhost:8000/v1.")


@frozen(kw_only=True)
class ServerOptions(LLMOptions):
    base_url: str | None = field(default=None)
    """Default: the SDK's environment variable, else the hosted API."""
    api_key: str | None = field(default=None, repr=False, metadata={"secret": True, **OPERATIONAL})
    """Default: the SDK's environment variable, which keeps it out of the shell's history."""

    @base_url.validator
    def _is_url(self, _: object, url: str | None) -> None:
        if url is not None:
            _check_url(url, "base_url")


class Server:
    """`prefix` names the environment variables, as in OPENAI_API_KEY and OPENAI_BASE_URL."""

    def __init__(
        self, options: ServerOptions, prefix: str, hosted_url: str, key_name: str = "API_KEY"
    ) -> None:
        self._options = options
        self._key_variable = f"{prefix}_{key_name}"
        self.key = (options.api_key or os.environ.get(self._key_variable, "")).strip()
        url = options.base_url or os.environ.get(f"{prefix}_BASE_URL") or hosted_url
        _check_url(url, f"{prefix}_BASE_URL")
        self.url = url.rstrip("/")
        self.hosted = self.url == hosted_url
        parts = urlsplit(url)
        self.direct = parts.scheme == "http" or _is_loopback(parts.hostname or "")
        """Whether to pass proxies by: one would read plain HTTP, and has its own loopback."""

    def require_key(self) -> None:
        if not self.key:
            raise ConfigError(f"There is no key for {self.url}. Set {self._key_variable}.")
        if not re.fullmatch("[ -~]+", self.key):
            raise ConfigError(f"The key has a character that no key has. Set {self._key_variable}.")

    def client_options(self, sdk: Any) -> dict[str, Any]:
        """Keywords for the SDK's client, which must not retry: the core does."""
        seconds = self._options.timeout
        timeout = sdk.Timeout(seconds, connect=min(seconds, CONNECT_SECONDS))
        return {
            "base_url": self.url,
            "api_key": self.key or "none",
            "max_retries": 0,
            "timeout": timeout,
            "http_client": http_client(sdk, seconds, direct=self.direct, redirects=self.hosted),
        }

    def said(self, error: Any) -> str:
        """The server's message on one short line, without the key, which some servers repeat."""
        body = getattr(error, "body", None) or error
        for key in ("error", "message", "detail"):
            if isinstance(body, dict) and body.get(key):
                body = body[key]
        text = str(body)
        if self.key:
            text = re.sub(rf"(?<![^\W_]){re.escape(self.key)}(?![^\W_])", "[key]", text)
        return " ".join(text.split())[:300].rstrip(".")

    def strange(self) -> BackendUnavailableError:
        return BackendUnavailableError(
            f"{self.url} did not answer as this backend's API does. Check --base-url and --llm."
        )

    def too_long(self, error: Exception) -> bool:
        status = getattr(error, "status_code", None)
        return status == 413 or bool(
            status in (400, 422, 429, 500) and _TOO_LONG.search(self.said(error))
        )

    def failure(self, error: Exception) -> Reply:
        """The reply for an SDK's `APIError` that concerns one request. Raises for any other."""
        status, said = getattr(error, "status_code", None), self.said(error)
        if status is None:
            raise self._no_answer(error) from None
        answer = f"{self.url} answered {status}: {said}."
        if self.too_long(error):
            return Reply.unanswered("too_long", said)
        if getattr(error, "code", None) in _FILTER_CODES:
            return Reply.unanswered("refused", said)
        if remedy := self._remedy(error, status, said):
            raise BackendUnavailableError(f"{answer} {remedy}") from None
        if status == 429:
            raise TransientError(answer, "limited", _retry_after(error)) from None
        if status in (408, 409) or status >= 500:
            busy = status in (502, 503, 529)
            raise TransientError(answer, "busy" if busy else "error", _retry_after(error)) from None
        return Reply.unanswered("failed", answer.rstrip("."))

    def _remedy(self, error: Exception, status: int, said: str) -> str | None:
        """What the user must do, if every call would fail so."""
        if status == 402 or _NO_CREDIT.search(f"{said} {getattr(error, 'body', '')}"):
            return "Check the account's credit and spending limit."
        # Anthropic gives a 400 a code if the account is at fault, or the form of a "request_".
        code = getattr(error, "error_code", None)
        if status == 400 and code and not code.startswith("request_"):
            return f"Check the account ({code})."
        if 300 <= status < 400:
            return "It redirects, and nothing was sent on. Give a trusted address as --base-url."
        if status in (401, 403):
            return f"Check {self._key_variable}."
        if status in (404, 405, 501) or (status != 503 and _NO_MODEL.search(said)):
            return f"Check the model's name, '{self._options.model}', and --base-url."
        return None

    def _no_answer(self, error: Exception) -> TransientError:
        cause = type(error.__cause__ or error).__name__
        if cause in ("ReadTimeout", "WriteTimeout"):
            return TransientError(
                f"{self.url} gave no reply in {self._options.timeout:g} s. Raise llm.timeout or "
                "lower llm.concurrency.",
                "timeout",
            )
        reason = self.said(error.__cause__ or error)
        return TransientError(
            f"Cannot reach {self.url}: {reason}. Start the server, or check --base-url.",
            # A connection that broke after it was made shows that a server is there.
            "busy" if cause in ("ReadError", "RemoteProtocolError") else "unreachable",
        )


def _retry_after(error: Any) -> float | None:
    for name, unit in (("retry-after-ms", 0.001), ("retry-after", 1)):
        if re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", value := error.response.headers.get(name, "")):
            return unit * float(value)
    return None


def token_count(usage: object, name: str) -> int | None:
    """A figure of a usage object, any part of which servers may leave out."""
    value = getattr(usage, name, None)
    return value if isinstance(value, int) and value >= 0 else None
