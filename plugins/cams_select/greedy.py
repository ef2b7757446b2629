"""Greedy maximal marginal relevance (Algorithm 2), under a word budget and a conflict policy."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cams_core import Standing, departs, restates
from cams_core.language import FIGURES, TIMES, introduced, missing_values, presupposed, terms
from cams_core.protocols import Floats
from cams_core.text import word_count
from cams_select.options import SelectOptions

_ACCORDING_TO = 2
_SAME_COSINE = 0.88
_RETOLD = 0.95
"""At this likeness, another account of one story mostly says the same in other words."""
_SAID_ALREADY = 0.8
"""A cluster with this share of its content words in one selected cluster repeats it."""
_UNINTRODUCED = 0.7
_NEARLY_FULL = 0.85
_FILLER = 0.6
"""The last words of the budget go to no cluster that gains less than this share of the last."""
_LEANING = 0.6
_HEARD = 0.25
"""What a separate work's clusters count for, for each that has been selected."""


def _differs(text: str, other: str) -> bool:
    """Whether it has a value of its own, denies the other, or swaps the roles of two names."""
    ours, theirs = ([w for w in own.rstrip(".").split() if w.istitle()] for own in (text, other))
    swapped = len(ours) == 2 and ours == theirs[::-1] != theirs
    return swapped or departs(text, other) or bool(missing_values(text, other, FIGURES | TIMES))


