"""Fits the `learned` matcher, and the weights with which `linkage` puts its scores in context."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cams_cluster import cascade, context
from cams_cluster.agglomerate import Edge
from cams_cluster.graph import Graph, repeats_of
from cams_cluster.labels import Labels, labels_of
from cams_cluster.logistic import Example, Models, save
from cams_cluster.stages import LinkageOptions
from cams_core import Run


def _labelled_graph(labels: Labels, run: Run) -> tuple[Graph, dict[Edge, bool]]:
    """The candidates that the stage would score, so that the scores are calibrated on those."""
    configured = run.assembly.config.choice("cluster").options
    options = configured if isinstance(configured, LinkageOptions) else LinkageOptions()
    graph = Graph(repeats_of(labels.claims, ()), options.neighbors, options.min_cosine, run)
    answers = {(a, b): labels.same(graph.items[a], graph.items[b]) for a, b in graph.candidates}
    return graph, {pair: same for pair, same in answers.items() if same is not None}


def _written(models: Models, examples: Sequence[Example], directory: Path) -> dict[str, Any]:
    save(models, directory)
    return {
        "model": "logistic regression",
        "features": list(
            dict.fromkeys(name for model in models.values() for name in model.weights)
        ),
        "pairs": len(examples),
        "same_fact_pairs": sum(same for _, same in examples),
    }


class MatcherTrainer:
    order = 10

    def fitted_name(self, run: Run) -> str | None:
        return cascade.NAME if run.assembly.config.choice("matcher").use == "learned" else None

    def examples(self, run: Run) -> list[Example] | None:
        if (labels := labels_of(run, extract=False)) is None:
            return None
        graph, answers = _labelled_graph(labels, run)
        found = zip(
            cascade.measured(graph.texts(list(answers)), run), answers.values(), strict=True
        )
        return [(row, same) for row, same in found if isinstance(row, dict)]

    def fit(
        self, examples: Sequence[list[Example]], directory: Path, run: Run
    ) -> Mapping[str, Any]:
        pooled = [example for topic in examples for example in topic]
        models = {
            name: model.refitted([e for e in pooled if cascade.model_for(e[0]) == name])
            for name, model in cascade.UNTRAINED.items()
        }
        return _written(models, pooled, directory)


class LinkageTrainer:
    order = 15

    def fitted_name(self, run: Run) -> str | None:
        options = run.assembly.config.choice("cluster").options
        in_context = isinstance(options, LinkageOptions) and options.link_by == "context"
        return context.NAME if in_context else None

    def examples(self, run: Run) -> list[Example] | None:
        if (labels := labels_of(run, extract=True)) is None:
            return None
        graph, answers = _labelled_graph(labels, run)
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
        models = {name: model.refitted(pooled) for name, model in context.UNTRAINED.items()}
        return _written(models, pooled, directory)
