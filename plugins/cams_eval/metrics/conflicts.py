"""Whether known disagreements are found, stated on both sides, and rightly attributed."""

import re
from collections.abc import Sequence

from attrs import frozen

from cams_core import Conflict, Evidence, Span
from cams_core.storage import label
from cams_eval.contracts import Cited, Column, Scores
from cams_eval.judge import Judge
from cams_eval.text import squeezed
from cams_eval.trial import Trial


def says(text: str, value: str) -> bool:
    """As a whole value: "12" is not in "120" or "3.12"."""
    whole = rf"(?<!\w)(?<!\d[.,]){re.escape(squeezed(value))}(?!\w|[.,]\d)"
    return re.search(whole, squeezed(text), re.IGNORECASE) is not None


@frozen
class GoldSide:
    doc_ids: tuple[str, ...]
    value: str

    def held_by(self, spans: Sequence[Span]) -> bool:
        return any(span.doc_id in self.doc_ids and says(span.quote, self.value) for span in spans)

    def attributed_in(self, sentences: Sequence[Cited]) -> bool:
        return any(says(s.text, self.value) and self.held_by(s.citations) for s in sentences)


Sides = tuple[GoldSide, GoldSide]


def _joins(link: Conflict, sides: Sides, evidence: Evidence) -> bool:
    a, b = ([claim.span for claim in evidence.members(key)] for key in link.cluster_ids)
    return any(one.held_by(a) and other.held_by(b) for one, other in (sides, sides[::-1]))


@frozen
class Conflicts:
    """Conflicts found, surfaced and attributed."""

    title = "Conflicts"
    needs = "topics with gold `conflicts`"
    columns = (
        Column("stated", "Both sides stated"),
        Column("surfaced", "Surfaced", tested=True),
        Column("attribution", "Attribution accuracy"),
        Column("recall", "Link R"),
        Column("precision", "Link P"),
        Column("f1", "Link F1"),
        Column("linked", "Linked and surfaced"),
        Column("traps", "Look-alikes linked"),
        Column("wrong", "Wrong links a topic", 1, 2),
    )

    def method(self, judge: Judge) -> str:
        return (
            "Surfaced: the summary has both gold values verbatim, each citing a source that gives "
            "it. Attribution accuracy is over the sides of the conflicts that are stated."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if "conflicts" not in trial.topic.extras or (summary := trial.summary) is None:
            return {}
        gold, traps = (
            label(trial.topic, k, list[Sides]) or [] for k in ("conflicts", "agreements")
        )
        stated = [sides for sides in gold if all(says(summary.text, side.value) for side in sides)]
        scores = {"stated": (len(stated), len(gold))}
        right = {pair: sum(s.attributed_in(summary.sentences) for s in pair) for pair in gold}
        if summary.cites:
            scores["surfaced"] = sum(right[sides] == 2 for sides in stated), len(gold)
            scores["attribution"] = sum(right[sides] for sides in stated), 2 * len(stated)
        if evidence := summary.evidence:
            links = evidence.conflicts
            found = [pair for pair in gold if any(_joins(link, pair, evidence) for link in links)]
            wrong = [link for link in links if not any(_joins(link, p, evidence) for p in gold)]
            sprung = sum(any(_joins(link, pair, evidence) for link in wrong) for pair in traps)
            scores["recall"] = len(found), len(gold)
            scores["precision"] = len(found), len(found) + len(wrong)
            scores["f1"] = 2 * len(found), len(gold) + len(found) + len(wrong)
            scores["linked"] = sum(right[sides] == 2 for sides in found), len(gold)
            scores["traps"] = sprung, len(traps)
            scores["wrong"] = len(wrong), 1
        return scores
