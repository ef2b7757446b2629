"""Asks one question about each item of a numbered list, such as which facts it has."""

from collections.abc import Callable, Container, Sequence
from typing import Any

from attrs import evolve

from cams_core.llm.asking import ask_splitting, halves
from cams_core.llm.caller import Caller
from cams_core.llm.parsing import Fields, parse_records, records_schema
from cams_core.llm.prompting import one_line, read_prompt
from cams_core.llm.protocol import Request
from cams_core.runtime.run import Run


def ask_about_each(
    items: Sequence[str],
    template: Request,
    fields: Fields,
    run: Run,
    *,
    lacking: str,
    per_call: int | None = None,
    optional: Container[str] = (),
    complete: Callable[[Request, Sequence[str]], Request] = lambda request, _: request,
    valid: Callable[[dict[str, Any]], bool] = bool,
) -> list[dict[str, Any] | None]:
    """For each item its record, or `None`. Replies are `{"answers": [{"id": 1, ...}, ...]}`.

    Items without an answer make the result incomplete. `lacking` says what those are.
    `complete` adds to a request what its items need. A record must be `valid`.
    """
    fields = {"id": int, **fields}

    def request(part: Sequence[str]) -> Request:
        prompt = "\n".join(f"{number}. {item}" for number, item in enumerate(part, 1))
        schema = records_schema("answers", fields)
        return complete(evolve(template, prompt=prompt, schema=schema), part)

    def records(text: str) -> list[dict[str, Any]]:
        return list(filter(valid, parse_records(text, fields, optional).items))

    distinct = list(dict.fromkeys(items))
    size = per_call or len(distinct) or 1
    answers: dict[str, dict[str, Any]] = {}
    problem, waiting = "", distinct
    for _ in range(2):  # a reply that skips items is cached, so a rerun alone would never mend it
        parts: list[Sequence[str]] = [waiting[n : n + size] for n in range(0, len(waiting), size)]
        waiting = []
        for part, reply in ask_splitting(parts, request, halves, run, lambda _, t: any(records(t))):
            problem = problem or reply.problem
            for record in records(reply.text) if reply.answered else ():
                if 1 <= record["id"] <= len(part):
                    answers.setdefault(part[record["id"] - 1], record)
            skipped = [item for item in part if item not in answers]
            waiting += skipped if not reply.problem and len(skipped) < len(part) else []
    if missing := len(distinct) - len(answers):
        run.mark_incomplete(f"{lacking}: {missing}; {problem or 'the reply left them out'}.")
    return [answers.get(item) for item in items]


def decomposition(run: Run) -> Request:
    limit = Caller.of(run.assembly).options.fact_tokens
    return Request(read_prompt("cams_core.llm", "decompose.txt"), "", limit)


def decompose(texts: Sequence[str], run: Run) -> list[list[str]]:
    """The atomic facts of each text, from one call. An empty list where none came."""
    lines, lacking = list(map(one_line, texts)), "Sentences that the LLM did not decompose"
    answers = ask_about_each(lines, decomposition(run), {"facts": list[str]}, run, lacking=lacking)
    return [list(dict.fromkeys(answer["facts"])) if answer else [] for answer in answers]
