"""The study's judges, M_eval and an LLM. They run apart from every system, through the cache."""

from collections.abc import Callable, Sequence
from functools import cached_property

from attrs import evolve

from cams_core import BackendError, Run, Span
from cams_core.llm import Request, ask_about_each, decompose, inert, one_line, read_prompt
from cams_core.protocols import Pair
from cams_eval.contracts import NotRun
from cams_eval.text import joined_quotes, source_sentences

PAPERS_M_EVAL = "tals/albert-xlarge-vitaminc-mnli"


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
    def sentences(self) -> list[Span]:
        return source_sentences(self.run)

    def whole_sentences(self, spans: Sequence[Span], before: int = 0) -> str:
        """The source sentences that the spans touch, each span with `before` earlier ones."""
        found: list[Span] = []
        for span in spans:
            own = (s for s in self.sentences if s.doc_id == span.doc_id)
            begun = [s for s in own if s.char_start < span.char_end]
            touched = sum(s.char_end > span.char_start for s in begun)
            found += begun[-touched - before :] if touched else [span]
        return joined_quotes(found)

    def facts(self, sentences: Sequence[str]) -> list[list[str]]:
        if not all(found := decompose(sentences, self.run)):
            raise BackendError(" ".join(["The judge gave no facts.", *self.run.warnings[-1:]]))
        return found

    def affirms(
        self, prompt: str, items: Sequence[str], text_for: Callable[[str], str], per_call: int
    ) -> list[bool]:
        """The LLM's yes or no to each item. The items of one call share the first one's text."""

        def with_text(request: Request, part: Sequence[str]) -> Request:
            text = inert(text_for(part[0]))
            return evolve(request, prompt=f"<text>{text}</text>\n\n{request.prompt}")

        answers = ask_about_each(
            list(map(one_line, items)),
            Request(read_prompt("cams_eval", prompt), ""),
            {"yes": bool},
            self.run,
            lacking="Items that the judge did not answer",
            per_call=per_call,
            complete=with_text,
        )
        if not all(answers):  # counting a missing answer either way would bias the score
            raise BackendError(self.run.incomplete[-1])
        return [answer["yes"] for answer in answers if answer]
