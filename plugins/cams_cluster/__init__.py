"""The cluster stage, its matchers and the default neighbour search."""

from cams_cluster.baselines import (
    CosineMatcher,
    CosineOptions,
    EntailmentMatcher,
    EntailmentOptions,
)
from cams_cluster.matcher import Matcher
from cams_cluster.neighbors import ExactSearch, ExactSearchOptions
from cams_cluster.stages import Linkage, LinkageOptions, NoMerging
from cams_cluster.training import PairTrainer
from cams_core import Component, hookimpl


@hookimpl
def cams_clusterers() -> list[Component]:
    return [
        Component(
            "linkage",
            Linkage,
            "Average linkage over near neighbours, scored by the matcher.",
            LinkageOptions,
            uses=("embedder", "neighbors", "matcher", "conflicts"),
        ),
        Component(
            "none",
            lambda _: NoMerging(),
            "One cluster for each claim. Conflicts are still linked.",
            uses=("conflicts",),
        ),
    ]


@hookimpl
def cams_matchers() -> list[Component]:
    return [
        Component(
            "learned",
            lambda _: Matcher(learned=True),
            "`heuristic`, until `cams train` has fitted its weights to your own labels.",
            uses=("embedder", "nli_verify"),
        ),
        Component(
            "heuristic",
            lambda _: Matcher(learned=False),
            "Cosine, rare words and values. The judge's model reads look-alikes.",
            uses=("embedder", "nli_verify"),
        ),
        Component(
            "entailment",
            EntailmentMatcher,
            "The paper's check: a cosine threshold and entailment both ways.",
            EntailmentOptions,
            uses=("embedder", "nli"),
        ),
        Component("cosine", CosineMatcher, "Cosine alone.", CosineOptions, uses=("embedder",)),
    ]


@hookimpl
def cams_neighbor_searches() -> list[Component]:
    summary = "Exact search, a block at a time."
    return [Component("numpy", ExactSearch, summary, ExactSearchOptions)]


@hookimpl
def cams_trainers() -> list[Component]:
    return [
        Component(
            "matcher",
            lambda _: PairTrainer("matcher", order=10),
            "The `learned` matcher, from topics with `same` or `evidence`.",
        ),
        Component(
            "linkage",
            lambda _: PairTrainer("linkage", order=15),
            "How `linkage` weighs a match in context, from topics with `same` or `evidence`.",
        ),
    ]