class Greedy:
    def __init__(
        self,
        standing: Standing,
        scores: Floats,
        vectors: Floats,
        options: SelectOptions,
        words: int,
        retold: bool,
    ) -> None:
        """Where one story is `retold`, "the letter" waits for a cluster that brings in a letter."""
        self.options, self.scores, self.vectors, self.words = options, scores, vectors, words
        evidence, self.passages, self.retold = standing.evidence, standing.passages, retold
        claims = [standing.spokesman(cluster.id) for cluster in evidence.clusters]
        self.texts = [claim.text for claim in claims]
        self.contents = [terms(text) for text in self.texts]
        number = {cluster.id: index for index, cluster in enumerate(evidence.clusters)}
        self.rivals: dict[int, list[int]] = defaultdict(list)
        self.confidence: dict[int, float] = {}
        for conflict in sorted(evidence.conflicts, key=lambda conflict: -conflict.score):
            ends = [number[cluster_id] for cluster_id in conflict.cluster_ids]
            for one, other in (ends, ends[::-1]):
                self.rivals[one].append(other)
                self.confidence.setdefault(one, conflict.score)
        self.lengths = np.array([word_count(text) for text in self.texts])
        self.naming = np.zeros_like(self.lengths)
        for index, claim in enumerate(claims):
            if index in self.rivals or standing.needs_name(claim):
                self.naming[index] = _ACCORDING_TO + word_count(standing.names[claim.span.doc_id])
        self.lengths += self.naming
        self.anchors = [
            None if found is None else [number[standing.evidence.cluster_of[a.id]] for a in found]
            for found in map(standing.anchors, claims)
        ]
        self.works = np.array([evidence.origin[claim.span.doc_id] for claim in claims])
        self.separate = standing.separate_works
        self.weights = np.array([1.0 if own == [] else _LEANING for own in self.anchors])
        self.open = np.ones(len(scores), dtype=bool)
        self.overlap = np.zeros(len(scores), dtype=np.float32)
        self.sizes = np.array([max(len(content), 1) for content in self.contents])
        self.repeated = np.zeros(len(scores))
        self.unsaid: dict[str, list[int]] = defaultdict(list)
        for index, content in enumerate(self.contents):
            for term in content:
                self.unsaid[term].append(index)
        self.unintroduced = np.zeros(len(scores), dtype=bool)
        self.waiting: dict[str, list[int]] = defaultdict(list)
        for index, text in enumerate(self.texts if retold else ()):
            for term in presupposed(text):
                self.waiting[term].append(index)
                self.unintroduced[index] = True
        self.chosen: list[int] = []
        self.used = 0

    def _gains(self) -> Floats:
        floor = self.options.similarity_floor
        redundancy = ((self.overlap - floor) / (1 - floor)).clip(min=0)
        freshness = 1 - self.options.repetition * (self.repeated / self.sizes) ** 2
        gains = self.scores * freshness - self.options.redundancy * redundancy
        return np.where(self.open, gains, -np.inf).astype(np.float32)

    def _with_rivals(self, index: int, limit: float) -> list[int]:
        """The cluster and the other sides that fit. Nothing if it would stand unopposed."""
        group, rivals = [index], self.rivals.get(index, [])
        for rival in rivals:
            fits = self.used + self.lengths[[*group, rival]].sum() <= limit
            stated = [other for other in (*self.chosen, *group) if other != index]
            # Several clusters may word one side; only another figure or name is another side.
            repeats = any(self._repeats(rival, o) and o not in self.rivals[rival] for o in stated)
            if fits and rival not in self.chosen and not repeats:
                group.append(rival)
        opposed = not rivals or not {*self.chosen, *group}.isdisjoint(rivals)
        return group if opposed and self.used + self.lengths[group].sum() <= limit else []

    def _repeats(self, index: int, other: int) -> bool:
        content = self.contents[index]
        said = len(content & self.contents[other]) >= _SAID_ALREADY * len(content) > 0
        said = said or restates(self.texts[index], self.texts[other])
        cosine = float(self.vectors[index] @ self.vectors[other])
        elsewhere = self.works[index] != self.works[other]
        likeness = self.passages.likeness(cosine, self.texts[index], self.texts[other])
        alike = (
            said or cosine >= _SAME_COSINE or (elsewhere and self.retold and likeness >= _RETOLD)
        )
        apart = self.separate and elsewhere
        return alike and not apart and not _differs(self.texts[index], self.texts[other])

    def _with_anchors(self, index: int) -> list[int]:
        """The cluster and what it leans on. Only the very first may do without."""
        anchors = self.anchors[index]
        group = [index, *(anchor for anchor in anchors or () if anchor not in self.chosen)]
        disputed = any(anchor in self.rivals for anchor in anchors or ())
        fits = self.used + self.lengths[group].sum() <= self.words
        if index in self.rivals or not (self.chosen or (fits and anchors and not disputed)):
            return self._with_rivals(index, self.words)
        return group if fits and anchors is not None and not disputed else []

    def _is_new(self, index: int) -> bool:
        rivals = self.rivals.get(index, [])
        return not any(self._repeats(index, o) for o in self.chosen if o not in rivals)

    def _admit(self, group: Sequence[int]) -> None:
        for index in group:
            self.chosen.append(index)
            self.open[index] = False
            self.used += int(self.lengths[index])
            if self.separate:  # A work is named once, and the others are heard before it goes on.
                own = self.works == self.works[index]
                self.weights[own] *= _HEARD
                self.lengths[own] -= self.naming[own]
                self.naming[own] = 0
            self.overlap = np.maximum(self.overlap, self.vectors @ self.vectors[index])
            for term in self.contents[index]:
                self.repeated[self.unsaid.pop(term, [])] += 1
            for term in introduced(self.texts[index]):
                self.unintroduced[self.waiting.pop(term, [])] = False

    def _is_filler(self, gain: float, last_gain: float) -> bool:
        nearly_full = self.used >= _NEARLY_FULL * self.words
        return self.options.readability and nearly_full and gain < _FILLER * last_gain

    def _fill(self, most: int, preference: Floats | float = 1.0) -> None:
        theta, last_gain = self.options.theta, 0.0
        while self.open.any() and len(self.chosen) < most:
            gains = self._gains()
            allowed = self.open if theta is None else gains >= theta
            weights = preference * self.weights * np.where(self.unintroduced, _UNINTRODUCED, 1)
            gains = gains - (1 - weights) * gains.clip(min=0)
            best = int(np.where(allowed, gains, -np.inf).argmax())
            if not allowed[best] or self._is_filler(gains[best], last_gain):
                return
            self.open[best] = False
            if self._is_new(best) and (group := self._with_anchors(best)):
                self._admit(group)
                last_gain = float(gains[best])
            self.open &= self.lengths <= self.words - self.used

    def _surface(self, eligible: Sequence[bool]) -> None:
        limit = self.options.conflict_share * self.words
        for index in sorted(
            self.rivals, key=lambda i: -self.confidence[i] * (0.5 + self.scores[i])
        ):
            unopposed = set(self.chosen).isdisjoint([index, *self.rivals[index]])
            if eligible[index] and unopposed:
                self._admit(self._with_rivals(index, limit))

    def select(self, eligible: Sequence[bool], leads: Floats | float) -> list[int]:
        """Cluster numbers, the lead first. Only `eligible` clusters get precedence as conflicts."""
        if self.options.conflicts == "defer":
            self.open[list(self.rivals)] = False
        self._fill(1, leads)  # what the matter is comes before what is disputed about it
        if self.options.conflicts != "defer":
            self._surface(eligible)
        self._fill(len(self.scores))
        return self.chosen
