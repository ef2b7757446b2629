"""Rewriters that need no language model: `rules` and `verbatim`."""

from collections.abc import Sequence
from typing import Literal

from attrs import frozen

from cams_core import Component, Draft, Evidence, Run, Selection, hookimpl
from cams_core.protocols import Rewriter


@frozen
class RuleOptions:
    order: Literal["time", "salience"] = "time"
    """`time`: by the documents' dates, then as the sources tell it. `salience`: best first."""
    join: bool = True
    """Give a list's items after one lead-in, and a separate work's sentences after one name."""
    names: bool = True
    """Name the source of a sentence where it matters: a study, a version, a "we"."""
    tidy: bool = True
    """Leave out a sentence whose pronoun points at one that is not in the summary."""


class Verbatim:
    def rewrite(self, evidence: Evidence, selection: Selection, run: Run) -> list[Draft]:
        return [Draft(evidence.cluster[key].text, (key,)) for key in selection.cluster_ids]

    def regenerate(self, evidence: Evidence, failed: Sequence[Draft], run: Run) -> list[None]:
        return [None] * len(failed)


def _rules(options: RuleOptions) -> Rewriter:
    from cams_rewrite.rules import Rules

    return Rules(options)


@hookimpl
def cams_rewriters() -> list[Component]:
    return [
        Component(
            "rules", _rules, "Orders the sources' sentences, and says whose they are.", RuleOptions
        ),
        Component("verbatim", lambda _: Verbatim(), "Each cluster's text, in selection order."),
    ]
