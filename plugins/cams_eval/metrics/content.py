"""What a summary says, against what it should."""

from typing import Literal

from attrs import frozen

from cams_core import Topic
from cams_core.storage import label
from cams_core.text import word_count
from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics.gold import covered
from cams_eval.text import split_sentences
from cams_eval.trial import Trial


@frozen
class Rouge:
    """ROUGE-1, 2 and L."""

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
        from rouge_score.rouge_scorer import RougeScorer

        reference = label(trial.topic, "reference", str)
        if not reference or trial.summary is None:
            return {}
        scorer = RougeScorer([column.key for column in self.columns], use_stemmer=True)
        scores = scorer.score(reference, trial.summary.text)
        return {name: (score.fmeasure, 1) for name, score in scores.items()}


@frozen
class Content:
    """Length, and the gold evidence that is cited."""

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
            several = sum(len({span.doc_id for span in s.citations}) > 1 for s in sentences)
            scores["multi"] = several, len(sentences)
            scores["evidence"] = covered(trial.topic, summary.citations)
        return scores


@frozen
class Coverage:
    """The share of the reference's facts that a judge finds in the summary."""

    judge: Literal["llm", "nli"] = "llm"
    """Which of the study's judges decides. "nli" is a substitute for the published method."""

    title = "Judged coverage"
    needs = "topics with a `reference`"
    columns = (Column("score", "Reference covered", tested=True),)
    _facts_are = "the gold statements, or else the reference's sentences,"

    def method(self, judge: Judge) -> str:
        by_llm = self.judge == "llm"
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
        if self.judge == "llm":
            found = judge.affirms("covered.txt", facts, lambda _: text, per_call=30)
        else:
            found = judge.entails([(text, fact) for fact in facts])
        return {"score": (sum(found) / len(facts), 1)}


@frozen
class _Answer:
    question: str
    answer: str


@frozen
class Divergent(Coverage):
    """Coverage of the different answers that the sources give."""

    title = "Divergent facts"
    needs = "topics with `answers`, as DiverseSumm's have"
    columns = (Column("score", "Answers covered", tested=True),)
    _facts_are = "the distinct answers to each question"

    def _facts(self, topic: Topic) -> list[str]:
        answers = label(topic, "answers", list[_Answer]) or ()
        if self.judge == "nli":
            return [entry.answer for entry in answers]
        return [f"Question: {entry.question} Answer: {entry.answer}" for entry in answers]
