"""The shared post-processor: any system's sentences through CAMS's verifier and its repairs."""

from attrs import evolve, frozen

from cams_core import Claim, Cluster, ConfigError, Draft, Evidence, Run, Span, stages
from cams_eval.baselines.controls import cited, nearest_clusters
from cams_eval.contracts import Summarizer, Summary
from cams_eval.text import squeezed
from cams_eval.trial import Trial


def _pooled(evidence: Evidence, summary: Summary) -> Evidence:
    """The common pool, with a claim and a cluster for each cited span that it lacks."""
    claims, clusters = list(evidence.claims), list(evidence.clusters)
    known = {claim.span for cluster in clusters for claim in evidence.members(cluster.id)}
    for span in dict.fromkeys(span for s in summary.sentences for span in s.citations):
        if span not in known:
            claims.append(Claim(f"c{len(claims) + 1}", squeezed(span.quote), span))
            clusters.append(Cluster(f"g{len(clusters) + 1}", claims[-1].text, (claims[-1].id,)))
    return evolve(evidence, claims=tuple(claims), clusters=tuple(clusters))


def _drafts(summary: Summary, pool: Evidence, run: Run) -> list[Draft]:
    owners: dict[Span, list[tuple[str, str]]] = {}
    for cluster in pool.clusters:
        for claim in pool.members(cluster.id):
            owners.setdefault(claim.span, []).append((cluster.id, claim.id))
    drafts = []
    for sentence in summary.sentences:
        named = [owner for span in sentence.citations for owner in owners[span]]
        # A sentence that cites nothing gets its chance with the nearest cluster.
        nearest = [] if named else nearest_clusters([sentence.text], pool, run, 1)[0]
        cluster_ids = tuple(dict.fromkeys([*(key for key, _ in named), *(c.id for c in nearest)]))
        if cluster_ids:
            claim_ids = tuple(key for _, key in named)
            drafts.append(Draft(sentence.text, cluster_ids, claim_ids, sentence.sides))
    return drafts


@frozen
class _Postprocessed:
    inner: Summarizer

    def summarize(self, trial: Trial) -> Summary | None:
        if (summary := self.inner.summarize(trial)) is None:
            return None
        pool = _pooled(trial.evidence, summary)
        drafts = _drafts(summary, pool, trial.run)
        return Summary(cited(stages.verify(pool, drafts, trial.run) if drafts else (), pool))


def postprocessed(baseline: object) -> Summarizer:
    if not isinstance(baseline, Summarizer):
        raise ConfigError("`postprocess` needs a baseline that writes summaries.")
    return _Postprocessed(baseline)
