"""Finds claims that cannot both be true."""

from collections.abc import Sequence

from cams_core import Claim, Component, Disagreement, Run, hookimpl


class NoConflicts:
    def find(self, claims: Sequence[Claim], run: Run) -> list[Disagreement]:
        return []


@hookimpl
def cams_conflict_finders() -> list[Component]:
    return [
        Component(name, lambda _: NoConflicts(), "Links nothing.") for name in ("values", "none")
    ]
