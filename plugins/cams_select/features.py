"""One row of named features for each cluster. All are linear in the number of claims."""

import math
import re
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from cams_core import Cluster, Evidence, Run, Standing
from cams_core.language import (
    FIGURES,
    find_values,
    finite_verbs,
    reports,
    speaks_personally,
    stands_alone,
    terms,
)
from cams_core.protocols import Floats
from cams_core.text import word_count, words
from cams_select.options import SelectOptions
from cams_select.role import outcome_scores
from cams_select.support import self_support

_LEAD_CLAIMS = 3
_NEIGHBORS = 8
_AROUND = (0.25, 0.5, 0.0, 0.5, 0.25)
_UNRELATED, _ONE_STORY = 0.45, 0.75
_CUES = {
    "has_figure": re.compile(r"\d"),
    "has_quotation": re.compile('["\u201c]'),
    "question": re.compile(r"\?"),
}


def _mean(values: list[float]) -> float:
    return sum(values) / max(len(values), 1)


def _unit(vector: Floats) -> Floats:
    return vector / np.float32(max(float(np.linalg.norm(vector)), 1e-9))


class _Topic:
    """Counts over the independent sources: a near-copy adds nothing to them."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        by_document = defaultdict(list)
        for claim in evidence.claims:
            by_document[claim.span.doc_id].append(claim)
        self.rank = {c.id: n for claims in by_document.values() for n, c in enumerate(claims)}
        self.claim_count = {doc_id: len(claims) for doc_id, claims in by_document.items()}
        self.sources = len({evidence.origin[doc_id] for doc_id in by_document})
        self.mentions: Counter[str] = Counter()
        self.spread: Counter[str] = Counter()
        self.pair_spread: Counter[tuple[str, str]] = Counter()
        self.lead_words: Counter[str] = Counter()
        self.words = 0
        for doc_id, claims in by_document.items():
            if evidence.origin[doc_id] == doc_id:
                contents = [terms(claim.text) for claim in claims]
                self.mentions.update(stem for content in contents for stem in content)
                self.spread.update(set().union(*contents))
                self.lead_words.update(set().union(*contents[:_LEAD_CLAIMS]))
                self.pair_spread.update({p for c in claims for p in pairwise(words(c.text))})
                self.words += word_count(evidence.document[doc_id].text)

    def placement(self, cluster: Cluster) -> dict[str, float]:
        evidence, members = self.evidence, self.evidence.members(cluster.id)
        origins = {evidence.origin[claim.span.doc_id] for claim in members}
        originals = [claim for claim in members if claim.span.doc_id in origins] or members
        ranks = [self.rank[claim.id] for claim in originals]
        sizes = [self.claim_count[claim.span.doc_id] for claim in originals]
        return {
            "claims": len(originals),
            "sources": len(origins),
            "source_share": len(origins) / self.sources,
            "first_rank": min(ranks),
            "position": min(rank / size for rank, size in zip(ranks, sizes, strict=True)),
            "last_rank": min(size - 1 - rank for rank, size in zip(ranks, sizes, strict=True)),
            "shortest_source": min(sizes),
            "longest_source_share": max(sizes) / max(self.claim_count.values()),
            "topic_sources": self.sources,
            "topic_words": self.words,
        }

    def wording(self, cluster: Cluster) -> dict[str, float]:
        content, tokens = sorted(terms(cluster.text)), cluster.text.split()
        others = max(self.sources - 1, 1)
        pairs = list(pairwise(words(cluster.text)))
        return {
            "words": len(tokens),
            "content_share": len(content) / len(tokens),
            "name_share": _mean([token[0].isupper() for token in tokens[1:]]),
            "word_frequency": _mean([math.log1p(self.mentions[stem]) for stem in content]),
            "rare_word_share": _mean([self.mentions[stem] <= 1 for stem in content]),
            "word_spread": _mean([max(self.spread[stem] - 1, 0) / others for stem in content]),
            "phrase_spread": _mean([max(self.pair_spread[p] - 1, 0) / others for p in pairs]),
            "lead_overlap": _mean([self.lead_words[stem] / self.sources for stem in content]),
            **{name: bool(cue.search(cluster.text)) for name, cue in _CUES.items()},
            "personal": any(map(speaks_personally, _CUES["has_quotation"].split(cluster.text))),
            "reported": reports(cluster.text),
            "dangling": not stands_alone(cluster.text),
        }


def _meaning(topic: _Topic, vectors: Floats, run: Run) -> dict[str, Floats]:
    evidence = topic.evidence
    members = [evidence.members(cluster.id) for cluster in evidence.clusters]
    origins = [{evidence.origin[claim.span.doc_id] for claim in group} for group in members]
    leads = [min(topic.rank[claim.id] for claim in group) < _LEAD_CLAIMS for group in members]
    weights = np.array([len(origin) for origin in origins], dtype=np.float32)
    indexes, cosines = run.neighbors(vectors, _NEIGHBORS)
    near, echo = np.zeros((2, len(vectors), _NEIGHBORS), dtype=np.float32)
    for row, column in zip(*np.nonzero(indexes >= 0), strict=True):
        near[row, column] = cosines[row, column]
        echo[row, column] = near[row, column] * bool(origins[indexes[row, column]] - origins[row])
    return {
        "centrality": vectors @ _unit(weights @ vectors),
        "lead_similarity": vectors @ _unit(vectors[leads].sum(axis=0)),
        "nearest": near[:, 0],
        "density": near.mean(axis=1),
        "echo_in_other_source": echo.max(axis=1),
        "echo_density": echo.mean(axis=1),
    }


def _retold(evidence: Evidence, run: Run) -> float:
    """From 0 to 1: how far independent sources tell the same story, as news reports do."""
    texts = defaultdict(list)
    for claim in evidence.claims:
        texts[evidence.origin[claim.span.doc_id]].append(claim.text)
    centres = np.array([_unit(run.embed(own).mean(axis=0)) for own in texts.values()])
    nearest = float((centres @ centres.T - np.eye(len(centres))).max())
    return min(max((nearest - _UNRELATED) / (_ONE_STORY - _UNRELATED), 0.0), 1.0)


def _section_outcome(evidence: Evidence, outcome: Floats, run: Run) -> Floats:
    """The role of a cluster's heading, label or lead-in, plus the mean role of all under it.

    Without one, the role of its neighbours: rulings and findings come in runs.
    """
    under = defaultdict(list)
    for index, cluster in enumerate(evidence.clusters):
        own = run.passages.touching(evidence.members(cluster.id)[0].span)[:1]
        above = (frame for passage in own for frame in passage.above)
        frames = [f for f in above if f.kind in ("heading", "label") or f.line.endswith(":")]
        if frames:
            under[frames[-1]].append(index)
    column = np.convolve(np.pad(outcome, 2), _AROUND, "valid").astype(np.float32)
    for heading, score in zip(under, outcome_scores([f.line for f in under], run), strict=True):
        column[under[heading]] = score + outcome[under[heading]].mean()
    return column


def _layout(standing: Standing, run: Run) -> dict[str, Floats]:
    """What the structure tells: of the sources as a whole, and of each cluster's place in one."""
    evidence, rows = standing.evidence, []
    retold = _retold(evidence, run) if standing.one_matter else 0.0
    days = {document.date for document in evidence.documents}
    newest = (
        max(filter(None, days)) if len(days - {None}) > 1 and not standing.separate_works else ""
    )
    for cluster in evidence.clusters:
        claim = evidence.members(cluster.id)[0]
        own = run.passages.touching(claim.span)[:1]
        rows.append(
            {
                "retold": retold,
                "separate_works": standing.separate_works,
                "changed": claim.id in standing.changed,
                "latest": evidence.document[claim.span.doc_id].date == newest,
                "aside": any(passage.kind == "note" for passage in own),
                "sectioned": any(f.kind == "heading" for passage in own for f in passage.above),
                "verbless": not finite_verbs(cluster.text) and all(p.kind != "row" for p in own),
                "measures": any(v.kind in FIGURES for v in find_values(cluster.text)),
            }
        )
    return {name: np.array([row[name] for row in rows], dtype=np.float32) for name in rows[0]}


