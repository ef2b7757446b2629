"""The passages of a run's sources, indexed for search."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cached_property
from math import fsum, log, sqrt
from typing import TYPE_CHECKING

from cams_core.language import terms
from cams_core.language.context import read_passages
from cams_core.language.exact import wording
from cams_core.text.sentences import sentence_spans

if TYPE_CHECKING:
    from cams_core.data.records import Document, Span
    from cams_core.protocols import Floats
    from cams_core.text.passages import Passage

_NEAREST = 20
_FEW_IN_ALL, _FEW_IN_A_DOCUMENT = 200, 60
_OPENING, _BEFORE, _AFTER = 3, 5, 2
_CANDIDATES = 40
_WORDING = 0.7
"""The weight of shared words, beside the cosine."""
_FROM_CONTEXT = 0.5
"""What a word counts for when only a passage's heading or speaker has it."""
_OVERLAP = 2.5
_PRIOR_MASS = 1.5
"""Keeps one word shared by two short texts from looking like full agreement."""


class PassageIndex:
    """Embeds nothing until it is searched."""

    def __init__(
        self, documents: Sequence[Document], embed: Callable[[Sequence[str]], Floats]
    ) -> None:
        self.all = read_passages(documents)
        self.number = {passage: number for number, passage in enumerate(self.all)}
        self._documents = {document.id: document for document in documents}
        self._embed = embed
        self._vocabularies: dict[str, frozenset[str]] = {}
        self._masses: dict[frozenset[str], float] = {}
        self._by_document: dict[str, list[Passage]] = defaultdict(list)
        self._postings: dict[str, list[int]] = defaultdict(list)
        self._framed: dict[str, list[int]] = defaultdict(list)
        for number, passage in enumerate(self.all):
            self._by_document[passage.doc_id].append(passage)
            for word in terms(passage.line):
                self._postings[word].append(number)
            around = terms(passage.source).union(*(terms(p.line) for p in passage.above))
            for word in around - terms(passage.line):
                self._framed[word].append(number)

    def embedding_by(self, embed: Callable[[Sequence[str]], Floats]) -> PassageIndex:
        """The same passages and vectors, for another run."""
        other = copy(self)
        other._embed = embed
        return other

    @cached_property
    def vectors(self) -> Floats:
        return self._embed([passage.line for passage in self.all])

    @cached_property
    def wordings(self) -> list[str]:
        """The words of each document, for finding quotations."""
        return [wording(f"{d.title or ''} {d.text}") for d in self._documents.values()]

    def vocabulary(self, doc_id: str) -> frozenset[str]:
        if doc_id not in self._vocabularies:
            own = self._documents[doc_id]
            self._vocabularies[doc_id] = terms(f"{doc_id} {own.title} {own.source}\n{own.text}")
        return self._vocabularies[doc_id]

    def as_given(self, document: Document) -> Sequence[Passage]:
        """The passages of an extractor's document, which a wrapper may have changed."""
        unchanged = document == self._documents.get(document.id)
        return self._by_document[document.id] if unchanged else read_passages([document])

    def of_document(self, doc_id: str) -> Sequence[Passage]:
        return self._by_document[doc_id]

    def touching(self, span: Span) -> list[Passage]:
        listed = self._by_document[span.doc_id]
        first = bisect_right(listed, span.char_start, key=lambda passage: passage.end)
        return listed[first : bisect_left(listed, span.char_end, key=lambda p: p.start)]

    def neighbour(self, passage: Passage, step: int) -> Passage | None:
        """The passage `step` places on, if it is of the same section."""
        number = self.number.get(passage, len(self.all) - step) + step
        found = self.all[number] if 0 <= number < len(self.all) else None
        same = found and (found.doc_id, found.section) == (passage.doc_id, passage.section)
        return found if same else None

    @property
    def few(self) -> bool:
        """Whether an LLM may as well read them all."""
        return len(self.all) <= _FEW_IN_ALL

    def background(self, passage: Passage) -> Sequence[Passage]:
        """Its document, or of a long one the opening and what stands around it."""
        listed = self._by_document[passage.doc_id]
        if len(listed) <= _FEW_IN_A_DOCUMENT:
            return listed
        at = bisect_left(listed, passage.start, key=lambda own: own.start)
        return [*listed[:_OPENING], *listed[max(at - _BEFORE, 0) : at + _AFTER + 1]]

    @cached_property
    def _rarity(self) -> dict[str, float]:
        """Over distinct lines, so that reprints make no word look common."""
        lines = {passage.line for passage in self.all}
        holders = Counter(word for line in lines for word in terms(line))
        count = len(lines) + 20
        return {w: log(count / (held + 1), count) for w, held in holders.items()}

    def weight(self, words: Iterable[str]) -> float:
        """How telling these terms are together. A rare one weighs nearly 1."""
        return fsum(self._rarity.get(word, 1.0) for word in words if word)

    def overlap(self, ours: frozenset[str], theirs: frozenset[str]) -> float:
        """From 0 to 1: how far two texts' terms are the same. Rare ones count by far the most."""
        masses = self._masses
        for own in (ours, theirs):
            if own not in masses:
                masses[own] = self._mass(own) + _PRIOR_MASS
        return self._mass(ours & theirs) / sqrt(masses[ours] * masses[theirs])

    def likeness(self, cosine: float, text: str, other: str) -> float:
        """Of two texts with this cosine. From about 1 on, they mostly share a fact."""
        return float(cosine) + _OVERLAP * self.overlap(terms(text), terms(other))

    def _mass(self, words: frozenset[str]) -> float:
        rarity = self._rarity
        return fsum([rarity.get(word, 1.0) ** 2 for word in words])

    def nearness(self, text: str) -> Floats:
        """For each passage, its cosine to the text plus the share of the text's terms in it."""
        nearness: Floats = self.vectors @ self._embed([text])[0]
        total = self.weight(terms(text))
        for word in sorted(terms(text)):
            share = _WORDING * self.weight([word]) / total
            nearness[self._postings.get(word, [])] += share
            nearness[self._framed.get(word, [])] += _FROM_CONTEXT * share
        return nearness

    def search(self, text: str) -> list[Passage]:
        """The passages nearest to each sentence of the text, and those around the very nearest."""
        found: dict[Passage, None] = {}
        for start, end in sentence_spans(text) if self.all else ():
            order = (-self.nearness(text[start:end])).argsort(kind="stable")[:_NEAREST]
            nearest = [self.all[number] for number in order]
            around = (
                self.neighbour(p, step) for p in nearest[:3] for step in (1, -1, 2, -2, 3, -3, 4, 5)
            )
            found |= dict.fromkeys([*nearest, *filter(None, around)])
        return list(found)

    def candidates(self, question: str) -> list[Passage]:
        """The nearest passages, the best first. Half of the places go to each source's nearest."""
        order = (-self.nearness(question)).argsort(kind="stable").tolist() if self.all else []
        firsts: dict[str, int] = {}
        for number in order:
            firsts.setdefault(self.all[number].doc_id, number)
        both = dict.fromkeys([*list(firsts.values())[: _CANDIDATES // 2], *order[:_CANDIDATES]])
        chosen = set(list(both)[:_CANDIDATES])
        return [self.all[number] for number in order if number in chosen]

    def ranked(self, text: str, passages: Sequence[Passage]) -> list[Passage]:
        """These passages, the nearest to the text first. No others are embedded."""
        if len(passages) < 2:
            return list(passages)
        wanted = terms(text)
        vectors = self._embed([text, *(passage.line for passage in passages)])
        nearness = {}
        for passage, cosine in zip(passages, vectors[1:] @ vectors[0], strict=True):
            own = wanted & terms(passage.line)
            around = wanted & terms(" ".join([passage.source, *(p.line for p in passage.above)]))
            shared = self.weight(own) + _FROM_CONTEXT * self.weight(around - own)
            nearness[passage] = cosine + _WORDING * shared / (self.weight(wanted) or 1)
        return sorted(passages, key=lambda passage: -nearness[passage])
