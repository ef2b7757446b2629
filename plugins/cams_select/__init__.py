"""The select stage, its untrained selector, and the trainer of every learned selector."""

from importlib import import_module

from cams_core import Component, hookimpl
from cams_select.options import SelectOptions


@hookimpl
def cams_select_stages() -> list[Component]:
    return [
        Component(
            "mmr",
            lambda options: import_module("cams_select.stage").GreedySelection(options),
            "Salient clusters that add something new, up to a word budget or down to theta.",
            SelectOptions,
            uses=("selector",),
        )
    ]


@hookimpl
def cams_selectors() -> list[Component]:
    return [
        Component(
            "heuristic",
            lambda _: import_module("cams_select.heuristic").Heuristic(),
            "Untrained: early, central and widely reported clusters score high.",
        )
    ]


@hookimpl
def cams_trainers() -> list[Component]:
    return [
        Component(
            "selector",
            lambda _: import_module("cams_select.trainer").SelectorTrainer(),
            "Fits the configured selector to topics that have a `reference`.",
        )
    ]
