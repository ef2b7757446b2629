"""The study's judges, M_eval and an LLM. They run apart from every system, through the cache."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property

from cams_core import BackendError, Run, Span
from cams_core.llm import (
    Request,
    ask,
    decompose,
    inert,
    one_line,
    parse_records,
    read_prompt,
    records_schema,
)
from cams_core.protocols import Pair
from cams_eval.contracts import NotRun
from cams_eval.text import joined_quotes, source_sentences

PAPERS_M_EVAL = "tals/albert-xlarge-vitaminc-mnli"

_VERDICT = {"id": int, "yes": bool}
_ITEMS_PER_CALL = 30


def entails(run: Run, role: str, pairs: Sequence[Pair]) -> list[bool]:
    """Whether entailment is the likeliest label."""
    return [j.entailment > max(j.neutral, j.contradiction) for j in run.entail(pairs, role)]


class Judge:
    def __init__(self, run: Run, sections: frozenset[str]) -> None:
        self.run = run
        """Its `nli` is M_eval and its `llm` the judging LLM, where the study names them."""
        self.sections = sections

    def _model(self, section: str) -> str:
        if section not in self.sections:
            raise NotRun(f"It needs a [judge.{section}] section.")
        return self.run.assembly.model_of(section)

    def llm_named(self) -> str:
        """For a caption. Raises `NotRun` if the study has no such judge."""
        return self._model("llm")

    def nli_named(self) -> str:
        """For a caption. Raises `NotRun` if the study has no such judge."""
        model = self._model("nli")
        revision = str(getattr(self.run.component("nli"), "fingerprint", ""))
        named = f"{model} ({revision[:12]})" if revision else model
        return named if model == PAPERS_M_EVAL else f"{named}, a substitute for {PAPERS_M_EVAL}"

    def entails(self, pairs: Sequence[Pair]) -> list[bool]:
        return entails(self.run, "nli", pairs)

    @cached_property
    def sentences(self) -> dict[str, list[Span]]:
        """Of the sources, by document."""
        grouped: dict[str, list[Span]] = {doc_id: [] for doc_id in self.run.documents}
        for sentence in source_sentences(self.run):
            grouped[sentence.doc_id].append(sentence)
        return grouped

    def whole_sentences(self, spans: Sequence[Span], before: int = 0) -> str:
        """The source sentences that the spans touch, each span with `before` earlier ones."""
        found: list[Span] = []
        for span in spans:
            listed = self.sentences[span.doc_id]
            first = bisect_right(listed, span.char_start, key=lambda s: s.char_end)
            last = bisect_left(listed, span.char_end, key=lambda s: s.char_start)
            found += listed[max(first - before, 0) : last] or [span]
        return joined_quotes(dict.fromkeys(found))

    def facts(self, sentences: Sequence[str]) -> list[list[str]]:
        if not all(found := decompose(sentences, self.run)):
            raise BackendError(" ".join(["The judge gave no facts.", *self.run.warnings[-1:]]))
        return found

    def affirms(self, prompt: str, questions: Sequence[tuple[str, Sequence[str]]]) -> list[bool]:
        """The LLM's yes or no to each item of each (text, items), under a file of `prompts/`."""
        parts = [
            (text, items[start : start + _ITEMS_PER_CALL])
            for text, items in questions
            for start in range(0, len(items), _ITEMS_PER_CALL)
        ]
        system, schema = read_prompt("cams_eval", prompt), records_schema("answers", _VERDICT)
        requests = []
        for text, items in parts:
            listed = "\n".join(f"{n}. {one_line(item)}" for n, item in enumerate(items, 1))
            requests.append(
                Request(system, f"<text>{inert(text)}</text>\n\n{listed}", 1024, schema)
            )
        verdicts = []
        for (_, items), reply in zip(parts, ask(requests, self.run), strict=True):
            said = {r["id"]: r["yes"] for r in parse_records(reply.text, _VERDICT).items}
            # Counting a missing answer either way would bias the score.
            if not said.keys() >= set(numbers := range(1, len(items) + 1)):
                raise BackendError(
                    f"The judge left items unanswered: {reply.problem or 'skipped'}."
                )
            verdicts += [said[number] for number in numbers]
        return verdicts
