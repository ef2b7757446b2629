"""Regime 2's controls: no cross-document reasoning, and perfect claims."""

from attrs import frozen

from cams_core import Claim, Cluster, Evidence, Span, stages
from cams_core.storage import gold_evidence
from cams_eval.contracts import Located
from cams_eval.trial import Trial


@frozen
class Retrieval:
    """Regime 2's lower bound: the span of the nearest claim."""

    sources = 1

    def locate(self, trial: Trial) -> Located:
        run, statements = trial.run, trial.topic.statements
        if not (claims := stages.extract(run)):
            return [() for _ in statements]
        cosines = run.embed(statements) @ run.embed([claim.text for claim in claims]).T
        found = []
        for row in (-cosines).argsort(kind="stable"):
            best: dict[str, Span] = {}
            for index in row:
                best.setdefault(claims[index].span.doc_id, claims[index].span)
            found.append(list(best.values())[: self.sources])
        return found


@frozen
class CiteTopTwo(Retrieval):
    """The span of the nearest claim, and that of the nearest in another source."""

    sources = 2


@frozen
class GoldClaims:
    """Regime 2's upper bound: the attributor, given a cluster on each statement's gold spans."""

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
