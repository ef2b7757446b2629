"""Regime 1: citation recall and precision as ALCE (Gao et al. 2023) defines them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from attrs import evolve, frozen

from cams_core import Span
from cams_core.protocols import Pair
from cams_eval.contracts import Cited, Column, Scores
from cams_eval.judge import Judge, entails
from cams_eval.text import joined_quotes, squeezed
from cams_eval.trial import Trial


def _alce(
    sentences: Sequence[Cited],
    read: Callable[[Sequence[Span]], str],
    ask: Callable[[Sequence[Pair]], list[bool]],
) -> Scores:
    """A citation is irrelevant if it does not entail the sentence and the others together do."""

    def proved(cases: Sequence[tuple[Cited, Sequence[Span]]]) -> list[bool]:
        pairs = []
        for sentence, spans in cases:  # a source that is left out takes its context with it
            left_out = {s.doc_id for s in sentence.citations} - {s.doc_id for s in spans}
            context = [span for span in sentence.context if span.doc_id not in left_out]
            pairs.append((read([*spans, *context]), sentence.text))
        return ask(pairs)

    cited = [sentence for sentence in sentences if sentence.citations]
    joint = proved([(sentence, sentence.citations) for sentence in cited])
    recalled = [sentence for sentence, passed in zip(cited, joint, strict=True) if passed]
    each = [(sentence, [span]) for sentence in recalled for span in sentence.citations]
    weak = [case for case, enough in zip(each, proved(each), strict=True) if not enough]
    others = [(s, [span for span in s.citations if span not in own]) for s, own in weak]
    irrelevant = [case for case, needless in zip(weak, proved(others), strict=True) if needless]
    copies = [s for s in cited if any(s.text in squeezed(span.quote) for span in s.citations)]
    total = sum(len(sentence.citations) for sentence in cited)
    return {
        "recall": (len(recalled) / len(sentences), 1),
        "precision": ((len(each) - len(irrelevant)) / total if total else 0, 1),
        "irrelevant": (len(irrelevant), total),
        "partial": (sum(own.doc_id in s.partial_sources for s, (own,) in irrelevant), total),
        "copies": (sum(s not in recalled for s in copies), len(sentences)),
        "undisputed": (sum(not s.sides for s in recalled), sum(not s.sides for s in sentences)),
    }


def _size(sentence: Cited) -> int:
    shown = (*sentence.citations, *sentence.context)
    return len({(span.doc_id, n) for span in shown for n in range(span.tok_start, span.tok_end)})


@frozen
class Citations:
    """Regime 1: ALCE's recall and precision, on the citations alone and with their context."""

    judge: Literal["independent", "internal"] = "independent"
    """M_eval, or each system's own verification model as a diagnostic of circularity."""
    extent: Literal["span", "sentence"] = "span"
    """What the judge reads: the words themselves, or the whole source sentences that hold them."""

    title = "Citation quality (Regime 1)"
    needs = "a system that writes cited summaries"

    @property
    def columns(self) -> list[Column]:
        independent = self.judge == "independent"
        alone = [
            Column("recall", "Citation recall", tested=independent),
            Column("precision", "Citation precision", tested=independent),
            Column("irrelevant", "Irrelevant citations"),
            Column("partial", "Irrelevant, and marked partial"),
            Column("copies", "Rejected, though copied"),
            Column("undisputed", "Recall without conflict sentences"),
            Column("tokens", "Tokens a claim", 1),
            Column("spans", "Spans a claim", 1, 2),
            Column("uncited", "Uncited"),
        ]
        return alone + [evolve(c, key=f"shown_{c.key}", panel="with context") for c in alone]

    def method(self, judge: Judge) -> str:
        own = "each system's own verification model: a diagnostic, not a result"
        by = own if self.judge == "internal" else judge.nli_named()
        read = "cited words" if self.extent == "span" else "sentences around the citations"
        return (
            f"ALCE's recall and precision, mean over summaries, on the {read}, and with the "
            f"context that a reviewer is shown beside them. Judged by {by}."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        summary = trial.summary
        if summary is None or not summary.cites or not summary.sentences:
            return {}
        ask = partial(entails, judge.run, "nli")
        if self.judge == "internal":
            ask = partial(entails, trial.pipeline.start(trial.topic), "nli_verify")
        read = judge.whole_sentences if self.extent == "sentence" else joined_quotes
        alone = tuple(evolve(sentence, context=()) for sentence in summary.sentences)
        scores: dict[str, tuple[float, float]] = {}
        for prefix, sentences in (("", alone), ("shown_", summary.sentences)):
            found = {
                **_alce(sentences, read, ask),
                "tokens": (sum(map(_size, sentences)), len(sentences)),
                "spans": (len(summary.citations), len(sentences)),
                "uncited": (sum(not s.citations for s in sentences), len(sentences)),
            }
            scores |= {prefix + key: score for key, score in found.items()}
        return scores
