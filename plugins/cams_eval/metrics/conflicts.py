"""Whether known disagreements are found, stated on both sides, and rightly attributed."""

import re
from collections.abc import Sequence
from typing import Any

from attrs import frozen

from cams_core import Conflict, Evidence, Span
from cams_eval.contracts import Cited, Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics.gold import label
from cams_eval.text import squeezed
from cams_eval.trial import Trial


@frozen
class GoldSide:
    doc_ids: tuple[str, ...]
    value: str

    def said_in(self, text: str) -> bool:
        """As a whole value: "12" is not in "120" or "3.12"."""
        whole = rf"(?<!\w)(?<!\d[.,]){re.escape(squeezed(self.value))}(?!\w|[.,]\d)"
        return re.search(whole, squeezed(text), re.IGNORECASE) is not None

    def held_by(self, spans: Sequence[Span]) -> bool:
        return any(span.doc_id in self.doc_ids and self.said_in(span.quote) for span in spans)

    def attributed_in(self, sentences: Sequence[Cited]) -> bool:
        return any(self.said_in(s.text) and self.held_by(s.citations) for s in sentences)


Sides = tuple[GoldSide, GoldSide]
_PAIRS: Any = tuple[Sides, ...]


def _joins(link: Conflict, sides: Sides, evidence: Evidence) -> bool:
    a, b = ([claim.span for claim in evidence.members(key)] for key in link.cluster_ids)
    return any(one.held_by(a) and other.held_by(b) for one, other in (sides, sides[::-1]))


class Conflicts:
    title = "Conflicts"
    needs = "topics with gold `conflicts`"
    columns = (
        Column("stated", "Both sides stated"),
        Column("surfaced", "Surfaced", tested=True),
        Column("attribution", "Attribution accuracy"),
        Column("recall", "Link R"),
        Column("precision", "Link P"),
        Column("f1", "Link F1"),
    )

    def method(self, judge: Judge) -> str:
        return (
            "Surfaced: the summary has both gold values verbatim, each citing a source that gives "
            "it. Attribution accuracy is over the sides of the conflicts that are stated."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        gold: Sequence[Sides] | None = label(trial.topic, "conflicts", _PAIRS)
        if not gold or (summary := trial.summary) is None:
            return {}
        stated = [sides for sides in gold if all(side.said_in(summary.text) for side in sides)]
        scores = {"stated": (len(stated), len(gold))}
        if summary.cites:
            right = [sum(s.attributed_in(summary.sentences) for s in sides) for sides in stated]
            scores["surfaced"] = right.count(2), len(gold)
            scores["attribution"] = sum(right), 2 * len(stated)
        if evidence := summary.evidence:
            links = evidence.conflicts
            found = sum(any(_joins(link, sides, evidence) for link in links) for sides in gold)
            wrong = sum(not any(_joins(link, sides, evidence) for sides in gold) for link in links)
            scores["recall"] = found, len(gold)
            scores["precision"] = found, found + wrong
            scores["f1"] = 2 * found, len(gold) + found + wrong
        return scores
