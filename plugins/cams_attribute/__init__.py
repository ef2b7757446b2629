"""Attribution: the evidence for each statement of someone else's text, and a verdict."""

from importlib import import_module

from attrs import field, frozen, validators

from cams_core import Component, hookimpl


@frozen(kw_only=True)
class SpansOptions:
    threshold: float = field(default=0.3, validator=[validators.gt(0), validators.le(1)])
    """The least score of a citation after the first. Lower finds more sources, and more noise."""


@hookimpl
def cams_attributors() -> list[Component]:
    return [
        Component(
            "spans",
            lambda options: import_module("cams_attribute.attributor").SpanAttributor(options),
            "Cites the best piece of each source, and asks the judge.",
            SpansOptions,
            uses=("embedder", "similarity"),
        )
    ]


@hookimpl
def cams_trainers() -> list[Component]:
    return [
        Component(
            "spans",
            lambda _: import_module("cams_attribute.trainer").SpanTrainer(),
            "Fits the span ranker to topics that have `statements` and their `evidence`.",
        )
    ]
