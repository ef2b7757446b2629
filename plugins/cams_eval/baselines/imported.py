"""Another system's output, with its citations projected onto our spans."""

from collections.abc import Iterable
from pathlib import Path

from cams_core import InputError, Run, Span
from cams_core.storage import digest, unstructure
from cams_eval.baselines import ImportedOptions
from cams_eval.contracts import Cited, Located, Summary
from cams_eval.outputs import Output, Pointer, read_outputs
from cams_eval.text import split_sentences
from cams_eval.trial import Trial


def _resolved(pointer: Pointer, run: Run, claim: str) -> Span | None:
    if pointer.doc_id not in run.documents:
        return None
    text, start, end = run.documents[pointer.doc_id].text, pointer.char_start, pointer.char_end
    if pointer.quote and (start is None or text[start:end] != pointer.quote):
        return run.locator(pointer.doc_id).locate(pointer.quote, claim=claim, rho=run.settings.rho)
    try:
        return run.span(pointer.doc_id, start or 0, len(text) if end is None else end)
    except ValueError:
        return None


def resolved(pointers: Iterable[Pointer], run: Run, claim: str = "") -> tuple[Span, ...]:
    """The spans of the citations that are in the sources. The rest cite nothing."""
    spans = (_resolved(pointer, run, claim) for pointer in pointers)
    return tuple(dict.fromkeys(span for span in spans if span))


class Imported:
    def __init__(self, options: ImportedOptions) -> None:
        self._name = Path(options.path).name
        self._outputs = read_outputs(Path(options.path))
        self.fingerprint = digest({key: unstructure(out) for key, out in self._outputs.items()})
        outputs = self._outputs.values()
        self._cites = any(s.citations for output in outputs for s in output.sentences or ())
        self._writes = any((out.summary, out.sentences) != (None, None) for out in outputs)
        self._locates = any(output.statements is not None for output in outputs)

    def _output(self, trial: Trial) -> Output:
        if (output := self._outputs.get(trial.topic.id)) is None:
            raise InputError(f"{self._name} has no line for the topic.")
        for written in (*(output.sentences or ()), *(output.statements or ())):
            for pointer in written.citations:
                if pointer.doc_id not in trial.run.documents:
                    raise InputError(f"{self._name} cites the unknown document '{pointer.doc_id}'.")
        return output

    def summarize(self, trial: Trial) -> Summary | None:
        if not self._writes:
            return None
        output = self._output(trial)
        sentences = [
            Cited(s.text, resolved(s.citations, trial.run, s.text)) for s in output.sentences or ()
        ]
        plain = map(Cited, split_sentences(output.summary or ""))
        return Summary(tuple(sentences or plain), self._cites)

    def locate(self, trial: Trial) -> Located | None:
        if not self._locates:
            return None
        answers, asked = self._output(trial).statements, trial.topic.statements
        if not answers:
            return [() for _ in asked]
        if len(answers) != len(asked):
            raise InputError(f"{self._name} does not have one answer for each statement.")
        return [resolved(answer.citations, trial.run, answer.text) for answer in answers]
