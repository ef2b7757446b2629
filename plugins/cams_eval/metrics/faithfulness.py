"""A summary against its whole sources, whatever it cites: SummaC and FActScore."""

import math
from statistics import mean

from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics import FActScoreOptions, SummaCOptions
from cams_eval.text import nearest, passages, squeezed
from cams_eval.trial import Trial

_SHORTEST_SENTENCE = 11
_PASSAGE_WORDS = 200


class SummaC:
    """The zero-shot form (Laban et al. 2022), on sentences."""

    title = "SummaC"
    needs = "a system that writes summaries"
    columns = (
        Column("score", "SummaC-ZS", 1, 3, tested=True),
        Column("entailment", "Entailment alone", 1, 3),
    )

    def __init__(self, options: SummaCOptions) -> None:
        self.options = options

    def method(self, judge: Judge) -> str:
        count = self.options.nearest
        among = f"only the {count} nearest by TF-IDF, a departure" if count else "all of them"
        return (
            "The mean over sentences of the highest entailment less the highest contradiction by "
            f"a source sentence ({among}). Judged by {judge.nli_named()}."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None:
            return {}
        quotes = (squeezed(span.quote) for spans in judge.sentences.values() for span in spans)
        sources = [text for text in dict.fromkeys(quotes) if len(text) >= _SHORTEST_SENTENCE]
        texts = [s.text for s in trial.summary.sentences if len(s.text) >= _SHORTEST_SENTENCE]
        if not sources or not texts:
            return {}
        columns = [
            [(s, text) for s in nearest(text, sources, self.options.nearest)] for text in texts
        ]
        judge.run.entail([pair for column in columns for pair in column])  # as one batch
        judged = [judge.run.entail(column) for column in columns]
        entailment = mean(max(j.entailment for j in column) for column in judged)
        contradiction = mean(max(j.contradiction for j in column) for column in judged)
        return {"score": (entailment - contradiction, 1), "entailment": (entailment, 1)}


class FActScore:
    """Min et al. 2023, with the topic's documents as the knowledge source."""

    title = "FActScore"
    needs = "a system that writes summaries"
    columns = (Column("score", "FActScore", 1, 3, tested=True), Column("facts", "Facts", 1))

    def __init__(self, options: FActScoreOptions) -> None:
        self.options = options

    def method(self, judge: Judge) -> str:
        gamma = self.options.gamma
        return (
            f"The share of atomic facts that the {self.options.passages} nearest passages support"
            f"{f', penalized below {gamma} facts' if gamma else ''}. Split and judged by "
            f"{judge.llm_named()} and retrieved by TF-IDF, substitutes for the published models."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (sentences := trial.summary.sentences):
            return {}
        facts = [fact for listed in judge.facts([s.text for s in sentences]) for fact in listed]
        pool = [squeezed(span.quote) for span in passages(judge.run, _PASSAGE_WORDS)]
        questions = [("\n\n".join(nearest(f, pool, self.options.passages)), [f]) for f in facts]
        penalty = min(math.exp(1 - self.options.gamma / len(facts)), 1)
        score = penalty * mean(judge.affirms("supported.txt", questions))
        return {"score": (score, 1), "facts": (len(facts), 1)}
