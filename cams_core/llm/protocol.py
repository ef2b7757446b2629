"""What an LLM backend is asked, what it answers, and the options that every backend has."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, Protocol, runtime_checkable

from attrs import field, frozen, validators

from cams_core.data.errors import BackendError

Finish = Literal["complete", "cut_off", "too_long", "refused", "failed"]

OPERATIONAL = {"operational": True}

_PROBLEM_OF_FINISH = {
    "complete": "",
    "cut_off": "the reply was cut off at the token limit",
    "too_long": "the prompt is too long for the model",
    "refused": "the model refused",
    "failed": "the call failed",
}


@frozen
class Request:
    """One call. `system` and `examples` are the prefix that calls of one kind share."""

    system: str
    prompt: str
    max_tokens: int = 1024
    schema: Mapping[str, Any] | None = field(default=None, hash=False)
    """A JSON schema with an object at its root. Servers may ignore it, so describe it too."""
    examples: tuple[tuple[str, str], ...] = ()
    """Few-shot (prompt, reply) pairs."""

    def messages(self) -> list[dict[str, str]]:
        """The chat, beginning with the system message if there is one."""
        turns = [("system", self.system)] if self.system else []
        for prompt, reply in self.examples:
            turns += [("user", prompt), ("assistant", reply)]
        return [{"role": role, "content": text} for role, text in [*turns, ("user", self.prompt)]]


@frozen
class Reply:
    """What came back. A count of `None` is unknown. `input_tokens` leaves out the cached ones."""

    text: str
    finish: Finish = "complete"
    input_tokens: int | None = None
    output_tokens: int | None = None
    cache_read_tokens: int = 0
    cache_write_tokens: int = 0
    detail: str = ""
    """Why it is not complete, in the server's words."""
    calls: int = 1
    """How many calls the counts cover. The core asks again where thinking left no room."""

    @classmethod
    def unanswered(cls, finish: Finish, detail: str) -> "Reply":
        """For a call that the server turned down, and so did not charge for."""
        return cls("", finish, 0, 0, detail=detail)

    @property
    def answered(self) -> bool:
        """Whether its text may be read, though it may have been cut off."""
        return self.finish in ("complete", "cut_off")

    @property
    def problem(self) -> str:
        """What went wrong, as a clause. Empty for a complete reply."""
        problem = _PROBLEM_OF_FINISH[self.finish]
        return f"{problem} ({self.detail})" if problem and self.detail else problem


class TransientError(BackendError):
    """Raised by a backend for a failure that may pass. The core retries the call."""

    def __init__(
        self,
        message: str,
        cause: Literal["busy", "limited", "unreachable", "timeout", "error"] = "busy",
        retry_after: float | None = None,
    ) -> None:
        super().__init__(message)
        self.cause = cause
        self.retry_after = retry_after


@frozen(kw_only=True)
class Traits:
    """What the core assumes of a service, unless the options say otherwise."""

    reasoning_tokens: int = 0
    token_scale: float = 1.0
    """Its tokens for one that `rough_tokens` counts."""
    cache_read_share: float = 1.0
    """The price of a token read from the prompt cache, as a share of the input price."""
    cache_write_share: float = 1.0
    one_worker: bool = False
    """Whether it takes the machine's GPUs for itself, so that a second worker could not start."""


@runtime_checkable
class LLM(Protocol):
    """A chat model. It makes one attempt: retries, caching and limits are the core's.

    It may also have `traits`, and `check()`, which raises at once, with no call, if it cannot work.
    """

    model: str

    def complete(self, request: Request) -> Reply:
        """Called from several threads at once.

        Raises `TransientError` if another attempt may work, and `BackendUnavailableError` if no
        call can. Any other failure of this one request is a `Reply` that says so.
        """


@runtime_checkable
class BatchLLM(LLM, Protocol):
    """A backend that takes many requests at a time. The core does so while `batched` is true."""

    batched: bool
    price_factor: float
    """What a batched call costs, as a share of the configured prices."""

    def complete_many(self, requests: Mapping[str, Request]) -> Iterator[tuple[str, Reply]]:
        """Each key with its reply, in any order. A key is stable across restarts."""


def _amount() -> Any:
    at_least_zero = validators.optional(validators.ge(0))
    return field(default=None, validator=at_least_zero, metadata=OPERATIONAL)


@frozen(kw_only=True)
class LLMOptions:
    """The keys of `[llm]` that the core acts on. A backend's options class extends it."""

    model: str
    """The name by which the backend knows the model."""
    reasoning_tokens: int | None = field(
        default=None, validator=validators.optional(validators.ge(0))
    )
    """Added to every call's output limit, for a model that thinks. Default: the backend's."""
    fact_tokens: int = field(default=2048, validator=validators.ge(1))
    """The output limit of fact decomposition."""
    concurrency: int = field(default=8, validator=validators.ge(1), metadata=OPERATIONAL)
    """Calls in flight, over all workers."""
    timeout: float = field(default=300.0, validator=validators.gt(0), metadata=OPERATIONAL)
    """Seconds to wait for one reply."""
    retries: int = field(default=5, validator=validators.ge(0), metadata=OPERATIONAL)
    """Further attempts after a failure that may pass."""
    backoff: float = field(default=1.0, validator=validators.ge(0), metadata=OPERATIONAL)
    """Seconds before the first retry. Each further wait is twice as long, up to a minute."""
    input_price: float | None = _amount()
    """Of a million tokens, like the other prices. Without prices, cost is unknown."""
    output_price: float | None = _amount()
    """Of a million tokens of replies."""
    cache_read_price: float | None = _amount()
    """Default: the backend's share of `input_price`, as for writing."""
    cache_write_price: float | None = _amount()
    """Of writing to the server's prompt cache."""
    max_cost: float | None = _amount()
    """The most that one command or `Pipeline` may spend, over all workers."""

    def __attrs_post_init__(self) -> None:
        if self.max_cost is not None and None in (self.input_price, self.output_price):
            raise ValueError("max_cost needs prices. Set llm.input_price and llm.output_price.")
