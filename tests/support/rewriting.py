from functools import cache

from attrs import evolve

from cams_core import Cluster, Conflict, Document, Evidence, Pipeline, Selection, Topic, stages


@cache
def pipeline(*overrides):
    return Pipeline.from_config(overrides=["extract.split_above=0", *overrides])


class Case:
    """Real claims, each its own cluster. Tests name a claim by a few of its words."""

    def __init__(self, *documents, overrides=(), words=220):
        documents = tuple(
            item if isinstance(item, Document) else Document(f"{name}.txt", item)
            for name, item in zip("abcdefgh", documents, strict=False)
        )
        self.run = pipeline(*overrides).start(Topic("t", documents), words=words)
        claims = stages.extract(self.run)
        clusters = tuple(Cluster(f"g{c.id[1:]}", c.text, (c.id,)) for c in claims)
        self.evidence = Evidence(documents, claims, clusters)

    def cluster(self, words):
        (cluster,) = (c for c in self.evidence.clusters if words in c.text)
        return cluster

    def merge(self, kept, other):
        kept, other = self.cluster(kept), self.cluster(other)
        merged = evolve(kept, claim_ids=kept.claim_ids + other.claim_ids)
        clusters = tuple(merged if c is kept else c for c in self.evidence.clusters if c != other)
        self.evidence = evolve(self.evidence, clusters=clusters)

    def oppose(self, *sides):
        first, second = map(self.cluster, sides)
        shown = (first.claim_ids[0], second.claim_ids[0])
        link = Conflict((first.id, second.id), 0.9, claim_ids=shown)
        self.evidence = evolve(self.evidence, conflicts=(*self.evidence.conflicts, link))

    def drafts(self, *selected):
        clusters = map(self.cluster, selected) if selected else self.evidence.clusters
        return stages.rewrite(self.evidence, Selection(tuple(c.id for c in clusters)), self.run)

    def summary(self, *selected):
        return [draft.text for draft in self.drafts(*selected)]
