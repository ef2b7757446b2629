"""Regime 1: citation recall and precision as ALCE (Gao et al. 2023) defines them."""

from collections.abc import Callable, Sequence
from functools import partial

from cams_core import Span
from cams_core.protocols import Pair
from cams_eval.contracts import Cited, Column, Scores
from cams_eval.judge import Judge, entails
from cams_eval.metrics import CitationOptions
from cams_eval.text import joined_quotes
from cams_eval.trial import Trial

Decide = Callable[[Sequence[Pair]], list[bool]]
Read = Callable[[Sequence[Span]], str]


def _supported(
    items: Sequence[tuple[Cited, Sequence[Span]]], read: Read, ask: Decide
) -> list[bool]:
    return ask([(read(spans), sentence.text) for sentence, spans in items])


def _recall_and_precision(sentences: Sequence[Cited], read: Read, ask: Decide) -> Scores:
    """A citation is irrelevant if it does not entail the sentence and the others together do."""
    cited = [sentence for sentence in sentences if sentence.citations]
    joint = _supported([(s, s.citations) for s in cited], read, ask)
    recalled = [sentence for sentence, passed in zip(cited, joint, strict=True) if passed]
    each = [(sentence, span) for sentence in recalled for span in sentence.citations]
    alone = _supported([(sentence, [span]) for sentence, span in each], read, ask)
    others = [
        (sentence, [other for other in sentence.citations if other != span])
        for (sentence, span), enough in zip(each, alone, strict=True)
        if not enough
    ]
    precise = len(each) - sum(_supported([item for item in others if item[1]], read, ask))
    total = sum(len(sentence.citations) for sentence in cited)
    return {
        "recall": (len(recalled) / len(sentences), 1),
        "precision": (precise / total if total else 0, 1),
        "undisputed": (sum(not s.sides for s in recalled), sum(not s.sides for s in sentences)),
    }


def _token_count(sentence: Cited) -> int:
    return len({(s.doc_id, n) for s in sentence.citations for n in range(s.tok_start, s.tok_end)})


class Citations:
    needs = "a system that writes cited summaries"

    def __init__(self, options: CitationOptions) -> None:
        self.options = options
        internal = options.judge == "internal"
        self.title = "Citation quality (Regime 1)"
        self.title += ", by the internal model" if internal else ""
        self.title += ", on whole source sentences" if options.extent == "sentence" else ""
        self.columns = (
            Column("recall", "Citation recall", tested=not internal),
            Column("precision", "Citation precision", tested=not internal),
            Column("undisputed", "Recall without conflict sentences"),
            Column("tokens", "Tokens a claim", 1),
            Column("spans", "Spans a claim", 1, 2),
            Column("uncited", "Uncited"),
        )

    def method(self, judge: Judge) -> str:
        if self.options.judge == "internal":
            by = "each system's own verification model: a diagnostic, not a result"
        else:
            by = judge.nli_named()
        read = "cited words" if self.options.extent == "span" else "sentences around the citations"
        return f"ALCE's recall and precision, mean over summaries, on the {read}. Judged by {by}."

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        summary = trial.summary
        if summary is None or not summary.cites or not summary.sentences:
            return {}
        ask: Decide = judge.entails
        if self.options.judge == "internal":
            ask = partial(entails, trial.fresh_run(), "nli_verify")
        read = judge.whole_sentences if self.options.extent == "sentence" else joined_quotes
        sentences, count = summary.sentences, len(summary.sentences)
        return {
            **_recall_and_precision(sentences, read, ask),
            "tokens": (sum(map(_token_count, sentences)), count),
            "spans": (sum(len(sentence.citations) for sentence in sentences), count),
            "uncited": (sum(not sentence.citations for sentence in sentences), count),
        }
