"""How a stage asks the configured LLM."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from cams_core.data.records import Usage
from cams_core.llm.caller import Call, Caller
from cams_core.llm.parsing import has_json
from cams_core.llm.protocol import Reply, Request
from cams_core.llm.rounds import current_group
from cams_core.runtime.run import Run

T = TypeVar("T")

MAX_SPLITS = 3
"""A model that never stops writing would otherwise be asked about every single word."""


def _usage(reply: Reply, caller: Caller, run: Run) -> Usage:
    known = reply.input_tokens is not None
    return Usage(
        run.stage,
        calls=reply.calls,
        input_tokens=reply.input_tokens,
        output_tokens=reply.output_tokens,
        cache_read_tokens=reply.cache_read_tokens if known else None,
        cache_write_tokens=reply.cache_write_tokens if known else None,
        cost=caller.budget.cost(reply),
    )


def _warn_if_truncated(request: Request, reply: Reply, run: Run) -> None:
    read = (reply.input_tokens or 0) + reply.cache_read_tokens + reply.cache_write_tokens
    # No tokenizer makes fewer tokens than there are words.
    if 0 < read < sum(len(message["content"].split()) for message in request.messages()):
        run.mark_incomplete(
            f"The server seems to have cut prompts short in the {run.stage} stage: it counted "
            "fewer tokens than they have words. Raise its context length, then run "
            "`cams cache clear`."
        )


def _replies(
    calls: Mapping[str, Call], caller: Caller, run: Run
) -> tuple[dict[str, Reply], set[str]]:
    """Every reply, and the keys of those that this run paid for."""
    group = current_group.get()
    replies = caller.stored(list(calls))
    if group:
        replies |= {key: group.replies[key] for key in calls if key in group.replies}
    missing = {key: call for key, call in calls.items() if key not in replies}
    if group and missing:
        raise group.postpone(caller, missing, run.topic.id)
    if group:
        return replies, {key for key in calls if group.payer.get(key) == run.topic.id}
    began = time.perf_counter()
    replies.update(caller.send(missing))
    run.add_time("llm", time.perf_counter() - began)
    return replies, set(missing)


def ask(
    requests: Sequence[Request], run: Run, usable: Callable[[str], bool] | None = None
) -> list[Reply]:
    """One reply for each request, in order, in one concurrent round. Check each one's `problem`.

    A reply whose text is empty or not `usable` (by default: not JSON, where there is a schema)
    comes back as failed and is not cached. Raises `BackendUnavailableError` if no call can work.
    """
    return _round([Call(r, usable or (has_json if r.schema else bool)) for r in requests], run)


def _round(asked: Sequence[Call], run: Run) -> list[Reply]:
    if not asked:
        return []
    caller = Caller.of(run.assembly)
    run.models["llm"] = run.assembly.model_of("llm")
    keys = caller.keys([call.request for call in asked])
    calls = dict(zip(keys, asked, strict=True))
    replies, paid = _replies(calls, caller, run)
    run.counts["llm_rounds"] += 1
    for key, call in calls.items():
        cached = Usage(run.stage, cached_calls=1)
        run.usage.append(_usage(replies[key], caller, run) if key in paid else cached)
        _warn_if_truncated(call.request, replies[key], run)
    return [replies[key] for key in keys]


def halves(items: Sequence[T]) -> list[Sequence[T]]:
    middle = len(items) // 2
    return [items[:middle], items[middle:]] if middle else [items]


def ask_splitting(
    parts: Sequence[T],
    request_of: Callable[[T], Request],
    split: Callable[[T], Sequence[T]],
    run: Run,
    usable: Callable[[T, str], bool],
) -> list[tuple[T, Reply]]:
    """Like `ask`, but a part that proves too long is split and asked again. Order is kept."""
    answered: dict[tuple[int, ...], tuple[T, Reply]] = {}
    waiting: dict[tuple[int, ...], T] = {(index,): part for index, part in enumerate(parts)}
    while waiting:
        asked, waiting = waiting, {}
        replies = _round([Call(request_of(p), partial(usable, p)) for p in asked.values()], run)
        for (path, part), reply in zip(asked.items(), replies, strict=True):
            again = reply.finish in ("cut_off", "too_long") and len(path) <= MAX_SPLITS
            if again and len(pieces := split(part)) > 1:
                waiting |= {(*path, index): piece for index, piece in enumerate(pieces)}
            else:
                answered[path] = part, reply
    return [answered[path] for path in sorted(answered)]
