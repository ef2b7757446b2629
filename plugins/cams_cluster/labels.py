"""Reads which claims state one fact from a topic's `same` or `evidence`."""

from collections import defaultdict
from collections.abc import Sequence

from attrs import frozen

from cams_cluster.graph import Group
from cams_core import Claim, InputError, Run, Span, Topic, stages
from cams_core.storage import GoldSpan, gold_evidence, label
from cams_core.training import checked_claims

_LEAST_OVERLAP = 0.3
"""A claim stands for a gold span if they share this much of the characters that either covers."""


@frozen
class Labels:
    claims: Sequence[Claim]
    facts: dict[str, set[int]]
    """For each claim id, the numbers of the facts that it is known to state."""
    complete: bool
    """Evidence is not: it marks only some facts, and a fact of several clauses in one source."""

    def same(self, one: Group, other: Group) -> bool | None:
        """Whether two groups of repeats state one fact, or `None` if the labels don't say."""
        ours, theirs = ({n for c in group for n in self.facts[c.id]} for group in (one, other))
        sources = {claim.span.doc_id for claim in (*one, *other)}
        known = self.complete or (ours and theirs and len(sources) > 1)
        return bool(ours & theirs) if known else None


def _stands_for(quote: Span, gold: GoldSpan) -> bool:
    shared = gold.shared(quote.doc_id, quote.char_start, quote.char_end)
    return shared >= _LEAST_OVERLAP * (len(quote.quote) + gold.size - shared)


def _same_groups(same: list[list[int]], topic: Topic) -> dict[tuple[str, str], set[int]]:
    facts = defaultdict(set)
    for number, group in enumerate(same):
        for index in group:
            if index not in range(len(topic.claims)):
                raise InputError(f"Topic '{topic.id}': `same` must hold indexes of `claims`.")
            facts[topic.claims[index].doc_id, topic.claims[index].claim].add(number)
    return facts


def labels_of(run: Run) -> Labels | None:
    """The given claims if the topic has `same`. Else the extractor's claims, by `evidence`."""
    if same := label(run.topic, "same", list[list[int]]):
        groups, given = _same_groups(same, run.topic), checked_claims(run.topic.claims, run)
        return Labels(given, {c.id: groups[c.span.doc_id, c.text] for c in given}, complete=True)
    gold = [(n, span) for n, spans in enumerate(gold_evidence(run.topic)) for span in spans]
    if not gold:
        return None
    claims = stages.extract(run)
    facts = {c.id: {n for n, span in gold if _stands_for(c.span, span)} for c in claims}
    return Labels(claims, facts, complete=False)
