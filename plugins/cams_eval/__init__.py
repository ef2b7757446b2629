"""The paper's evaluation: `cams eval`, `cams export` and `cams study`."""

from cams_core import Component, hookimpl
from cams_eval.baselines import BASELINES
from cams_eval.datasets import DATASETS
from cams_eval.metrics import METRICS
from cams_eval.offers import offer


@hookimpl
def cams_datasets() -> list[Component]:
    return DATASETS


@hookimpl
def cams_metrics() -> list[Component]:
    return METRICS


@hookimpl
def cams_baselines() -> list[Component]:
    return BASELINES


@hookimpl
def cams_commands() -> list[Component]:
    return [
        offer("eval", "cli:eval_command", "Compare systems, and write tables and figures."),
        offer("export", "cli:export_command", "Write claim-span records, or refill their quotes."),
        offer("study", "human.cli:study_command", "Run a blinded human-verification study."),
    ]
