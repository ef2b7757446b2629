"""Support rates, verification times and agreement, from the labels given so far."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from cams_core import InputError
from cams_eval.human.design import Item, load_design
from cams_eval.human.logbook import Logbook
from cams_eval.tabular import Table

INTERRUPTED_SECONDS = 120


class Judged(NamedTuple):
    annotator: str
    item: Item
    label: str
    seconds: float


def fleiss_kappa(ratings: Sequence[Sequence[Hashable]]) -> float | None:
    """Each row is one item's labels. `None` with one rater, or only one label ever given."""
    totals = Counter(label for row in ratings for label in row)
    if len(totals) < 2 or (raters := len(ratings[0])) < 2:
        return None
    pairs = (sum(n * (n - 1) for n in Counter(row).values()) for row in ratings)
    observed = mean(pairs) / (raters * (raters - 1))
    chance = sum((count / totals.total()) ** 2 for count in totals.values())
    return (observed - chance) / (1 - chance)


def _shown(value: float | None, digits: int = 1) -> str:
    return "–" if value is None else f"{value:.{digits}f}"


def _row(system: str, votes: Sequence[Sequence[str]], seconds: Sequence[float]) -> list[str]:
    timed = [taken for taken in seconds if 0 <= taken <= INTERRUPTED_SECONDS]
    supported = [2 * labels.count("full") > len(labels) for labels in votes]
    undecided = sum(2 * max(Counter(labels).values()) <= len(labels) for labels in votes)
    return [
        system,
        str(len(votes)),
        _shown(100 * mean(supported) if votes else None),
        str(undecided),
        *(_shown(average(timed) if timed else None) for average in (mean, median)),
        str(len(seconds) - len(timed)),
    ]


def analyse(folder: Path) -> tuple[Table, list[Judged]]:
    design = load_design(folder)
    judgments = [
        Judged(annotator.name, design.items[index], *answer)
        for annotator in design.annotators
        for index, answer in zip(annotator.order, Logbook(folder, annotator).labels, strict=False)
    ]
    if not judgments:
        raise InputError(f"{folder} has no labels yet. Collect them with `cams study serve`.")
    given = defaultdict(list)
    for judged in judgments:
        given[judged.item].append(judged.label)
    votes = {item: row for item, row in given.items() if len(row) == len(design.annotators)}
    rows = [
        _row(
            system,
            [labels for item, labels in votes.items() if item.system == system],
            [judged.seconds for judged in judgments if judged.item.system == system],
        )
        for system in dict.fromkeys(item.system for item in design.items)
    ]
    three_way = fleiss_kappa(list(votes.values()))
    binary = fleiss_kappa([[label == "full" for label in row] for row in votes.values()])
    caption = (
        f"Judgments given: {len(judgments)} of {len(design.items) * len(design.annotators)}. "
        f"Support is the majority vote on the {len(votes)} items that every annotator has judged; "
        f"an item without a majority is not fully supported. Times over {INTERRUPTED_SECONDS} s "
        f"are interruptions: their labels count, and their times do not. Fleiss' κ: "
        f"{_shown(three_way, 2)} on three labels, {_shown(binary, 2)} on fully supported or not."
    )
    header = ["System", "Items", "Fully supported, %", "No majority", "Mean, s", "Median, s"]
    return Table("Human verification", caption, [*header, "Interrupted"], rows), judgments
