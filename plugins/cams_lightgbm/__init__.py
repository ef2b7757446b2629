"""The LightGBM selector: with the user's own model, or with one for research."""

from importlib import import_module

from attrs import field, frozen, validators

from cams_core import Component, hookimpl


@frozen
class LightGBMOptions:
    """How `cams train` fits the model."""

    trees: int = field(default=200, validator=validators.ge(1))
    """How many trees `cams train` fits."""
    leaves: int = field(default=8, validator=validators.ge(2))
    """Of each tree."""
    learning_rate: float = field(default=0.04, validator=validators.gt(0))
    """How much each tree counts."""


@hookimpl
def cams_selectors() -> list[Component]:
    def built(options: LightGBMOptions, research: bool) -> object:
        return import_module("cams_lightgbm.selector").LightGBMSelector(options, research)

    return [
        Component(
            "own",
            lambda options: built(options, research=False),
            "`heuristic`, until `cams train` has fitted LightGBM to your own references.",
            LightGBMOptions,
        ),
        Component(
            "lightgbm",
            lambda options: built(options, research=True),
            "Gradient-boosted trees. Ships trained on Multi-News, for non-commercial research.",
            LightGBMOptions,
        ),
    ]
