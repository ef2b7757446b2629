"""What a summary says, against what it should."""

from functools import lru_cache
from typing import Any

from attrs import frozen

from cams_core import Topic
from cams_core.text import word_count
from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics import CoverageOptions
from cams_eval.metrics.gold import covered, label
from cams_eval.text import split_sentences
from cams_eval.trial import Trial


@lru_cache(maxsize=256)
def _rouge(reference: str, summary: str) -> dict[str, float]:
    """Systems that differ little often write the same summary."""
    from rouge_score.rouge_scorer import RougeScorer

    scorer = RougeScorer([column.key for column in Rouge.columns], use_stemmer=True)
    return {name: score.fmeasure for name, score in scorer.score(reference, summary).items()}


class Rouge:
    title = "ROUGE"
    needs = "topics with a `reference`"
    columns = (
        Column("rouge1", "ROUGE-1"),
        Column("rouge2", "ROUGE-2", tested=True),
        Column("rougeL", "ROUGE-L"),
    )

    def method(self, judge: Judge) -> str:
        return "F1 by rouge-score, with stemming, mean over topics."

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        reference = label(trial.topic, "reference", str)
        if not reference or trial.summary is None:
            return {}
        return {name: (f1, 1) for name, f1 in _rouge(reference, trial.summary.text).items()}


class Content:
    title = "Content"
    needs = "a system that writes summaries"
    columns = (
        Column("evidence", "Gold evidence cited", tested=True),
        Column("multi", "Multi-source sentences"),
        Column("words", "Words", 1, 0),
        Column("empty", "Empty summaries"),
    )

    def method(self, judge: Judge) -> str:
        return (
            "Gold evidence cited: the statements for which the summary cites half of a gold span. "
            "It is coverage measured without a model."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if (summary := trial.summary) is None:
            return {}
        sentences = summary.sentences
        scores = {"words": (word_count(summary.text), 1), "empty": (not sentences, 1)}
        if summary.cites:
            spans = [span for sentence in sentences for span in sentence.citations]
            several = sum(len({span.doc_id for span in s.citations}) > 1 for s in sentences)
            scores |= {"evidence": covered(trial.topic, spans), "multi": (several, len(sentences))}
        return scores


class Coverage:
    title = "Judged coverage"
    needs = "topics with a `reference`"
    columns = (Column("score", "Reference covered", tested=True),)
    _facts_are = "the gold statements, or else the reference's sentences,"

    def __init__(self, options: CoverageOptions) -> None:
        self.options = options

    def method(self, judge: Judge) -> str:
        by_llm = self.options.judge == "llm"
        by = judge.llm_named() if by_llm else f"entailment, in place of an LLM: {judge.nli_named()}"
        return f"The share of {self._facts_are} that the summary conveys. Judged by {by}."

    def _facts(self, topic: Topic) -> list[str]:
        if topic.extras.get("evidence"):  # without it, `statements` are a draft and not gold
            return list(topic.statements)
        return split_sentences(label(topic, "reference", str) or "")

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if not (facts := self._facts(trial.topic)) or trial.summary is None:
            return {}
        if not (text := trial.summary.text):
            return {"score": (0, 1)}
        if self.options.judge == "llm":
            found = judge.affirms("covered.txt", [(text, facts)])
        else:
            found = judge.entails([(text, fact) for fact in facts])
        return {"score": (sum(found) / len(facts), 1)}


@frozen
class _Answer:
    question: str
    answer: str


class Divergent(Coverage):
    title = "Divergent facts"
    needs = "topics with `answers`, as DiverseSumm's have"
    columns = (Column("score", "Answers covered", tested=True),)
    _facts_are = "the distinct answers to each question"

    def _facts(self, topic: Topic) -> list[str]:
        shape: Any = tuple[_Answer, ...]
        answers = label(topic, "answers", shape) or ()
        if self.options.judge == "nli":
            return [entry.answer for entry in answers]
        return [f"Question: {entry.question} Answer: {entry.answer}" for entry in answers]
