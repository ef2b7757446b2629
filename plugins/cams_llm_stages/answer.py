"""Answers by the LLM, which reads all the passages in one call."""

from collections.abc import Iterator, Sequence

from attrs import field, frozen, validators

from cams_core import Answer, BackendError, Passage, Run, premise
from cams_core.llm import (
    Forecast,
    Request,
    ask,
    has_records,
    one_line,
    parse_records,
    read_prompt,
    records_schema,
)

_FIELDS = {"sentence": str, "passages": list[str], "disputed": bool}
_EXPECTED_TOKENS = 100


@frozen
class AnswerOptions:
    max_tokens: int = field(default=1024, validator=validators.ge(1))
    """The output limit of the call."""


@frozen
class LLMAnswerer:
    options: AnswerOptions

    def _request(self, question: str, passages: Sequence[Passage]) -> Request:
        sources = list(dict.fromkeys(passage.doc_id for passage in passages))
        listed = (
            f"[p{number}] (source {sources.index(own.doc_id) + 1}) {one_line(premise([own]))}"
            for number, own in enumerate(passages, 1)
        )
        return Request(
            read_prompt("cams_llm_stages", "answer.txt"),
            "\n".join(["Passages:", *listed, f"Question: {one_line(question)}"]),
            self.options.max_tokens,
            records_schema("answers", _FIELDS),
        )

    def forecast(self, run: Run) -> Forecast:
        request = self._request(run.topic.question, run.passages.candidates(run.topic.question))
        return Forecast.of_known([(request, _EXPECTED_TOKENS)], run)

    def answer(self, question: str, passages: Sequence[Passage], run: Run) -> Iterator[Answer]:
        """A reply that fails is an error, as it must not pass for "the sources hold no answer"."""
        named = {f"p{number}": passage for number, passage in enumerate(passages, 1)}

        def usable(text: str) -> bool:
            records = parse_records(text, _FIELDS).items
            cited = all(named.keys() & record["passages"] for record in records)
            return cited and has_records(text, _FIELDS)

        (reply,) = ask([self._request(question, passages)], run, usable)
        if reply.problem:
            raise BackendError(f"The LLM did not answer the question: {reply.problem}.")
        for record in parse_records(reply.text, _FIELDS).items:
            for key in filter(named.__contains__, record["passages"]):
                yield Answer(named[key], record["sentence"], 1.0, True, record["disputed"])
