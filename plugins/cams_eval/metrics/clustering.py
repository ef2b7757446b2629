"""E4: clusters against the gold alignments, in which the spans of one statement are one fact."""

from collections import defaultdict
from itertools import combinations
from statistics import harmonic_mean, mean

from attrs import frozen

from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics.gold import Words, WordSet, gold_evidence, iou
from cams_eval.trial import Trial

_STANDS_FOR = 0.3


@frozen
class _Aligned:
    """A claim that stands for at least one gold span."""

    doc_id: str
    cluster_id: str
    facts: frozenset[int]


def _b_cubed(claims: list[_Aligned]) -> float:
    precision, recall = [], []
    for claim in claims:
        merged = [other.cluster_id == claim.cluster_id for other in claims]
        same = [bool(other.facts & claim.facts) for other in claims]
        both = sum(a and b for a, b in zip(merged, same, strict=True))
        precision.append(both / sum(merged))
        recall.append(both / sum(same))
    return harmonic_mean([mean(precision), mean(recall)])


class Clustering:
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
        words = Words(trial.topic)
        gold = [{(span.doc_id, words.gold(span)) for span in spans} for spans in gold_spans]
        holders: dict[WordSet, set[str]] = defaultdict(set)
        groups: dict[str, list[_Aligned]] = defaultdict(list)
        for cluster in evidence.clusters:
            for claim in evidence.members(cluster.id):
                cited = words.cited(claim.span)
                hits = [
                    (fact, span)
                    for fact, spans in enumerate(gold)
                    for _, span in spans
                    if iou(cited, span) >= _STANDS_FOR
                ]
                for _, span in hits:
                    holders[span].add(cluster.id)
                if facts := frozenset(fact for fact, _ in hits):
                    groups[cluster.id].append(_Aligned(claim.span.doc_id, cluster.id, facts))
        pairs = [pair for group in groups.values() for pair in combinations(group, 2)]
        made = [bool(a.facts & b.facts) for a, b in pairs if a.doc_id != b.doc_id]
        wanted = [
            [bool(holders[a] & holders[b]) for (x, a), (y, b) in combinations(spans, 2) if x != y]
            for spans in gold
        ]
        homes = [set().union(*(holders[span] for _, span in spans)) for spans in gold]
        claims = [claim for group in groups.values() for claim in group]
        return {
            "precision": (sum(made), len(made)),
            "recall": (sum(map(sum, wanted)), sum(map(len, wanted))),
            "b3": (_b_cubed(claims), 1) if claims else (0, 0),
            "over": (len({a.cluster_id for a, b in pairs if not a.facts & b.facts}), len(groups)),
            "split": (sum(len(home) > 1 for home in homes), sum(map(bool, homes))),
            "multi": (sum(map(any, wanted)), sum(map(bool, wanted))),
        }
