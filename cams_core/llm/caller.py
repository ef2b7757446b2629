"""Sends requests to the configured backend, within its limits, and keeps the replies."""

import json
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from attrs import asdict, evolve, frozen

from cams_core.config.assembly import Assembly
from cams_core.data.errors import BackendError, BackendUnavailableError, ConfigError
from cams_core.llm.parsing import without_reasoning
from cams_core.llm.prompting import rough_tokens
from cams_core.llm.protocol import LLM, BatchLLM, LLMOptions, Reply, Request, Traits, TransientError
from cams_core.llm.retrying import Retrier
from cams_core.llm.spending import Budget
from cams_core.runtime.progress import progress_bar
from cams_core.storage.cache import digest

T = TypeVar("T")

_STORED_FORMAT = "llm-reply-1"
_ROOM_TO_THINK = (4096, 16384)
_SUSPICIOUS_STREAK = 3
_POLL_SECONDS = 0.2


@frozen
class Call:
    request: Request
    usable: Callable[[str], bool]


def _judged(reply: object, call: Call) -> Reply:
    if not isinstance(reply, Reply) or not isinstance(reply.text, str):
        raise BackendError("The llm backend did not give a Reply. Run `cams check` on it.")
    reply = evolve(reply, text=without_reasoning(reply.text))
    if reply.finish == "complete" and not reply.text:
        return evolve(reply, finish="failed", detail="the reply was empty")
    if reply.finish == "complete" and not call.usable(reply.text):
        opening = " ".join(reply.text.split())[:60]
        return evolve(reply, finish="failed", detail=f"the reply is not as asked: {opening!r}")
    return reply


def _next(queue: SimpleQueue[T]) -> T:
    while True:
        with suppress(Empty):  # on Windows, Ctrl-C does not end a wait that has no time-out
            return queue.get(timeout=_POLL_SECONDS)


def _spent_on_thinking(reply: Reply) -> bool:
    little = not reply.text or 4 * rough_tokens(reply.text) < (reply.output_tokens or 0)
    return reply.finish == "cut_off" and little


def _after(earlier: Reply, reply: Reply) -> Reply:
    """The reply to a second attempt, with the counts of both."""
    names = ("calls", "input_tokens", "output_tokens", "cache_read_tokens", "cache_write_tokens")
    pairs = {name: (getattr(earlier, name), getattr(reply, name)) for name in names}
    sums: dict[str, Any] = {k: None if None in pair else sum(pair) for k, pair in pairs.items()}
    # A higher limit may be more than the model takes.
    return evolve(reply if reply.text or reply.finish == "refused" else earlier, **sums)


