"""One LLM call that writes the summary and its citations."""

from itertools import chain, repeat

from cams_core.llm import one_line
from cams_eval.baselines import PassageOptions
from cams_eval.baselines.prompting import numbers, quoted, records, sources
from cams_eval.contracts import Cited, Summary
from cams_eval.text import passages
from cams_eval.trial import Trial


def _length(trial: Trial) -> str:
    return f"Length: {trial.run.settings.words} words."


class PassageCiter:
    def __init__(self, options: PassageOptions) -> None:
        self.options = options

    def summarize(self, trial: Trial) -> Summary:
        numbered = dict(enumerate(passages(trial.run, self.options.passage_words), 1))
        listed = "\n".join(f"P{number}: {one_line(p.quote)}" for number, p in numbered.items())
        fields = {"text": str, "passages": list[str]}
        prompt = f"{_length(trial)}\n\n{listed}"
        (written,) = records("cite_passages.txt", [prompt], "sentences", fields, trial.run)
        sentences = (
            Cited(s["text"], tuple(numbered[n] for n in numbers(s["passages"]) if n in numbered))
            for s in written
        )
        return Summary(tuple(sentences))


class Quoter:
    """Quote-then-resolve with nothing else of CAMS: the control that separates the two."""

    def summarize(self, trial: Trial) -> Summary:
        run, sentences = trial.run, []
        fields = {"text": str, "quotes": list[str], "sources": list[str]}
        prompt = f"{_length(trial)}\n\n{sources(run)}"
        for written in records("cite_quotes.txt", [prompt], "sentences", fields, run)[0]:
            quotes = zip(chain(written["sources"], repeat("")), written["quotes"], strict=False)
            sentences.append(Cited(written["text"], quoted(quotes, run, written["text"])))
        return Summary(tuple(sentences))
