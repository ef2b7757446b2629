"""Finds claims that cannot both be true."""

from collections.abc import Sequence
from importlib import import_module

from cams_conflicts.options import NLIOptions, ValuesOptions
from cams_core import Claim, Component, Disagreement, Run, hookimpl


class NoConflicts:
    def find(self, claims: Sequence[Claim], run: Run) -> list[Disagreement]:
        return []


@hookimpl
def cams_conflict_finders() -> list[Component]:
    return [
        Component(
            "values",
            lambda options: import_module("cams_conflicts.finder").ValueFinder(options),
            "Claims that the judge finds at odds, and in agreement once a value is swapped.",
            ValuesOptions,
            uses=("embedder", "nli_verify", "neighbors"),
        ),
        Component(
            "nli",
            lambda options: import_module("cams_conflicts.contradiction").NLIFinder(options),
            "The paper's recipe: related claims that NLI calls a contradiction either way.",
            NLIOptions,
            uses=("embedder", "nli", "neighbors"),
        ),
        Component("none", lambda _: NoConflicts(), "Links nothing."),
    ]


@hookimpl
def cams_trainers() -> list[Component]:
    return [
        Component(
            "conflicts",
            lambda _: import_module("cams_conflicts.trainer").ConflictTrainer(),
            "Refits the screen of the `values` finder to topics that have `conflicts`.",
        )
    ]
