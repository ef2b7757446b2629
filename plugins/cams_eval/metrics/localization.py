"""Regime 2: the spans found for gold statements, against the gold alignments."""

from collections.abc import Sequence

from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics.gold import Words, WordSet, gold_evidence, iou
from cams_eval.trial import Trial

Row = tuple[Sequence[WordSet], Sequence[WordSet]]
_TAUS = {"": 0.5, "_03": 0.3, "_07": 0.7}


def _matches(predicted: Sequence[WordSet], gold: Sequence[WordSet], tau: float) -> int:
    """The size of the greedy one-to-one matching."""
    overlaps = [(iou(p, g), i, j) for i, p in enumerate(predicted) for j, g in enumerate(gold)]
    taken: dict[int, int] = {}
    for overlap, i, j in sorted(overlaps, reverse=True):
        if overlap >= tau and i not in taken and j not in taken.values():
            taken[i] = j
    return len(taken)


def _rates(name: str, rows: Sequence[Row]) -> dict[str, tuple[float, float]]:
    predicted, gold = (sum(len(row[side]) for row in rows) for side in (0, 1))
    scores: dict[str, tuple[float, float]] = {}
    for suffix, tau in _TAUS.items():
        hits = sum(_matches(*row, tau) for row in rows)
        scores[f"{name}_p{suffix}"] = hits, predicted
        scores[f"{name}_r{suffix}"] = hits, gold
        scores[f"{name}_f1{suffix}"] = 2 * hits, predicted + gold
    return scores


class Localization:
    title = "Localization (Regime 2)"
    needs = "topics with `statements` and `evidence`"
    columns = tuple(
        Column(
            f"{name}_{rate.lower()}{suffix}",
            f"{title} {rate}",
            tested=rate == "F1" and not suffix,
            panel=f"IoU {tau}" if suffix else "",
        )
        for suffix, tau in _TAUS.items()
        for name, title in (("span", "Span"), ("multi", "Multi-source"))
        for rate in ("P", "R", "F1")
    )

    def method(self, judge: Judge) -> str:
        return (
            "Spans matched one to one at a word IoU of at least 0.5, unless stated, pooled over "
            "statements. Multi-source keeps statements with gold spans in two or more documents."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        evidence = gold_evidence(trial.topic)
        if not evidence or trial.located is None:
            return {}
        words = Words(trial.topic)
        every: list[Row] = []
        multi: list[Row] = []
        for found, gold in zip(trial.located, evidence, strict=True):
            every.append((list(map(words.cited, found)), [*dict.fromkeys(map(words.gold, gold))]))
            if len({span.doc_id for span in gold}) > 1:
                multi.append(every[-1])
        return _rates("span", every) | _rates("multi", multi)
