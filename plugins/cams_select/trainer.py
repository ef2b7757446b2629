"""Fits whichever trainable selector the configuration names."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cams_core import Run, stages
from cams_core.protocols import Floats, TrainableSelector
from cams_select.features import as_table, cluster_features
from cams_select.labels import silver_labels
from cams_select.options import SelectOptions

Example = tuple[dict[str, Floats], Floats]


class SelectorTrainer:
    order = 50

    def fitted_name(self, run: Run) -> str | None:
        selector = run.component("selector")
        return selector.fitted_name if isinstance(selector, TrainableSelector) else None

    def examples(self, run: Run) -> Example | None:
        reference = run.topic.extras.get("reference")
        if not isinstance(reference, str) or not reference.strip():
            return None
        evidence = stages.gather(run)
        if not evidence.clusters:
            return None
        configured = run.assembly.config.choice("select").options
        options = configured if isinstance(configured, SelectOptions) else SelectOptions()
        return cluster_features(evidence, options, run), silver_labels(evidence, reference, run)

    def fit(self, examples: Sequence[Example], directory: Path, run: Run) -> Mapping[str, Any]:
        names = list(examples[0][0])
        table = np.concatenate([as_table(columns) for columns, _ in examples])
        labels = np.concatenate([labels for _, labels in examples])
        groups = [number for number, (_, rows) in enumerate(examples) for _ in rows]
        run.component("selector").fit(table, names, labels, groups, directory)
        return {
            "labels": "Silver: each cluster's overlap with, and entailment by, the reference.",
            "clusters": len(labels),
            "features": names,
        }
