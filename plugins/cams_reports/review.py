"""What every report says about a result, whatever its format."""

from collections import Counter
from collections.abc import Sequence

from attrs import frozen

from cams_core import UNQUOTED, Result, Sentence, Statement
from cams_reports.disagreements import Disagreement, disagreements_of
from cams_reports.items import STATUS_LABELS, Item, change_item, item_of
from cams_reports.quotes import Excerpt, Sources
from cams_reports.wording import counted

NO_ANSWER = "The sources hold no answer."


@frozen
class Review:
    result: Result
    sources: Sources
    items: tuple[Item, ...]
    references: tuple[Excerpt, ...]
    """Citation 1 is the first."""
    disagreements: tuple[Disagreement, ...]

    @property
    def is_summary(self) -> bool:
        """CAMS wrote the text. An answer is laid out as a summary is."""
        return self.result.task in ("summarize", "ask")

    @property
    def disagreements_title(self) -> str:
        changed = {disagreement.is_change for disagreement in self.disagreements}
        both = "Disagreements and changes" if True in changed else "Disagreements"
        return "Changes" if changed == {True} else both

    @property
    def is_answer(self) -> bool:
        return self.result.task == "ask"

    @property
    def is_comparison(self) -> bool:
        return self.result.task == "compare"

    @property
    def title(self) -> str:
        if self.is_comparison:
            return "Changes between two versions"
        unquoted = self.result.counts.get(UNQUOTED, 0)
        sources = counted(len(self.result.documents) + unquoted, "source")
        if self.is_answer:
            return f"{'Answer from' if self.result.sentences else 'No answer in'} {sources}"
        return f"Summary of {sources}" if self.is_summary else f"Draft checked against {sources}"

    @property
    def assertions(self) -> list[Item]:
        """The items that count in totals."""
        return [item for item in self.items if not item.asserts_nothing]

    @property
    def tally(self) -> str:
        """Such as "3 supported, 1 contradicted"."""
        counts = Counter(item.status for item in self.assertions)
        parts = (f"{counts[k]} {label.lower()}" for k, label in STATUS_LABELS.items() if counts[k])
        return ", ".join(parts) or "nothing to check"

    @property
    def total(self) -> str:
        is_same = self.is_comparison and not self.items
        return "The two versions have the same words." if is_same else f"In all: {self.tally}."

    @property
    def warnings(self) -> list[str]:
        """Without the reasons why the result is incomplete, which stand at the top."""
        return [text for text in self.result.warnings if text not in self.result.incomplete]


def review_of(result: Result) -> Review:
    sources = Sources(result)
    disagreements = disagreements_of(result, sources)
    records: Sequence[Sentence | Statement] = result.sentences or result.statements
    numbers: dict[Excerpt, int] = {}
    items: tuple[Item, ...] = ()
    for number, record in enumerate(records, 1):
        own = [disagreement for disagreement in disagreements if number in disagreement.items]
        status = "quoted" if result.task == "ask" and not record.verification else ""
        items += (item_of(number, record, own, sources, numbers, status),)
    if result.task == "ask" and not records:
        none = Statement(NO_ANSWER, "unsupported", result.nearest[:1], context=result.nearest[1:])
        items = (item_of(1, none, (), sources, numbers, "unanswered"),)
    changes = sorted(result.changes, key=lambda change: bool(change.reworded))
    items += tuple(change_item(n, change, sources) for n, change in enumerate(changes, 1))
    return Review(result, sources, items, tuple(numbers), disagreements)
