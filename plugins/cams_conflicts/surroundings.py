"""What the rest of the sources say about a slot. A better counterpart speaks against it."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence

from cams_conflicts.readings import Reading
from cams_conflicts.slots import Filler, Slot, identity, sort_of
from cams_core import Run
from cams_core.language import compatible, terms

_AT = re.compile(r"(?i)\b(?:in|at|on|near|off|outside)\s(?:the\s)?$")


class Surroundings:
    def __init__(
        self, readings: Sequence[Reading], pairs: Iterable[tuple[Reading, Reading, float]], run: Run
    ) -> None:
        vectors = run.embed([reading.text for reading in readings])
        ranks = (vectors @ vectors.mean(axis=0)).argsort().argsort() / len(readings)
        self.centrality = dict(zip(readings, ranks.tolist(), strict=True))
        """The share of claims that are further from the heart of the matter."""
        self._said: dict[str, set[Hashable]] = defaultdict(set)
        self._sorts: Counter[tuple[str, Hashable]] = Counter()
        for reading in readings:
            said = self._said[reading.source]
            said.update(reading.stems)
            for value in reading.values:
                self._sorts[reading.source, sort_of(value)] += identity(value) not in said
                said.add(identity(value))
        self._closest: dict[Hashable, float] = defaultdict(float)
        for a, b, cosine in pairs:
            for ours, theirs in ((a, b), (b, a)):
                agreed = [v for v in ours.values if any(compatible(v, w) for w in theirs.values)]
                for what in (None, *agreed):
                    key = ours.claim.id, what, theirs.source
                    self._closest[key] = max(self._closest[key], cosine)

    def mentioned(self, filler: Filler, source: str) -> float:
        """How much of what fills the slot the other source says somewhere, from 0 to 1."""
        if filler.value and filler.value.kind not in ("negation", "direction"):
            return float(identity(filler.value) in self._said[source])
        stems = terms(filler.text)
        return len(stems & self._said[source]) / max(len(stems), 1)

    def are_nested_places(self, slot: Slot) -> bool:
        """A source that names both places holds both true, as of a quay and its harbour."""
        if slot.kind != "name" or not all(
            _AT.search(f.reading.text, 0, f.start) for f in (slot.a, slot.b)
        ):
            return False
        return any(
            self.mentioned(slot.a, s) and self.mentioned(slot.b, s) for s in list(self._said)
        )

    def confirmed(self, filler: Filler, source: str) -> float:
        """The cosine of the other source's nearest claim that has the same value, or 0."""
        key = filler.reading.claim.id, filler.value, source
        return self._closest.get(key, 0.0) if filler.value else 0.0

    def closest(self, filler: Filler, source: str) -> float:
        """The cosine of the other source's nearest claim."""
        return self._closest.get((filler.reading.claim.id, None, source), 0.0)

    def alternatives(self, filler: Filler, source: str) -> int:
        """How many different values of the same sort the other source has."""
        return self._sorts[source, sort_of(filler.value)] if filler.value else 0
