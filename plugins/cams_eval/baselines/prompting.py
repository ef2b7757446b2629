"""What the LLM baselines share. Things are labelled S1, P2 or H3, so that no id is copied."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from cams_core import BackendError, Run, Span
from cams_core.llm import (
    Fields,
    Request,
    ask,
    has_records,
    inert,
    parse_records,
    read_prompt,
    records_schema,
)


def numbers(labels: Iterable[str]) -> list[int]:
    return list(dict.fromkeys(int(n) for label in labels for n in re.findall(r"\d{1,9}", label)))


def sources(run: Run) -> str:
    return "\n\n".join(
        f'<source label="S{number}">\n{inert(document.text)}\n</source>'
        for number, document in enumerate(run.topic.documents, 1)
    )


def reply_tokens(run: Run) -> int:
    """Room for a summary in JSON, with quotes several times its length."""
    return 1024 + 8 * run.settings.words


def records(
    prompt: str, texts: Sequence[str], name: str, fields: Fields, run: Run
) -> list[tuple[dict[str, Any], ...]]:
    """The records of the reply to each text, under a file of `prompts/`."""
    system, schema = read_prompt("cams_eval", prompt), records_schema(name, fields)
    requests = [Request(system, text, reply_tokens(run), schema) for text in texts]
    replies = ask(requests, run, lambda text: has_records(text, fields))
    for reply in replies:
        if reply.finish not in ("complete", "cut_off"):
            raise BackendError(f"The LLM gave no usable answer: {reply.problem}.")
    return [parse_records(reply.text, fields).items for reply in replies]


def quoted(quotes: Iterable[tuple[str, str]], run: Run, claim: str = "") -> tuple[Span, ...]:
    """Each (source label, quote) through CAMS's resolver. Without a label, any source will do."""
    found, documents = [], run.topic.documents
    for source, quote in quotes:
        places = [d for at, d in enumerate(documents, 1) if numbers([source]) in ([], [at])]
        rho = run.settings.rho
        spans = (run.locator(d.id).locate(quote, claim=claim, rho=rho) for d in places)
        found.append(next(filter(None, spans), None))
    return tuple(dict.fromkeys(filter(None, found)))
