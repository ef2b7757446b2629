"""A summary against its whole sources, whatever it cites: SummaC and FActScore."""

import math
from statistics import mean

from attrs import field, frozen, validators

from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.text import nearest, passages, squeezed
from cams_eval.trial import Trial

_SHORTEST_SENTENCE = 11
_PASSAGE_WORDS = 200


@frozen
class SummaC:
    """SummaC's zero-shot form (Laban et al. 2022), on sentences."""

    nearest: int | None = field(default=None, validator=validators.optional(validators.ge(1)))
    """Judge each sentence against only this many source sentences: far cheaper, and a departure."""

    title = "SummaC"
    needs = "a system that writes summaries"
    columns = (
        Column("score", "SummaC-ZS", 1, 3, tested=True),
        Column("entailment", "Entailment alone", 1, 3),
    )

    def method(self, judge: Judge) -> str:
        count = self.nearest
        among = f"only the {count} nearest by TF-IDF, a departure" if count else "all of them"
        return (
            "The mean over sentences of the highest entailment less the highest contradiction by "
            f"a source sentence ({among}). Judged by {judge.nli_named()}."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None:
            return {}
        quotes = (squeezed(span.quote) for span in judge.sentences)
        sources = [text for text in dict.fromkeys(quotes) if len(text) >= _SHORTEST_SENTENCE]
        texts = [s.text for s in trial.summary.sentences if len(s.text) >= _SHORTEST_SENTENCE]
        if not sources or not texts:
            return {}
        near = ([(s, text) for s in nearest(text, sources, self.nearest)] for text in texts)
        judged = [judge.run.entail(pairs) for pairs in near]
        entailment = mean(max(j.entailment for j in column) for column in judged)
        contradiction = mean(max(j.contradiction for j in column) for column in judged)
        return {"score": (entailment - contradiction, 1), "entailment": (entailment, 1)}


@frozen
class FActScore:
    """FActScore (Min et al. 2023), with the topic's documents as the knowledge source."""

    passages: int = field(default=5, validator=validators.ge(1))
    """How many passages the judge sees for each fact."""
    gamma: int = field(default=10, validator=validators.ge(0))
    """A summary with fewer facts is penalized. 0 turns that off."""

    title = "FActScore"
    needs = "a system that writes summaries"
    columns = (Column("score", "FActScore", 1, 3, tested=True), Column("facts", "Facts", 1))

    def method(self, judge: Judge) -> str:
        gamma = self.gamma
        return (
            f"The share of atomic facts that the {self.passages} nearest passages support"
            f"{f', penalized below {gamma} facts' if gamma else ''}. Split and judged by "
            f"{judge.llm_named()} and retrieved by TF-IDF, substitutes for the published models."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (sentences := trial.summary.sentences):
            return {}
        facts = [fact for listed in judge.facts([s.text for s in sentences]) for fact in listed]
        pool = [squeezed(span.quote) for span in passages(judge.run, _PASSAGE_WORDS)]
        supported = judge.affirms(
            "supported.txt", facts, lambda f: "\n\n".join(nearest(f, pool, self.passages)), 1
        )
        penalty = min(math.exp(1 - self.gamma / len(facts)), 1)
        return {"score": (penalty * mean(supported), 1), "facts": (len(facts), 1)}
