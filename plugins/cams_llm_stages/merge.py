"""The `llm` cluster stage."""

from collections.abc import Iterable, Sequence, Set
from itertools import product

from attrs import frozen

from cams_core import Claim, Cluster, Clustering, Run, conflicts_between
from cams_core.language import FIGURES, clashes, terms
from cams_core.llm import Forecast
from cams_llm_stages.compare import CompareOptions, LLMConflicts, compare, forecast


def _may_join(group: Sequence[Claim], new: Sequence[Claim], barred: Set[frozenset[str]]) -> bool:
    """Whatever the LLM says, not with clashing figures, nor with no content word in common."""
    pairs = list(product(group, new))
    return any(a.text == b.text or terms(a.text) & terms(b.text) for a, b in pairs) and not any(
        frozenset((a.id, b.id)) in barred or clashes(a.text, b.text, FIGURES) for a, b in pairs
    )


def _merged(
    claims: Sequence[Claim], same: Iterable[Sequence[str]], apart: Iterable[tuple[str, str]]
) -> list[list[Claim]]:
    """Groups in reading order, each led by the claim that the LLM put first."""
    barred = set(map(frozenset, apart))
    group_of = {claim.id: [claim] for claim in claims}
    for ids in same:
        joined: list[list[Claim]] = []
        for key in ids:
            new = group_of[key]
            if any(new is group for group in joined):
                continue
            for group in joined:
                if _may_join(group, new, barred):
                    group += new
                    group_of.update((claim.id, group) for claim in new)
                    break
            else:
                joined.append(new)
    return list({group[0].id: group for group in group_of.values()}.values())


@frozen
class LLMClusterer:
    options: CompareOptions

    def forecast(self, run: Run) -> Forecast:
        return forecast(self.options, run)

    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        found, finder = compare(claims, self.options, run), run.component("conflicts")
        position = {claim.id: index for index, claim in enumerate(claims)}
        read_already = isinstance(finder, LLMConflicts)
        disagreements = found.disagreements if read_already else run.disagreements(claims)
        disputed = {key for pair in disagreements for key in pair.claim_ids}
        apart = [*found.apart, *(pair.claim_ids for pair in disagreements)]
        clusters = []
        for number, group in enumerate(_merged(claims, found.same, apart), 1):
            text = max(group, key=lambda claim: claim.id in disputed).text
            ids = sorted((claim.id for claim in group), key=position.__getitem__)
            clusters.append(Cluster(f"g{number}", text, tuple(ids)))
        return Clustering(tuple(clusters), conflicts_between(clusters, disagreements))
