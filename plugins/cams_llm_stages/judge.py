"""The judge in its LLM form: many statements a call, over passages that are sent once."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from math import ceil
from typing import Any, Literal

from attrs import evolve, field, frozen, validators

from cams_core import Case, Fact, Passage, Ruling, Run
from cams_core.llm import (
    Forecast,
    Request,
    ask_about_each,
    one_line,
    read_prompt,
    records_schema,
    rough_tokens,
    summary_tokens,
)
from cams_llm_stages.listing import described, outline

_FIELDS = {
    "reason": str,
    "verdict": Literal["supported", "partial", "unsupported", "contradicted"],
    "passages": list[str],
    "failing": list[str],
    "differing": list[str],
}
_UNCHECKED = Ruling("unchecked", 0.0, reason="the LLM gave no verdict")
_BEYOND = Ruling("unsupported", 0.0, reason="only passages that it does not cite support it")
_TOKENS_PER_ANSWER, _MOST_PER_ANSWER = 55, 150
_TOKENS_PER_SENTENCE, _TOKENS_PER_LISTING = 28, 10
_CASES_PER_STATEMENT = 2.2
_PASSAGES_PER_STATEMENT = 20


@frozen(kw_only=True)
class JudgeOptions:
    cases_per_call: int = field(default=80, validator=validators.ge(1))
    """A statement is one case, and one more for each source or passage that is judged alone."""


def _template() -> Request:
    return Request(read_prompt("cams_llm_stages", "judge.txt"), "")


def _place(words: str, text: str) -> tuple[int, int] | None:
    pattern = r"\s+".join(map(re.escape, words.split()))
    whole = re.search(rf"(?i)(?<!\w){pattern}(?!\w)", text) if pattern else None
    return whole.span() if whole else None


def _readable(cases: Iterable[Case]) -> set[Passage]:
    return {passage for case in cases for passage in (*case.passages, *case.background)}


class _Docket:
    """Cases, and the labels of their passages."""

    def __init__(self, cases: Sequence[Case], run: Run) -> None:
        self._run = run
        order = {doc_id: index for index, doc_id in enumerate(run.documents)}
        listed = sorted(_readable(cases), key=lambda p: (order[p.doc_id], p.start, p.end))
        self._number = {passage: number for number, passage in enumerate(listed, 1)}
        self._passage = {f"p{number}": passage for passage, number in self._number.items()}
        self.items = [self._item(case) for case in cases]
        self._case = dict(zip(self.items, cases, strict=True))

    def _ranges(self, passages: Iterable[Passage]) -> str:
        numbers = sorted({self._number[passage] for passage in passages})
        runs = (
            [n for _, n in own] for _, own in groupby(enumerate(numbers), lambda x: x[1] - x[0])
        )
        return ", ".join(f"p{own[0]}" + f" to p{own[-1]}" * (len(own) > 1) for own in runs)

    def _item(self, case: Case) -> str:
        background = f". Background: {self._ranges(case.background)}" * bool(case.background)
        return f"{one_line(case.statement)}\n   Evidence: {self._ranges(case.passages)}{background}"

    def passages(self, items: Sequence[str]) -> str:
        shown = sorted(_readable(self._case[item] for item in items), key=self._number.__getitem__)
        labels = {passage: f"p{self._number[passage]}" for passage in shown}
        lines = []
        for doc_id, own in groupby(shown, lambda passage: passage.doc_id):
            lines += [f"Source: {described(self._run.documents[doc_id])}", *outline(own, labels)]
        return "\n".join(lines)

    def completed(self, request: Request, items: Sequence[str]) -> Request:
        prompt = f"{self.passages(items)}\n\nStatements:\n{request.prompt}"
        return evolve(request, prompt=prompt, max_tokens=256 + _MOST_PER_ANSWER * len(items))

    def is_valid(self, answer: Mapping[str, Any]) -> bool:
        named = answer["passages"]
        return self._passage.keys() >= set(named) and (named or answer["verdict"] == "unsupported")

    def _differences(self, case: Case, given: Sequence[str]) -> Iterator[tuple[str, int, int]]:
        for label, _, words in (own.partition(":") for own in given):
            passage = self._passage.get(label)
            if passage in _readable([case]) and (at := _place(words, passage.text)):
                yield passage.doc_id, passage.start + at[0], passage.start + at[1]

    def ruling(self, case: Case, answer: Mapping[str, Any]) -> Ruling:
        verdict, text = answer["verdict"], case.statement
        named = dict.fromkeys(self._passage[label] for label in answer["passages"])
        used = tuple(filter(_readable([case]).__contains__, named))
        differences = tuple(dict.fromkeys(self._differences(case, answer["differing"] or ())))
        if verdict == "supported":
            allowed = {own for passage in _readable([case]) for own in passage.read_with}
            if named.keys() - allowed or named.keys().isdisjoint(case.passages):
                return _BEYOND
            return Ruling(verdict, 1.0, used, (Fact(text, 1.0, True),), differences=differences)
        places = {_place(words, text) for words in answer["failing"] or ()}
        failing = tuple(sorted(filter(None, places))) or ((0, len(text)),)
        facts = tuple(Fact(text[a:b], 0.0, False, verdict == "contradicted") for a, b in failing)
        reason = " ".join((answer["reason"] or "the evidence does not support it").split())
        return Ruling(verdict, 0.0, used, facts, failing, reason.rstrip("."), differences)


@frozen
class LLMJudge:
    options: JudgeOptions
    reads_much = True

    def judge(self, cases: Sequence[Case], run: Run) -> list[Ruling]:
        docket = _Docket(cases, run)
        answers = ask_about_each(
            docket.items,
            _template(),
            _FIELDS,
            run,
            lacking="Checks that the LLM did not make",
            per_call=self.options.cases_per_call,
            optional=("reason", "failing", "differing"),
            complete=docket.completed,
            valid=docket.is_valid,
        )
        return [
            docket.ruling(case, answer) if answer else _UNCHECKED
            for case, answer in zip(cases, answers, strict=True)
        ]

    def forecast(self, run: Run) -> Forecast:
        given, index = run.topic.statements, run.passages
        tokens = sum(map(rough_tokens, given)) or summary_tokens(run)
        statements = len(given) or tokens / _TOKENS_PER_SENTENCE
        cases = _CASES_PER_STATEMENT * statements
        calls = ceil(cases / self.options.cases_per_call) if index.all else 0
        if not calls:
            return Forecast()
        docket = _Docket([Case("", tuple(index.all))], run)
        share = 1 if index.few else _PASSAGES_PER_STATEMENT * statements / calls / len(index.all)
        sources = min(share, 1) * rough_tokens(docket.passages(docket.items))
        listed = (_CASES_PER_STATEMENT * tokens + _TOKENS_PER_LISTING * cases) / calls
        output = ceil(_TOKENS_PER_ANSWER * cases / calls)
        request = evolve(_template(), max_tokens=output, schema=records_schema("answers", _FIELDS))
        return Forecast.of_guessed(request, sources + listed, output, calls)
