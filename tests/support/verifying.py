from functools import cache

from cams_core import Claim, Cluster, Conflict, Document, Evidence, Pipeline, Topic


@cache
def pipeline(*overrides):
    return Pipeline.from_config(overrides=overrides)


def scene(documents, clusters, *overrides, conflicts=(), using=None):
    """Evidence and a run. `clusters` maps ids to lists of a quote or a (claim, quote) pair."""
    sources = tuple(Document(key, text) for key, text in documents.items())
    run = (using or pipeline(*overrides)).start(Topic("t", sources))
    claims, groups = [], []
    for cluster_id, members in clusters.items():
        first = len(claims)
        for member in members:
            text, quote = (member, member) if isinstance(member, str) else member
            doc_id = next(key for key, source in documents.items() if quote in source)
            claims.append(Claim(f"c{len(claims) + 1}", text, run.locator(doc_id).locate(quote)))
        groups.append(Cluster(cluster_id, claims[first].text, tuple(c.id for c in claims[first:])))
    links = tuple(Conflict(pair, 0.9) for pair in conflicts)
    return Evidence(sources, tuple(claims), tuple(groups), links), run


def assess(evidence, run, draft):
    (verification,) = run.component("verify").assess(evidence, [draft], run)
    return verification


def lacking(verification):
    return [fact.text for fact in verification.facts if not fact.supported]
