"""A study's scores, with their intervals and tests."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from attrs import frozen

from cams_core import CamsError
from cams_eval.plan import Plan
from cams_eval.statistics import Bootstrap, Estimate, holm
from cams_eval.store import Store

ALPHA = 0.05


@frozen
class Comparison:
    """One system less the reference, on one column."""

    difference: Estimate
    p: float
    adjusted: float
    marked: bool


class Scoreboard:
    """Only topics that every system finished count, so that all comparisons are paired."""

    def __init__(self, plan: Plan, store: Store, fingerprints: Mapping[str, str]) -> None:
        self.plan, self._store = plan, store
        ran = {key for topic_id in plan.corpus.digests for key in store.finished(topic_id)}
        self._keys = {name: key for name, key in fingerprints.items() if key in ran}
        self.not_run = {
            system.name: "it failed on every topic"
            if system.name in fingerprints
            else "refitting needs a [training] section"
            for system in plan.systems
            if system.name not in self._keys
        }
        wanted = set(self._keys.values())
        self.topics = [key for key in plan.corpus.digests if wanted <= set(store.finished(key))]
        if not wanted or not self.topics:
            raise CamsError("No topic was finished by every system, so there is no report.")
        self.complete = len(self.topics) == len(plan.corpus.digests) and self._keys == fingerprints
        self.parts: dict[tuple[str, str], Any] = {}
        """By (system, column), a (part, whole) for each topic."""
        self.models: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for row, (_, records) in enumerate(self.records()):
            for name, record in records.items():
                for column, score in record["scores"].items():
                    if (name, column) not in self.parts:
                        self.parts[name, column] = np.zeros((len(self.topics), 2))
                    self.parts[name, column][row] = score
                for role, model in record["models"].items():
                    self.models[name][role].add(model)
        header = plan.study.header
        self._bootstrap = Bootstrap(len(self.topics), header.resamples, header.seed)

    def records(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each topic's id, and its records by system."""
        for topic_id in self.topics:
            stored = self._store.records(topic_id)
            yield topic_id, {name: stored[key] for name, key in self._keys.items()}

    @cached_property
    def estimates(self) -> dict[tuple[str, str], Estimate]:
        """By (system, column). What does not apply is left out."""
        found = {cell: self._bootstrap.estimate(parts) for cell, parts in self.parts.items()}
        return {cell: estimate for cell, estimate in found.items() if estimate}

    @cached_property
    def comparisons(self) -> dict[tuple[str, str], Comparison]:
        """By (system, column). They are one family for Holm's correction."""
        plan, header = self.plan, self.plan.study.header
        usual = [key for key, column in plan.columns.items() if column.tested]
        rivals = [s.name for s in plan.systems if not s.curve and s.name != plan.reference]
        tests = {}
        for column in usual if header.tests is None else header.tests:
            reference = self.parts.get((plan.reference, column))
            for name in rivals if reference is not None else ():
                if (name, column) in self.parts and (
                    test := self._bootstrap.difference(self.parts[name, column], reference)
                ):
                    tests[name, column] = test
        adjusted = holm([p for _, p in tests.values()])
        return {
            cell: Comparison(gap, p, q, q < ALPHA and 100 * abs(gap.value) >= header.margin)
            for (cell, (gap, p)), q in zip(tests.items(), adjusted, strict=True)
        }
