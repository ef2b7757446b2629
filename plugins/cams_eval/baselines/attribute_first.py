"""Attribute First, then Generate (Slobodkin et al. 2024), in its prompted three-step form."""

from collections.abc import Sequence

from cams_core import Run, Span
from cams_core.llm import one_line
from cams_core.text import word_count
from cams_eval.baselines import AttributeFirstOptions
from cams_eval.baselines.prompting import numbers, quoted, records, sources
from cams_eval.contracts import Cited, Located, Summary
from cams_eval.text import source_sentences
from cams_eval.trial import Trial


def _highlights(tasks: Sequence[str], run: Run) -> list[tuple[Span, ...]]:
    prompts = [f"Task: {task}\n\n{sources(run)}" for task in tasks]
    answers = records("highlight.txt", prompts, "spans", {"source": str, "quote": str}, run)
    return [quoted(((span["source"], span["quote"]) for span in spans), run) for spans in answers]


def _plan(highlights: Sequence[Span], run: Run) -> list[tuple[Span, ...]]:
    waiting = dict(enumerate(highlights, 1))
    listed = "\n".join(f"H{number}: {one_line(span.quote)}" for number, span in waiting.items())
    (planned,) = records("plan.txt", [listed], "sentences", {"highlights": list[str]}, run)
    groups = (
        tuple(waiting.pop(n) for n in numbers(s["highlights"]) if n in waiting) for s in planned
    )
    return list(filter(None, groups))


def _in_context(span: Span, sentences: Sequence[Span]) -> str:
    around = " ".join(
        s.quote
        for s in sentences
        if s.doc_id == span.doc_id and s.char_start < span.char_end and span.char_start < s.char_end
    )
    return f"Highlight: {one_line(span.quote)}\nAround it: {one_line(around)}"


class AttributeFirst:
    def __init__(self, options: AttributeFirstOptions) -> None:
        self.options = options

    def summarize(self, trial: Trial) -> Summary:
        run, most = trial.run, self.options.spans
        task = f"the {most} spans, at most, for a summary of {run.settings.words} words."
        if not (highlights := _highlights([task], run)[0][:most]):
            return Summary(())
        sentences, written = source_sentences(run), list[Cited]()
        for group in _plan(highlights, run):
            so_far = Summary(tuple(written)).text
            if word_count(so_far) >= run.settings.words:
                break
            shown = "\n\n".join(_in_context(span, sentences) for span in group)
            prompt = f"Summary so far: {one_line(so_far) or '(nothing)'}\n\n{shown}"
            (fused,) = records("fuse.txt", [prompt], "sentences", {"text": str}, run)
            written += [Cited(sentence["text"], group) for sentence in fused[:1]]
        return Summary(tuple(written))

    def locate(self, trial: Trial) -> Located:
        tasks = [f"the spans behind this sentence: {one_line(s)}" for s in trial.topic.statements]
        return _highlights(tasks, trial.run)
