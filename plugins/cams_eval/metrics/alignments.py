"""Spans and clusters against the gold alignments, in which one statement's spans are one fact."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from statistics import harmonic_mean, mean
from typing import NamedTuple

from attrs import frozen

from cams_core.storage import gold_evidence
from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics.gold import Words, WordSet, iou
from cams_eval.trial import Trial

_TAUS = {"": 0.5, "_03": 0.3, "_07": 0.7}
_STANDS_FOR = 0.3


def _matches(predicted: Sequence[WordSet], gold: Sequence[WordSet], tau: float) -> int:
    """The size of the greedy one-to-one matching."""
    overlaps = [(iou(p, g), i, j) for i, p in enumerate(predicted) for j, g in enumerate(gold)]
    taken: dict[int, int] = {}
    for overlap, i, j in sorted(overlaps, reverse=True):
        if overlap >= tau and i not in taken and j not in taken.values():
            taken[i] = j
    return len(taken)


@frozen
class Localization:
    """Regime 2: the spans found for gold statements, against their gold spans."""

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
        words, scores = Words(trial.topic), {}
        for name, sources in (("span", 1), ("multi", 2)):
            rows = [
                (list(map(words.of, found)), list(dict.fromkeys(map(words.of, gold))))
                for found, gold in zip(trial.located, evidence, strict=True)
                if len({span.doc_id for span in gold}) >= sources
            ]
            predicted, wanted = (sum(len(row[side]) for row in rows) for side in (0, 1))
            for suffix, tau in _TAUS.items():
                hits = sum(_matches(*row, tau) for row in rows)
                scores[f"{name}_p{suffix}"] = hits, predicted
                scores[f"{name}_r{suffix}"] = hits, wanted
                scores[f"{name}_f1{suffix}"] = 2 * hits, predicted + wanted
        return scores


class _Aligned(NamedTuple):
    """A claim that stands for at least one gold span."""

    doc_id: str
    cluster_id: str
    facts: set[int]


def _b_cubed(claims: list[_Aligned]) -> float:
    precision, recall = [], []
    for claim in claims:
        merged = {n for n, other in enumerate(claims) if other.cluster_id == claim.cluster_id}
        same = {n for n, other in enumerate(claims) if other.facts & claim.facts}
        precision.append(len(merged & same) / len(merged))
        recall.append(len(merged & same) / len(same))
    return harmonic_mean([mean(precision), mean(recall)])


@frozen
class Clustering:
    """Diagnostics of clustering (E4)."""

    title = "Clustering (E4)"
    needs = "topics with `statements` and `evidence`, and a CAMS system"
    columns = (
        Column("precision", "Pairwise P"),
        Column("recall", "Pairwise R"),
        Column("b3", "B-cubed F1"),
        Column("over", "Over-merged"),
        Column("split", "Split"),
        Column("multi", "Multi-source recall"),
    )

    def method(self, judge: Judge) -> str:
        return (
            f"A claim stands for a gold span at a word IoU of {_STANDS_FOR}. Pairs are across "
            "documents. Over-merged: clusters that join unrelated facts. Split: facts in several "
            "clusters. Multi-source recall: facts that one cluster has from two sources."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        gold_spans = gold_evidence(trial.topic)
        if not gold_spans or trial.summary is None or not (evidence := trial.summary.evidence):
            return {}
        words, claims = Words(trial.topic), []
        gold = [{words.of(span): span.doc_id for span in spans} for spans in gold_spans]
        holders: dict[WordSet, set[str]] = defaultdict(set)
        for key in evidence.cluster:
            for claim in evidence.members(key):
                own = words.of(claim.span)
                hits = {span for spans in gold for span in spans if iou(own, span) >= _STANDS_FOR}
                for span in hits:
                    holders[span].add(key)
                if facts := {fact for fact, spans in enumerate(gold) if hits & spans.keys()}:
                    claims.append(_Aligned(claim.span.doc_id, key, facts))
        pairs = [(a, b) for a, b in combinations(claims, 2) if a.cluster_id == b.cluster_id]
        made = [bool(a.facts & b.facts) for a, b in pairs if a.doc_id != b.doc_id]
        wanted = [
            [bool(holders[a] & holders[b]) for a, b in combinations(doc, 2) if doc[a] != doc[b]]
            for doc in gold
        ]
        homes = [set().union(*(holders[span] for span in spans)) for spans in gold]
        mixed = {a.cluster_id for a, b in pairs if not a.facts & b.facts}
        return {
            "precision": (sum(made), len(made)),
            "recall": (sum(map(sum, wanted)), sum(map(len, wanted))),
            "b3": (_b_cubed(claims), 1) if claims else (0, 0),
            "over": (len(mixed), len({claim.cluster_id for claim in claims})),
            "split": (sum(len(home) > 1 for home in homes), sum(map(bool, homes))),
            "multi": (sum(map(any, wanted)), sum(map(bool, wanted))),
        }
