"""The paper's recipe: NLI contradiction over a pool of related claims."""

from collections import Counter
from collections.abc import Hashable, Sequence

from cams_conflicts import pool
from cams_conflicts.options import NLIOptions
from cams_conflicts.places import place
from cams_core import Claim, ConfigError, Disagreement, Run
from cams_core.language import FIGURES, clashes, find_values


def require_three_way(run: Run) -> None:
    if not run.component("nli").three_way:
        raise ConfigError(
            f"The NLI model '{run.component('nli').model}' scores only support, and finding "
            "conflicts needs its contradiction class. Put a three-class model in [nli] and this "
            "one in [nli_select] or [nli_verify], or use --set conflicts.use=none."
        )


def _entities(claim: Claim) -> set[Hashable]:
    values = find_values(claim.text)
    names = {value.words[-1] for value in values if value.kind == "name"}
    return names | {(value.unit, value.amount) for value in values if value.kind in FIGURES}


def _disagreement(a: Claim, b: Claim, score: float, run: Run) -> Disagreement:
    for x, y in clashes(a.text, b.text):
        if (ours := place(a, x.text, run)) and (theirs := place(b, y.text, run)):
            return Disagreement((a.id, b.id), score, differences=(ours, theirs))
    return Disagreement((a.id, b.id), score, differences=(a.span, b.span))


class NLIFinder:
    def __init__(self, options: NLIOptions) -> None:
        self.options = options

    def _pool(self, claims: Sequence[Claim], run: Run) -> list[tuple[Claim, Claim]]:
        vectors = run.embed([claim.text for claim in claims])
        entities = [_entities(claim) for claim in claims]
        pairs = [*pool.nearest(vectors, self.options.neighbors, run), *pool.sharing(entities)]
        met: Counter[int] = Counter()
        kept = []
        for (i, j), cosine in pool.across_sources(pairs, claims, vectors).items():
            related = cosine >= self.options.min_cosine or entities[i] & entities[j]
            if related and max(met[i], met[j]) < self.options.partners:
                met.update((i, j))
                kept.append((claims[i], claims[j]))
        return kept

    def find(self, claims: Sequence[Claim], run: Run) -> list[Disagreement]:
        if len({claim.span.doc_id for claim in claims}) < 2:
            return []
        require_three_way(run)
        pairs = self._pool(pool.distinct(claims), run)
        forward = run.entail([(a.text, b.text) for a, b in pairs])
        backward = run.entail([(b.text, a.text) for a, b in pairs])
        return [
            _disagreement(a, b, score, run)
            for (a, b), there, back in zip(pairs, forward, backward, strict=True)
            if (score := max(there.contradiction, back.contradiction)) >= self.options.threshold
        ]
