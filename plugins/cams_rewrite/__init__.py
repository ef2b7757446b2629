"""Rewriters."""

from collections.abc import Sequence

from cams_core import Component, Draft, Evidence, Run, Selection, hookimpl


class Verbatim:
    def rewrite(self, evidence: Evidence, selection: Selection, run: Run) -> list[Draft]:
        return [Draft(evidence.cluster[key].text, (key,)) for key in selection.cluster_ids]

    def regenerate(self, evidence: Evidence, failed: Sequence[Draft], run: Run) -> list[None]:
        return [None] * len(failed)


@hookimpl
def cams_rewriters() -> list[Component]:
    return [
        Component(n, lambda _: Verbatim(), "Each cluster's text.") for n in ("rules", "verbatim")
    ]
