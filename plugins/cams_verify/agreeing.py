"""Settles what a supported sentence cites: each source that states it, or a part of it."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from cams_core import Claim, Evidence, Passage, Ruling, Run, premise
from cams_core.language import share, terms
from cams_core.text import words
from cams_verify.checker import Checker, Cited
from cams_verify.pieces import shared_piece

_NEAREST = 24
_LEAST_LIKENESS = 0.95
_MOST_ASKED = 6
"""For each sentence, besides the sources that have its very words."""
_MOSTLY = 0.6
"""A source with less of a sentence's terms is asked only about a piece, if they share one."""


@frozen
class Backing:
    """What is shown for a supported text."""

    claims: tuple[Claim, ...]
    read: tuple[Passage, ...]
    partial_sources: tuple[str, ...] = ()


def undisputed(evidence: Evidence) -> list[Claim]:
    """To cite one side of a conflict would settle it in silence."""
    disputed = {key for conflict in evidence.conflicts for key in conflict.cluster_ids}
    return [c for key in evidence.cluster if key not in disputed for c in evidence.members(key)]


def nearest(
    texts: Sequence[str], claims: Sequence[Claim], run: Run
) -> Iterator[dict[Claim, float]]:
    """For each text, the claims that are most like it, the likest first."""
    vectors = run.embed([*texts, *(claim.text for claim in claims)]) if texts else run.embed([])
    for text, cosines in zip(texts, vectors[: len(texts)] @ vectors[len(texts) :].T, strict=True):
        likeness = {
            claims[row]: run.passages.likeness(cosines[row], text, claims[row].text)
            for row in (-cosines).argsort(kind="stable")[:_NEAREST]
        }
        yield dict(sorted(likeness.items(), key=lambda item: -item[1]))


def _offers(item: Cited, near: dict[Claim, float]) -> list[Cited]:
    """The cited sources one by one, and then the likest claims of others."""
    cited = {claim.span.doc_id for claim in item.claims}
    found = [
        c for c, like in near.items() if like >= _LEAST_LIKENESS and c.span.doc_id not in cited
    ]
    offers = [*item.by_source(), *(Cited(item.text, (claim,)) for claim in found)]
    other_words = [o for o in offers if words(o.claims[0].text) != words(item.text)]
    return [offer for offer in offers if offer not in other_words[_MOST_ASKED:]]


def _upheld(asked: dict[Cited, Cited], checker: Checker) -> dict[Cited, Ruling]:
    rulings = zip(asked, checker.wholes(list(asked.values())), strict=True)
    return {offer: ruling for offer, ruling in rulings if ruling.verdict == "supported"}


def _findings(offers: dict[Cited, Cited], checker: Checker) -> dict[Cited, Ruling]:
    """The offers that bear on their text. Each comes with the text's own evidence."""
    read = {o: premise(p for claim in o.claims for p in checker.holding(claim)) for o in offers}
    piece = {o: "" if checker.reads_much else shared_piece(o.text, read[o]) for o in offers}
    asked = [o for o in offers if not piece[o] or share(terms(o.text), terms(read[o])) >= _MOSTLY]
    wholes = dict(zip(asked, checker.wholes(asked), strict=True))
    found = {o: r for o, r in wholes.items() if r.verdict in ("supported", "partial")}
    if checker.reads_much:  # An LLM finds a part by itself, and another question is another wait.
        return found
    left = [o for o in offers if o not in found]
    ours = {o: evolve(o, text=piece[o]) for o in left}
    shared = _upheld(ours, checker)
    theirs = {o: shared_piece(o.claims[0].text, o.text) for o in left if o not in shared}
    said = _upheld({o: evolve(offers[o], text=own) for o, own in theirs.items()}, checker)
    shared |= _upheld({o: evolve(o, text=theirs[o]) for o in said}, checker)
    return found | {
        o: ruling if ours[o].text == o.text and o not in said else evolve(ruling, verdict="partial")
        for o, ruling in shared.items()
    }


def _read_by(ruling: Ruling, item: Cited, checker: Checker) -> list[Claim]:
    return [c for c in item.claims if not set(ruling.used).isdisjoint(checker.holding(c))]


def backings(
    cited: Sequence[Cited], searched: Sequence[bool], evidence: Evidence, checker: Checker
) -> list[Backing]:
    """Each source is judged alone. A claim stays if the judge read it and it supports something."""
    sought = [item for item, search in zip(cited, searched, strict=True) if search]
    texts = [item.text for item in sought]
    near = dict(zip(sought, nearest(texts, undisputed(evidence), checker.run), strict=True))
    offers = [_offers(item, near.get(item, {})) for item in cited]
    wholes = checker.wholes(cited)
    own = [
        evolve(item, claims=tuple(_read_by(whole, item, checker)))
        for item, whole in zip(cited, wholes, strict=True)
    ]
    alone = _findings(
        {o: i for i, listed in zip(own, offers, strict=True) for o in listed}, checker
    )
    found = []
    for item, whole, listed in zip(cited, wholes, offers, strict=True):
        kept = _read_by(whole, item, checker)
        read, complete = list(whole.used), set()
        for offer in filter(alone.__contains__, listed):
            kept += _read_by(alone[offer], offer, checker)
            read += alone[offer].used
            if alone[offer].verdict == "supported":
                complete.add(offer.claims[0].span.doc_id)
        kept = list(dict.fromkeys([*(c for c in item.claims if c in kept or not kept), *kept]))
        sources = list(dict.fromkeys(claim.span.doc_id for claim in kept))
        partial = tuple(key for key in sources if key not in complete and len(sources) > 1)
        read += [passage for claim in kept for passage in checker.holding(claim)]
        found.append(Backing(tuple(kept), tuple(read), partial))
    return found
