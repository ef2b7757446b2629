"""The frozen records that pass into, between and out of stages and backends."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from attrs import field, frozen

from cams_core.data.records import Claim, Cluster, Conflict, Document, Side, Span, Verification


@frozen
class Extraction:
    """What an extractor returns. The core finds the quote and makes the span."""

    claim: str
    quote: str
    doc_id: str
    within: tuple[int, int] | None = None
    """The character range that the extractor was reading. Occurrences there are preferred."""


class Sources(tuple[Document, ...]):
    """Documents read from files. A result that is made of them repeats what the reading said."""

    warnings: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    """Those of the warnings that say a file, or a part of one, could not be read."""


@frozen
class Topic:
    """Documents about one matter: one line of a topics file."""

    id: str
    documents: tuple[Document, ...]
    statements: tuple[str, ...] = ()
    claims: tuple[Extraction, ...] = ()
    extras: Mapping[str, Any] = field(factory=dict, hash=False)
    """The line's other keys, such as `reference`. For training and evaluation."""

    @property
    def question(self) -> str:
        question = self.extras.get("question")
        return question.strip() if isinstance(question, str) else ""


@frozen
class Disagreement:
    """Two claims that cannot both be true. The cluster stage makes a conflict of it."""

    claim_ids: tuple[str, str]
    score: float
    kind: str = "contradiction"
    differences: tuple[Span, ...] = ()


@frozen
class Clustering:
    """What the cluster stage returns."""

    clusters: tuple[Cluster, ...]
    conflicts: tuple[Conflict, ...] = ()


@frozen
class Evidence:
    """The checked output of extraction and clustering, with look-ups by id."""

    documents: tuple[Document, ...]
    claims: tuple[Claim, ...]
    clusters: tuple[Cluster, ...]
    conflicts: tuple[Conflict, ...] = ()
    copies: tuple[tuple[str, ...], ...] = ()
    answers: tuple[str, ...] = ()
    """The clusters that answer the focus, the likeliest first."""

    @cached_property
    def document(self) -> Mapping[str, Document]:
        return {document.id: document for document in self.documents}

    @cached_property
    def claim(self) -> Mapping[str, Claim]:
        return {claim.id: claim for claim in self.claims}

    @cached_property
    def cluster(self) -> Mapping[str, Cluster]:
        return {cluster.id: cluster for cluster in self.clusters}

    @cached_property
    def cluster_of(self) -> Mapping[str, str]:
        """For each claim id, the id of its cluster."""
        return {key: cluster.id for cluster in self.clusters for key in cluster.claim_ids}

    @cached_property
    def origin(self) -> Mapping[str, str]:
        """For each document id, the id that stands for it and all its near-copies."""
        copied = {doc_id: group[0] for group in self.copies for doc_id in group}
        return {document.id: copied.get(document.id, document.id) for document in self.documents}

    def members(self, cluster_id: str) -> tuple[Claim, ...]:
        return tuple(self.claim[claim_id] for claim_id in self.cluster[cluster_id].claim_ids)

    def cited(self, draft: "Draft") -> tuple[Claim, ...]:
        """The claims whose spans a draft cites: at least one of each cluster that it names."""
        cited: list[Claim] = []
        for cluster_id in draft.cluster_ids:
            members = self.members(cluster_id)
            cited += [claim for claim in members if claim.id in draft.claim_ids] or members
        return tuple(dict.fromkeys(cited))


@frozen
class Selection:
    """What the select stage returns: the chosen clusters, best first, and every cluster's score."""

    cluster_ids: tuple[str, ...]
    salience: Mapping[str, float] = field(factory=dict, hash=False)
    wording: str = ""
    """Sentences with markers, if the stage wrote as it chose. A rewriter may start from them."""


@frozen
class Draft:
    """A sentence on its way through rewriting and verification. The core makes its citations."""

    text: str
    cluster_ids: tuple[str, ...]
    claim_ids: tuple[str, ...] = ()
    """Narrows the citations. A cluster with no claim listed here is cited in full."""
    sides: tuple[Side, ...] = ()
    """Set on a conflict sentence."""
    partial_sources: tuple[str, ...] = ()
    verification: Verification | None = None
    context: tuple[Span, ...] = ()
    """What the verifier read besides the citations."""


@frozen
class Judgment:
    """NLI probabilities for one (premise, hypothesis) pair. They sum to 1."""

    entailment: float
    neutral: float
    contradiction: float
