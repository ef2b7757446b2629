"""Reads which claims state one fact from a topic's `same` or `evidence`."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

from attrs import frozen

from cams_cluster.graph import Group
from cams_core import Claim, InputError, Run, Span, stages
from cams_core.training import checked_claims

T = TypeVar("T")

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


@frozen
class _GoldSpan:
    span: Span
    pieces: tuple[tuple[int, int], ...]

    def stands_for(self, quote: Span) -> bool:
        start, end = quote.char_start, quote.char_end
        shared = sum(max(min(end, b) - max(start, a), 0) for a, b in self.pieces)
        either = end - start + sum(b - a for a, b in self.pieces) - shared
        return quote.doc_id == self.span.doc_id and shared >= _LEAST_OVERLAP * either


def _parsed(key: str, shape: str, parse: Callable[[Run], T], run: Run) -> T:
    try:
        return parse(run)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"Topic '{run.topic.id}': `{key}` must hold {shape}.") from error


def _same_groups(run: Run) -> dict[tuple[str, str], set[int]]:
    facts = defaultdict(set)
    for number, group in enumerate(run.topic.extras["same"]):
        for given in (run.topic.claims[index] for index in group):
            facts[given.doc_id, given.claim].add(number)
    return facts


def _evidence(run: Run) -> dict[_GoldSpan, set[int]]:
    facts = defaultdict(set)
    for number, spans in enumerate(run.topic.extras["evidence"]):
        for gold in spans:
            listed = gold.get("pieces") or [(gold["char_start"], gold["char_end"])]
            pieces = tuple(sorted((int(start), int(end)) for start, end in listed))
            whole = run.span(gold["doc_id"], pieces[0][0], pieces[-1][1])
            facts[_GoldSpan(whole, pieces)].add(number)
    return facts


def labels_of(run: Run) -> Labels | None:
    """The given claims if the topic has `same`. Else the extractor's claims, by `evidence`."""
    if run.topic.extras.get("same"):
        groups = _parsed("same", "lists of indexes of `claims`", _same_groups, run)
        given = checked_claims(run.topic.claims, run)
        return Labels(given, {c.id: groups[c.span.doc_id, c.text] for c in given}, complete=True)
    if not run.topic.extras.get("evidence"):
        return None
    gold = _parsed("evidence", "lists of spans with `doc_id` and `pieces`", _evidence, run)
    claims = stages.extract(run)
    facts = {c.id: {n for g in gold if g.stands_for(c.span) for n in gold[g]} for c in claims}
    return Labels(claims, facts, complete=False)
