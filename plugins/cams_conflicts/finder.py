"""The default finder: embeddings and values name suspects, and the judge reads the likeliest."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from math import ceil, log1p

from attrs import frozen

from cams_conflicts.changes import timed
from cams_conflicts.options import ValuesOptions
from cams_conflicts.pairs import IndexPair, distinct, nearest
from cams_conflicts.probes import confirmed
from cams_conflicts.screen import Screen, Suspect, weights_of
from cams_conflicts.slots import Slot
from cams_core import Claim, Disagreement, Evidence, Run, Standing
from cams_core.language import finite_verbs, speaks_personally, terms, title_of
from cams_core.text import words

_LEAST_COSINE = 0.2
_PAIRS = 8
"""The pairs of claims that are screened, for each word of the summary."""
_FLOOR = 0.15
"""The least prior that earns a check, as a share of the threshold."""
_TRIES = 2
_ECHO = 0.7
_OPENING = 3
_FULL = 8
"""With so many terms, words with no verb are an entry of a list and no caption."""
_WIDER = 5
"""A selected claim looks past so many times its neighbours, which may all agree with it."""


def _standing(claims: Sequence[Claim], pairs: Mapping[IndexPair, float]) -> dict[str, float]:
    """From 1 up, for a claim that opens its source or that other sources echo."""
    echoes: dict[int, set[str]] = defaultdict(set)
    for (i, j), cosine in pairs.items():
        if cosine >= _ECHO:
            echoes[i].add(claims[j].span.doc_id)
            echoes[j].add(claims[i].span.doc_id)
    read: Counter[str] = Counter()
    standing = {}
    for row, claim in enumerate(claims):
        read[claim.span.doc_id] += 1
        opens = read[claim.span.doc_id] <= _OPENING
        standing[claim.id] = 1 + (opens + log1p(len(echoes[row]))) / 4
    return standing


def screened(
    claims: Sequence[Claim], pairs: Mapping[IndexPair, float], run: Run
) -> list[tuple[Suspect, float]]:
    """The suspects among the closest pairs, each with how much its claims matter."""
    standing = _standing(claims, pairs)
    matter = {pair: max(standing[claims[row].id] for row in pair) for pair in pairs}
    close = (pair for pair, cosine in pairs.items() if cosine >= _LEAST_COSINE)
    best = sorted(close, key=lambda pair: (-pairs[pair] * matter[pair], pair))
    kept = {pair: pairs[pair] for pair in best[: _PAIRS * run.settings.words]}
    return [
        (suspect, max(standing[own.claim.id] for own in (suspect.slot.a, suspect.slot.b)))
        for suspect in Screen(claims, run).suspects(kept)
    ]


def _two_things(slot: Slot, sources: Evidence) -> bool:
    """What the judge cannot see in the two passages."""
    a, b = slot.a, slot.b
    if slot.kind == "name":
        # A source may name both together, as a street and its town. And two subjects may
        # each have done the same.
        together = any(a.text in claim.text and b.text in claim.text for claim in sources.claims)
        return together or all(
            own.start < min(finite_verbs(own.claim.text), default=0) for own in (a, b)
        )
    documents = [sources.document[own.source] for own in (a, b)]
    names = (words(own.source or title_of(own)) for own in documents)
    # "Version 3" and "version 4" are one voice.
    two_voices = len({tuple(word for word in own if not word.isdigit()) for own in names}) > 1
    two_voices &= sources.origin[a.source] != sources.origin[b.source]
    both_speak = speaks_personally(a.claim.text) and speaks_personally(b.claim.text)
    return slot.kind == "figure" and two_voices and both_speak


def _states(claim: Claim, run: Run) -> bool:
    """A greeting, a caption or a bare number says nothing that another source could deny."""
    framed = (
        p.kind in ("row", "item") or ": " in claim.text for p in run.passages.touching(claim.span)
    )
    return bool(finite_verbs(claim.text)) or len(terms(claim.text)) >= (2 if any(framed) else _FULL)


def _link(slot: Slot, score: float, sources: Evidence, run: Run) -> Disagreement:
    kind, later = timed(slot, sources)
    first, second = slot.sides[later < 0]
    marked = (first, second, *(slot.times.sides[later < 0] if slot.times else ()))
    differences = tuple(filler.span(run) for filler in marked)
    return Disagreement((first.claim.id, second.claim.id), round(score, 3), kind, differences)


@frozen
class ValueFinder:
    options: ValuesOptions

    def find(self, claims: Sequence[Claim], run: Run) -> list[Disagreement]:
        return self._search(None, claims, run)

    def find_for(
        self, given: Sequence[Claim], claims: Sequence[Claim], run: Run
    ) -> list[Disagreement]:
        return self._search(given, claims, run)

    def _search(
        self, given: Sequence[Claim] | None, claims: Sequence[Claim], run: Run
    ) -> list[Disagreement]:
        sources = Evidence(run.topic.documents, tuple(claims), (), (), run.copies)
        heard = {claim.span.doc_id for claim in claims}
        if len(heard) < 2 or Standing(sources, run.passages).separate_works:
            return []
        claims = distinct(claims)
        if given is None:
            pairs = nearest(claims, self.options.neighbors, run)
        else:
            texts = {claim.text for claim in given}
            rows = [row for row, claim in enumerate(claims) if claim.text in texts]
            pairs = nearest(claims, _WIDER * self.options.neighbors, run, rows)
        priors = dict(self._shortlist(screened(claims, pairs, run), sources, run))
        links: list[Disagreement] = []
        taken: set[Hashable] = set()
        # Of two sure ways to show one dispute, the likelier comes first.
        for slot, score in confirmed(priors, run).items():
            if score >= self.options.threshold and taken.isdisjoint(slot.keys):
                taken |= slot.keys
                links.append(_link(slot, score, sources, run))
        return links

    def _shortlist(
        self, found: Sequence[tuple[Suspect, float]], sources: Evidence, run: Run
    ) -> Iterator[tuple[Slot, float]]:
        """The slots that the judge reads, with their priors. The summary's length bounds them."""
        weights = weights_of(run)
        rated = [(suspect.slot, suspect.prior(weights), matter) for suspect, matter in found]
        left = ceil(self.options.checks * max(run.settings.words, 100) / 100)
        tries: Counter[Hashable] = Counter()
        for slot, prior, _ in sorted(rated, key=lambda own: -own[1] * own[2]):
            likely = left and prior >= _FLOOR * self.options.threshold
            fresh = likely and all(tries[key] < _TRIES for key in slot.keys)
            stated = fresh and all(_states(own.claim, run) for own in (slot.a, slot.b))
            if stated and timed(slot, sources)[1] and not _two_things(slot, sources):
                tries.update(slot.keys)
                left -= 1
                yield slot, prior