class Caller:
    """One for each pipeline, so that its limits hold over all topics."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self.backend: LLM = assembly.component("llm")
        given = assembly.config.choice("llm").options
        self.options = given if isinstance(given, LLMOptions) else LLMOptions(model="")
        self._batcher = (
            self.backend if isinstance(self.backend, BatchLLM) and self.backend.batched else None
        )
        factor = self._batcher.price_factor if self._batcher else 1.0
        self.traits: Traits = getattr(self.backend, "traits", Traits())
        if self.traits.one_worker and assembly.workers > 1:
            raise ConfigError(
                f"Each of {assembly.workers} workers would load '{self.backend.model}' onto the "
                "same GPUs. Use one worker with executor.use=rounds, or run a server and pass "
                "--llm openai:MODEL --base-url URL."
            )
        self.budget = Budget(self.options, self.traits, assembly.workers, factor)
        room = self.options.reasoning_tokens
        self._room_to_think = self.traits.reasoning_tokens if room is None else room
        self._rejections: list[str] = []
        self._retrier = Retrier(self.options)
        self._width = max(self.options.concurrency // assembly.workers, 1)
        self._slots = threading.Semaphore(self._width)

    @classmethod
    def of(cls, assembly: Assembly) -> "Caller":
        if "llm" not in assembly.shared:
            assembly.shared.setdefault("llm", cls(assembly))
        caller: Caller = assembly.shared["llm"]
        return caller

    def keys(self, requests: list[Request]) -> list[str]:
        identity = self._assembly.identity("llm")
        return [digest(_STORED_FORMAT, identity, asdict(request)) for request in requests]

    def stored(self, keys: list[str]) -> dict[str, Reply]:
        replies = {}
        for key, data in self._assembly.cache.get_many(keys).items():
            with suppress(ValueError, TypeError):  # a damaged entry is asked for again
                replies[key] = Reply(**json.loads(data))
        return replies

    def send(self, calls: Mapping[str, Call]) -> Iterator[tuple[str, Reply]]:
        """Replies as they arrive. Each is cached at once, so a run that stops loses none."""
        with progress_bar("LLM calls", len(calls), self._assembly.progress) as bar:
            for key, reply in self._with_room_to_think(calls):
                if reply.text and reply.answered:
                    self._assembly.cache.set_many({key: json.dumps(asdict(reply)).encode()})
                bar.update()
                yield key, reply

    def _with_room_to_think(self, calls: Mapping[str, Call]) -> Iterator[tuple[str, Reply]]:
        """Where thinking fills the limit, a higher one helps and a shorter input does not."""
        first, waiting = self._room_to_think, list(calls)
        starved: dict[str, Reply] = {}
        for room in (first, *(room for room in _ROOM_TO_THINK if room > first)):
            asked = {key: calls[key].request for key in waiting}
            asked = {key: evolve(r, max_tokens=r.max_tokens + room) for key, r in asked.items()}
            waiting = []
            for key, answer in (
                self._in_batches(self._batcher, asked) if self._batcher else self._threaded(asked)
            ):
                new = _judged(answer, calls[key])
                reply = _after(starved.pop(key), new) if key in starved else new
                if _spent_on_thinking(new):
                    waiting.append(key)
                if _spent_on_thinking(new) or (reply.finish == "cut_off" and not reply.text):
                    starved[key] = reply
                    continue
                if new.finish == "complete":
                    self._room_to_think = max(self._room_to_think, room)
                yield key, reply
        for key, reply in starved.items():
            detail = "thinking used up the token limit; raise llm.reasoning_tokens"
            yield key, reply if reply.text else evolve(reply, finish="failed", detail=detail)

    def _in_batches(
        self, backend: BatchLLM, waiting: dict[str, Request]
    ) -> Iterator[tuple[str, Reply]]:
        while waiting:
            sent = self.budget.reserve(waiting)
            waiting = {key: request for key, request in waiting.items() if key not in sent}
            try:
                for key, reply in backend.complete_many(dict(sent)):
                    self.budget.settle(sent.pop(key), reply)
                    yield key, reply
            finally:
                for request in sent.values():
                    self.budget.settle(request, None)
            if sent:
                raise BackendError(f"The llm backend left {len(sent)} requests unanswered.")

    def _one(self, key: str, request: Request, stop: threading.Event) -> Reply:
        reply = None
        with self._slots:
            self.budget.reserve({key: request})
            try:
                reply = self._retrier.call(lambda: self.backend.complete(request), stop)
            except TransientError as error:
                # The server may have finished, and charged for, a call that timed out.
                tokens = None if error.cause == "timeout" else 0
                reply = Reply("", "failed", tokens, tokens, detail=str(error).rstrip("."))
            finally:
                self.budget.settle(request, reply if isinstance(reply, Reply) else None)
        return reply

    def _stop_if_all_fail(self, request: Request, reply: object, stop: threading.Event) -> None:
        """After equal rejections in a row, a call without the sources shows whether they matter."""
        if not isinstance(reply, Reply) or reply != Reply.unanswered("failed", reply.detail):
            self._rejections = []
            return
        self._rejections = [*self._rejections, reply.detail][-_SUSPICIOUS_STREAK:]
        if self._rejections == [reply.detail] * _SUSPICIOUS_STREAK:
            self._rejections = []
            if self._one("probe", evolve(request, prompt="Hello."), stop) == reply:
                raise BackendUnavailableError(
                    f"Every call fails, whatever it asks: {reply.detail}."
                )

    def _threaded(self, requests: Mapping[str, Request]) -> Iterator[tuple[str, Reply]]:
        """After an error no call starts, but those in flight are paid for and so are awaited."""
        waiting: SimpleQueue[str] = SimpleQueue()
        done: SimpleQueue[tuple[str, Reply] | None] = SimpleQueue()
        errors: list[BaseException] = []
        stop = threading.Event()

        def work() -> None:
            try:
                while not stop.is_set():
                    key = waiting.get_nowait()
                    reply = self._one(key, requests[key], stop)
                    done.put((key, reply))
                    self._stop_if_all_fail(requests[key], reply, stop)
            except Empty:
                pass
            except BaseException as error:
                errors.append(error)
                stop.set()
            finally:
                done.put(None)

        for key in requests:
            waiting.put(key)
        threads = min(self._width, len(requests))
        # Daemons, unlike a ThreadPoolExecutor's threads, don't make Ctrl-C wait for the server.
        for _ in range(threads):
            threading.Thread(target=work, daemon=True).start()
        try:
            for _ in range(threads):
                yield from iter(lambda: _next(done), None)
        finally:
            stop.set()
        if errors:
            raise errors[0]
