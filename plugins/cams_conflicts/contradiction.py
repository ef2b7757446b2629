"""The paper's recipe: NLI contradiction over a pool of related claims."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import combinations

from attrs import frozen

from cams_conflicts.options import NLIOptions
from cams_conflicts.pairs import IndexPair, distinct, nearest
from cams_conflicts.slots import rival_values
from cams_core import Claim, ConfigError, Disagreement, Run
from cams_core.language import FIGURES, find_values

_LONGEST_POSTING = 24
"""A name or figure that more claims share says little about any two of them."""


def _entities(claim: Claim) -> set[Hashable]:
    values = find_values(claim.text)
    names = {value.words[-1] for value in values if value.kind == "name"}
    return names | {(value.unit, value.amount) for value in values if value.kind in FIGURES}


def _sharing(entities: Sequence[set[Hashable]]) -> set[IndexPair]:
    postings = defaultdict(list)
    for row, held in enumerate(entities):
        for key in held:
            postings[key].append(row)
    rare = (rows for rows in postings.values() if len(rows) <= _LONGEST_POSTING)
    return {pair for rows in rare for pair in combinations(rows, 2)}


def _disagreement(a: Claim, b: Claim, score: float, run: Run) -> Disagreement:
    rivals = (slot for slot in rival_values(a, b) if slot.kind != "name")
    spans = next(((slot.a.span(run), slot.b.span(run)) for slot in rivals), (a.span, b.span))
    return Disagreement((a.id, b.id), score, differences=spans)


@frozen
class NLIFinder:
    options: NLIOptions

    def _pool(self, claims: Sequence[Claim], run: Run) -> list[tuple[Claim, Claim]]:
        vectors = run.embed([claim.text for claim in claims])
        entities = [_entities(claim) for claim in claims]
        pairs = _sharing(entities).union(nearest(claims, self.options.neighbors, run))
        cosines = {(i, j): round(float(vectors[i] @ vectors[j]), 4) for i, j in pairs}
        met: Counter[int] = Counter()
        kept = []
        for i, j in sorted(pairs, key=lambda pair: (-cosines[pair], pair)):
            a, b = claims[i], claims[j]
            related = cosines[i, j] >= self.options.min_cosine or entities[i] & entities[j]
            two = a.span.doc_id != b.span.doc_id and a.text != b.text
            if related and two and max(met[i], met[j]) < self.options.partners:
                met.update((i, j))
                kept.append((a, b))
        return kept

    def find(self, claims: Sequence[Claim], run: Run) -> list[Disagreement]:
        if len({claim.span.doc_id for claim in claims}) < 2:
            return []
        if not run.component("nli").three_way:
            raise ConfigError(
                f"The NLI model '{run.component('nli').model}' scores only support, and the finder "
                "'nli' needs its contradiction class. Put a three-class model in [nli] and this "
                "one in [nli_select] or [nli_verify], or use --set conflicts.use=values."
            )
        pairs = self._pool(distinct(claims), run)
        forward = run.entail([(a.text, b.text) for a, b in pairs])
        backward = run.entail([(b.text, a.text) for a, b in pairs])
        return [
            _disagreement(a, b, score, run)
            for (a, b), there, back in zip(pairs, forward, backward, strict=True)
            if (score := max(there.contradiction, back.contradiction)) >= self.options.threshold
        ]