def _standardized(values: Floats) -> Floats:
    scaled: Floats = (values - values.mean()) / (values.std() + 1e-6)
    return scaled


def cluster_features(evidence: Evidence, options: SelectOptions, run: Run) -> dict[str, Floats]:
    """A column for each feature, with a row for each of `evidence.clusters`."""
    topic, standing = _Topic(evidence), Standing(evidence, run.passages)
    rows = [topic.placement(cluster) | topic.wording(cluster) for cluster in evidence.clusters]
    columns = {name: np.array([row[name] for row in rows], dtype=np.float32) for name in rows[0]}
    columns |= _meaning(topic, run.embed([cluster.text for cluster in evidence.clusters]), run)
    columns["outcome"] = outcome_scores([cluster.text for cluster in evidence.clusters], run)
    columns["section_outcome"] = _section_outcome(evidence, columns["outcome"], run)
    columns |= _layout(standing, run)
    for name in ("centrality", "word_frequency", "word_spread", "phrase_spread", "density"):
        columns[f"{name}_in_topic"] = _standardized(columns[name])
    columns["self_support"] = np.array(self_support(evidence, options, run), dtype=np.float32)
    return columns


def as_table(columns: dict[str, Floats]) -> Floats:
    return np.column_stack(list(columns.values())).astype(np.float32)
