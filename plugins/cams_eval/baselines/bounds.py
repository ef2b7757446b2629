"""Regime 2's controls: no cross-document reasoning, and perfect claims."""

import numpy as np

from cams_core import Claim, Cluster, Evidence, Span, stages
from cams_eval.contracts import Located
from cams_eval.metrics.gold import gold_evidence
from cams_eval.trial import Trial


def _best_of_each_source(trial: Trial) -> list[list[Span]]:
    """For each statement, the span of each document's nearest claim, best first."""
    claims, run = trial.evidence.claims, trial.run
    if not claims:
        return [[] for _ in trial.topic.statements]
    cosines = run.embed(trial.topic.statements) @ run.embed([claim.text for claim in claims]).T
    found = []
    for row in np.argsort(-cosines, axis=1, kind="stable"):
        best: dict[str, Span] = {}
        for index in row:
            best.setdefault(claims[index].span.doc_id, claims[index].span)
        found.append(list(best.values()))
    return found


class Retrieval:
    def locate(self, trial: Trial) -> Located:
        return [spans[:1] for spans in _best_of_each_source(trial)]


class CiteTopTwo:
    def locate(self, trial: Trial) -> Located:
        return [spans[:2] for spans in _best_of_each_source(trial)]


class GoldClaims:
    """The configured attributor, given each statement as a cluster of claims on its gold spans."""

    def locate(self, trial: Trial) -> Located:
        topic, claims, clusters = trial.topic, list[Claim](), list[Cluster]()
        for statement, gold in zip(topic.statements, gold_evidence(topic), strict=True):
            first = len(claims)
            for span in gold:
                whole = trial.run.span(span.doc_id, min(span.ranges)[0], max(span.ranges)[1])
                claims.append(Claim(f"c{len(claims) + 1}", statement, whole))
            if ids := tuple(claim.id for claim in claims[first:]):
                clusters.append(Cluster(f"g{len(clusters) + 1}", statement, ids))
        evidence = Evidence(topic.documents, tuple(claims), tuple(clusters))
        return [a.citations for a in stages.attribute(topic.statements, evidence, trial.run)]
