"""Checks of LLM backends. They test the backend and not its model, in ten short calls."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any, get_args

from cams_core.llm import BatchLLM, Finish, Reply, Request, TransientError
from cams_core.testing.samples import UNICODE
from cams_core.testing.subject import Broken, CannotRun, Check, NotApplicable, Subject, require

_SYSTEM = "Answer briefly."
_SCHEMA = {
    "type": "object",
    "properties": {"colour": {"type": "string"}},
    "required": ["colour"],
    "additionalProperties": False,
}


def _sound(reply: object) -> Reply:
    if not isinstance(reply, Reply) or reply.finish not in get_args(Finish):
        raise Broken(f"It gave {reply!r:.80}, which is not a Reply with a known finish")
    return reply


def _ask(subject: Subject, prompt: str, max_tokens: int = 0, **more: Any) -> Reply:
    room = max_tokens or 12 + (getattr(subject.options, "reasoning_tokens", None) or 0)
    try:
        return _sound(subject.component.complete(Request(_SYSTEM, prompt, room, **more)))
    except TransientError as error:
        raise CannotRun(str(error)) from error


def _require_text(reply: Reply) -> None:
    require(reply.answered and reply.text.strip(), f"It gave no text: {reply.problem or 'empty'}")


def _greeting(subject: Subject) -> Reply:
    return _ask(subject, "Say hello.")


def replies(subject: Subject) -> None:
    """A plain request gets a `Reply` with text."""
    _require_text(subject.once(_greeting))


def usage(subject: Subject) -> None:
    """Token counts are real, or `None` where they are unknown; never 0 in place of unknown."""
    reply = subject.once(_greeting)
    cached = reply.cache_read_tokens + reply.cache_write_tokens
    require(reply.input_tokens is None or reply.input_tokens + cached > 0, "It counted no input")
    require(reply.output_tokens is None or reply.output_tokens > 0, "It counted no output")


def unicode(subject: Subject) -> None:
    """A prompt may hold emoji and any script."""
    _require_text(_ask(subject, f"What is this about? {UNICODE.topic.documents[0].text}"))


def schema(subject: Subject) -> None:
    """A request may have a schema and examples. A server is free to ignore the schema."""
    examples = (("Give the colour of grass as JSON.", '{"colour": "green"}'),)
    _require_text(
        _ask(subject, "Give the colour of snow as JSON.", schema=_SCHEMA, examples=examples)
    )


def cut_off(subject: Subject) -> None:
    """A reply that reaches `max_tokens` stops there, and says that it was cut off."""
    reply = _ask(subject, "Count from 1 to 100 in words.", 2)
    require(len(reply.text.split()) <= 8, f"With 2 tokens it wrote {reply.text[:60]!r}")
    require(reply.finish == "cut_off", f"With 2 tokens its finish is '{reply.finish}'")


def empty(subject: Subject) -> None:
    """A request that cannot be answered, such as an empty one, gives a `Reply` and no crash."""
    _ask(subject, "")


def threads(subject: Subject) -> None:
    """`complete` can be called from several threads at once."""
    subject.once(_greeting)
    with ThreadPoolExecutor(3) as pool:
        for reply in pool.map(lambda name: _ask(subject, f"Greet {name}."), ("Ada", "Bo", "Cy")):
            _require_text(reply)


def batches(subject: Subject) -> None:
    """`complete_many` gives each key one `Reply`."""
    if not (isinstance(subject.component, BatchLLM) and subject.component.batched):
        raise NotApplicable("It is not set to take batches.")
    requests = {f"check-{name}": Request(_SYSTEM, f"Greet {name}.", 12) for name in ("Ada", "Bo")}
    answers = list(subject.component.complete_many(requests))
    keys = sorted(key for key, _ in answers)
    require(keys == sorted(requests), f"It answered {keys}, not {sorted(requests)}")
    for _, reply in answers:
        _sound(reply)


CHECKS: list[Check] = [replies, usage, unicode, schema, cut_off, empty, threads, batches]
