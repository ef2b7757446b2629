"""A study's scores, with their intervals and tests."""

from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np

from cams_core import CamsError
from cams_eval.plan import Plan
from cams_eval.statistics import Bootstrap, Estimate, holm
from cams_eval.work import Work

ALPHA = 0.05
Cell = tuple[str, str]
"""A system and a column."""


class Scoreboard:
    """Only topics that every system finished count, so that all comparisons are paired."""

    def __init__(self, plan: Plan, work: Work) -> None:
        self.plan, self.work, header, columns = plan, work, plan.study.header, plan.columns
        self.ran = [name for name in work.keys if any(work.has(name, t) for t in plan.digests)]
        self.topics = [key for key in plan.digests if all(work.has(s, key) for s in self.ran)]
        if not self.ran or not self.topics:
            raise CamsError("No topic was finished by every system, so there is no report.")
        self.complete = len(self.topics) == len(plan.digests) and self.ran == list(work.keys)
        self.parts: dict[Cell, Any] = defaultdict(lambda: np.zeros((len(self.topics), 2)))
        """A (part, whole) for each topic."""
        self.models: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for name in self.ran:
            for row, topic_id in enumerate(self.topics):
                record = work.record(name, topic_id)
                for column in columns.keys() & record["scores"].keys():
                    self.parts[name, column][row] = record["scores"][column]
                for role, model in record["models"].items():
                    self.models[name][role].add(model)
        bootstrap = Bootstrap(len(self.topics), header.resamples, header.seed)
        found = {cell: bootstrap.estimate(self.parts[cell]) for cell in sorted(self.parts)}
        self.estimates = {cell: estimate for cell, estimate in found.items() if estimate}
        usual, tests = [key for key, column in columns.items() if column.tested], {}
        rivals = [s.name for s in plan.systems if not s.curve and s.name != plan.reference]
        for key, name in product(usual if header.tests is None else header.tests, rivals):
            if {own := (name, key), other := (plan.reference, key)} <= self.estimates.keys():
                tests[own] = bootstrap.difference(self.parts[own], self.parts[other])
        corrected = zip(tests, holm([p for _, p in tests.values()]), strict=True)
        self.comparisons = {cell: (*tests[cell], p) for cell, p in corrected}
        """Each system less the reference, with its p-value before and after Holm's correction."""
        self.marked = {
            cell
            for cell, (gap, _, q) in self.comparisons.items()
            if q < ALPHA and 100 * abs(gap.value) >= header.margin
        }

    def scaled(self, estimate: Estimate, key: str) -> list[float]:
        return [self.plan.columns[key].scale * value for value in estimate]
