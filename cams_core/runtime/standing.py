"""What a claim needs beside it in a summary: the sentence it leans on, or its source's name."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise

from attrs import evolve, frozen

from cams_core.data.handoffs import Evidence
from cams_core.data.records import Claim
from cams_core.language import (
    NAMES,
    clashes,
    find_values,
    is_common_word,
    leans,
    lexicon,
    speaks_personally,
    term,
    terms,
    title_of,
)
from cams_core.language.sources import source_names
from cams_core.provenance.copies import versions
from cams_core.runtime.retrieval import PassageIndex
from cams_core.text.tokens import word_count

_LONGEST_CHAIN = 2
_OPENING = 3
_BY_CHANCE = 0.08
"""Separate works may share this much of their names and dates."""
_TELLING = 100
_SAME_WORDING = 0.5


def _particulars(texts: Iterable[str]) -> set[str]:
    """The words of names and dates. An acronym, or a word that opens a sentence, may be neither."""
    return {
        word
        for text in texts
        for value in find_values(text)
        if value.kind in NAMES | {"date", "weekday"} and (value.start or " " in value.text)
        for word in value.text.split()
        if word.istitle() and len(word) > 2 and not is_common_word(word)
    }


def _one_extends_another(titles: Iterable[frozenset[str]]) -> bool:
    """Only the titles with its rarest term can hold a title, so not all pairs are compared."""
    distinct, holders = set(titles) - {frozenset()}, defaultdict(list)
    for title in distinct:
        for word in title:
            holders[word].append(title)
    return any(
        title < other
        for title in distinct
        for other in min((holders[word] for word in title), key=len)
    )


@frozen(slots=False)
class Standing:
    evidence: Evidence
    passages: PassageIndex

    @cached_property
    def _before(self) -> Mapping[str, Claim]:
        claims = [claim for claim in self.evidence.claims if claim.id in self.evidence.cluster_of]
        return {
            claim.id: before
            for before, claim in pairwise(claims)
            if before.span.doc_id == claim.span.doc_id and self._adjoin(before, claim)
        }

    def _adjoin(self, before: Claim, claim: Claim) -> bool:
        last, first = self.passages.touching(before.span), self.passages.touching(claim.span)
        return bool(last and first) and last[-1] in (
            first[0],
            self.passages.neighbour(first[0], -1),
        )

    def spokesman(self, cluster_id: str) -> Claim:
        """The member that words a cluster, unless it leans and another does not."""
        members, text = self.evidence.members(cluster_id), self.evidence.cluster[cluster_id].text
        own = next(
            (claim for claim in members if claim.text == text), evolve(members[0], text=text)
        )
        return next((claim for claim in (own, *members) if not leans(claim.text)), own)

    def anchors(self, claim: Claim) -> list[Claim] | None:
        """The claims that must come just before it, in order. `None` if they are not to be had."""
        chain = [claim]
        while leans(chain[0].text):
            if chain[0].id not in self._before or len(chain) > _LONGEST_CHAIN:
                return None
            chain.insert(0, self._before[chain[0].id])
        return chain[:-1]

    @cached_property
    def names(self) -> Mapping[str, str]:
        """How a sentence names each document."""
        return source_names(self.evidence.documents)

    @cached_property
    def one_matter(self) -> bool:
        """Whether the sources open with the same people, places or days, as accounts of one do."""
        texts: dict[str, list[str]] = {}
        for claim in self.evidence.claims:
            texts.setdefault(self.evidence.origin[claim.span.doc_id], []).append(claim.span.quote)
        opening = [_particulars(own[:_OPENING]) for own in texts.values()]
        holders = Counter(word for own in texts.values() for word in _particulars(own))
        linked = sum(any(holders[word] > 1 for word in own) for own in opening)
        shared = sum(count for count in holders.values() if count > 1)
        return 2 * linked >= len(texts) and shared > _BY_CHANCE * holders.total()

    @cached_property
    def separate_works(self) -> bool:
        """Whether each source has a title and a matter of its own, as studies do."""
        works = [self.evidence.document[key] for key in sorted({*self.evidence.origin.values()})]
        titles = [title.split() for title in map(title_of, works) if title]
        if not 1 < len(works) < 2 * len(titles):
            return False
        if _one_extends_another(terms(" ".join(title)) for title in titles):
            return False  # One is an update of another.
        if len({tuple(w for w in own if not w[0].isdigit()) for own in titles}) == 1 and all(
            restates(a.text, b.text) for a, b in pairwise(works)
        ):
            return False  # Versions, however reworded.
        # Short texts may share no name by chance, so their titles must be of one pattern. The
        # titles of one matter mostly share its name.
        named = Counter(word for title in titles for word in set(title[1:]) if word.istitle())
        shared = (word for word, count in named.items() if 2 * count > len(works))
        telling = all(map(is_common_word, shared)) and all(
            word_count(work.text) >= _TELLING for work in works
        )
        patterns = {tuple(title[:2]) for title in titles}, {title[-1] for title in titles}
        alike = any(len(own) == 1 for own in patterns)
        return (alike or telling) and not self.one_matter

    @cached_property
    def changed(self) -> frozenset[str]:
        """The claims that not every version has, where the sources are versions of one text."""
        evidence = self.evidence
        holders = Counter(claim.text for claim in evidence.claims)
        own = [claim for claim in evidence.claims if holders[claim.text] < len(evidence.documents)]
        # A reprint that was only cut has nothing of its own.
        rewritten = len({claim.span.doc_id for claim in own}) > 1
        if len(set(evidence.origin.values())) > 1:
            return frozenset()
        differ = rewritten or versions(evidence.copies, evidence.document)
        return frozenset(claim.id for claim in own if differ)

    def needs_name(self, claim: Claim) -> bool:
        """Whether a reader would take it for another source's word, or for all of theirs."""
        evidence = self.evidence
        members = evidence.members(evidence.cluster_of[claim.id])
        alone = len({evidence.origin[claim.span.doc_id] for claim in members}) == 1
        own_word = speaks_personally(claim.text) or (alone and claim.id in self.changed)
        return self.separate_works or (own_word and len(evidence.documents) > 1)


def restates(text: str, other: str) -> bool:
    """Whether two texts are nearly one sentence."""
    own, theirs = terms(text), terms(other)
    return len(own & theirs) >= _SAME_WORDING * len(own | theirs) > 0


def departs(text: str, other: str) -> bool:
    """Whether they differ in a figure, a day, a negation or a modal verb."""

    def stance(own: str) -> tuple[bool, set[str]]:
        modals = {
            term(word) for word in own.split() if word.islower() and lexicon().get(word) == "MD"
        }
        return any(value.kind == "negation" for value in find_values(own)), modals - {""}

    return stance(text) != stance(other) or bool(clashes(text, other))
