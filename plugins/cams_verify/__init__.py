"""Verifiers."""

from collections.abc import Sequence

from cams_core import Component, Draft, Evidence, Run, Verification, hookimpl


class Unchecked:
    def verify(self, evidence: Evidence, drafts: Sequence[Draft], run: Run) -> Sequence[Draft]:
        return drafts

    def assess(self, evidence: Evidence, drafts: Sequence[Draft], run: Run) -> list[Verification]:
        return [Verification(passed=True, support=1.0) for _ in drafts]


@hookimpl
def cams_verifiers() -> list[Component]:
    return [Component(name, lambda _: Unchecked(), "Checks nothing.") for name in ("nli", "none")]
