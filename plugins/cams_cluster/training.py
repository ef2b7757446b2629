"""Fits the `learned` matcher, and the weights with which `linkage` puts its scores in context."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from cams_cluster import context, matcher
from cams_cluster.agglomerate import Edge
from cams_cluster.graph import Graph, repeats_of
from cams_cluster.labels import Labels, labels_of
from cams_cluster.stages import LinkageOptions
from cams_core import Run
from cams_core.training import Example, save


def _labelled_graph(labels: Labels, run: Run) -> tuple[Graph, dict[Edge, bool]]:
    """The candidates that the stage would score, so that the scores are calibrated on those."""
    configured = run.assembly.config.choice("cluster").options
    options = configured if isinstance(configured, LinkageOptions) else LinkageOptions()
    graph = Graph(repeats_of(labels.claims, ()), options.neighbors, options.min_cosine, run)
    answers = {(a, b): labels.same(graph.items[a], graph.items[b]) for a, b in graph.candidates}
    return graph, {pair: same for pair, same in answers.items() if same is not None}


@frozen
class PairTrainer:
    """Draws one logistic model from its untrained weights towards the labelled pairs."""

    name: str
    order: int

    def fitted_name(self, run: Run) -> str | None:
        config = run.assembly.config
        if self.name == matcher.NAME:
            return self.name if config.choice("matcher").use == "learned" else None
        link_by = getattr(config.choice("cluster").options, "link_by", None)
        return self.name if link_by == "context" else None

    def examples(self, run: Run) -> list[Example] | None:
        if (labels := labels_of(run)) is None:
            return None
        graph, answers = _labelled_graph(labels, run)
        if self.name == matcher.NAME:
            rows = matcher.features(graph.texts(list(answers)), run)
            return list(zip(rows, answers.values(), strict=True))
        around = context.Context(graph, run)
        return [
            (around.features(pair, match), answers[pair])
            for pair, match in zip(answers, graph.matches(list(answers)), strict=True)
            if match >= context.PLAUSIBLE
        ]

    def fit(
        self, examples: Sequence[list[Example]], directory: Path, run: Run
    ) -> Mapping[str, Any]:
        pooled = [example for topic in examples for example in topic]
        untrained = matcher.UNTRAINED if self.name == matcher.NAME else context.UNTRAINED
        save(untrained.refitted(pooled), directory)
        return {
            "model": "logistic regression",
            "features": list(untrained.weights),
            "pairs": len(pooled),
            "same_fact_pairs": sum(same for _, same in pooled),
        }
