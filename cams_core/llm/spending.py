"""What calls cost, and the cap on it."""

import threading
from collections.abc import Mapping

from attrs import evolve

from cams_core.data.errors import BackendUnavailableError
from cams_core.llm.prompting import prompt_tokens
from cams_core.llm.protocol import LLMOptions, Reply, Request, Traits

_PROMPT_MARGIN = 1.5
"""The prompt's size is an estimate, and tokenizers differ."""


class Budget:
    """Sets aside the most that a call can cost before it starts, so the cap is not overshot."""

    def __init__(self, options: LLMOptions, traits: Traits, workers: int, factor: float) -> None:
        self._options = options
        self._traits = traits
        self._factor = factor
        self._workers = workers
        self._cap = float("inf") if options.max_cost is None else options.max_cost / workers
        self._spent = 0.0
        self._reserved: list[float] = []
        self._changed = threading.Condition()

    def cost(self, reply: Reply) -> float | None:
        """`None` where a price or a count is unknown."""
        options, traits, plain = self._options, self._traits, self._options.input_price
        if plain is None or options.output_price is None:
            return None
        if reply.input_tokens is None or reply.output_tokens is None:
            return None
        read, write = options.cache_read_price, options.cache_write_price
        read = traits.cache_read_share * plain if read is None else read
        write = traits.cache_write_share * plain if write is None else write
        total = reply.input_tokens * plain + reply.output_tokens * options.output_price
        total += reply.cache_read_tokens * read + reply.cache_write_tokens * write
        return self._factor * total / 1e6

    def _ceiling(self, request: Request) -> float:
        tokens = round(_PROMPT_MARGIN * self._traits.token_scale * prompt_tokens(request))
        plain = Reply("", input_tokens=tokens, output_tokens=request.max_tokens)
        written = evolve(plain, input_tokens=0, cache_write_tokens=tokens)
        return max(self.cost(plain) or 0.0, self.cost(written) or 0.0)

    def reserve(self, requests: Mapping[str, Request]) -> dict[str, Request]:
        """The first requests that fit, at least one. Waits for calls in flight if none does."""
        first = self._ceiling(next(iter(requests.values())))
        with self._changed:
            while (left := self._cap - self._spent - sum(self._reserved)) < first:
                if not self._reserved:
                    raise BackendUnavailableError(self._stop_message(first))
                self._changed.wait()
            admitted = {}
            for key, request in requests.items():
                if (left := left - (ceiling := self._ceiling(request))) < 0:
                    break
                self._reserved.append(ceiling)
                admitted[key] = request
            return admitted

    def settle(self, request: Request, reply: Reply | None) -> None:
        """Ends a reservation. A reply without usage counts as the most that it can have cost."""
        ceiling = self._ceiling(request)
        cost = self.cost(reply) if reply else 0.0
        with self._changed:
            self._reserved.remove(ceiling)
            self._spent += ceiling if cost is None else cost
            self._changed.notify_all()

    def _stop_message(self, next_call: float) -> str:
        share = f" ({self._cap:.4g} a worker)" if self._workers > 1 else ""
        return (
            f"Stopped at the spending cap of {self._options.max_cost:g}{share}: "
            f"{self._spent:.4g} is spent, and the next call could cost {next_call:.4g}. "
            "Raise llm.max_cost and run the same command; cached replies cost nothing."
        )
