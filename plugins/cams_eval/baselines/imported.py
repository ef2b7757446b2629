"""Another system's output, with its citations projected onto our spans."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from attrs import field, frozen

from cams_core import InputError, Run, Span
from cams_core.storage import digest
from cams_eval.contracts import PATH, Cited, Located, Summary
from cams_eval.outputs import Output, Pointer, read_outputs
from cams_eval.text import split_sentences
from cams_eval.trial import Trial


@frozen(slots=False)  # so that what it has read goes with it to a worker
class Imported:
    """Another system's output."""

    path: str = field(metadata=PATH)
    """The file with the system's outputs."""

    @cached_property
    def _outputs(self) -> dict[str, Output]:
        return read_outputs(Path(self.path))

    @property
    def fingerprint(self) -> str:
        return digest(repr(self._outputs))

    def _output(self, trial: Trial) -> Output:
        if trial.topic.id not in self._outputs:
            raise InputError(f"{self.path} has no line for the topic.")
        return self._outputs[trial.topic.id]

    def _spans(self, pointers: Iterable[Pointer], claim: str, run: Run) -> tuple[Span, ...]:
        """What is not in its source cites nothing."""
        spans = []
        for at in pointers:
            if at.doc_id not in run.documents:
                raise InputError(f"{self.path} cites the unknown document '{at.doc_id}'.")
            text, locator = run.documents[at.doc_id].text, run.locator(at.doc_id)
            start, end = at.char_start or 0, len(text) if at.char_end is None else at.char_end
            if at.quote and text[start:end] != at.quote:
                spans.append(locator.locate(at.quote, claim=claim, rho=run.settings.rho))
            elif 0 <= start < end <= len(text) and text[start:end].strip():
                spans.append(locator.span(start, end))
        return tuple(dict.fromkeys(filter(None, spans)))

    def summarize(self, trial: Trial) -> Summary | None:
        outputs = self._outputs.values()
        if all(out.summary is None and out.sentences is None for out in outputs):
            return None
        output, sentences = self._output(trial), []
        for s in output.sentences or ():
            cited, context = (self._spans(at, s.text, trial.run) for at in (s.citations, s.context))
            sentences.append(Cited(s.text, cited, context=context))
        cites = any(s.citations for out in outputs for s in out.sentences or ())
        return Summary(tuple(sentences or map(Cited, split_sentences(output.summary or ""))), cites)

    def locate(self, trial: Trial) -> Located | None:
        if all(output.statements is None for output in self._outputs.values()):
            return None
        answers, asked = self._output(trial).statements, trial.topic.statements
        if not answers:
            return [() for _ in asked]
        if len(answers) != len(asked):
            raise InputError(f"{self.path} does not have one answer for each statement.")
        return [self._spans(answer.citations, answer.text, trial.run) for answer in answers]
