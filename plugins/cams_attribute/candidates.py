"""For each statement, the source sentences worth a look, cut into pieces and described."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_attribute.alignment import Columns, align
from cams_attribute.passages import Index, Passage, Query
from cams_attribute.pieces import cut, piece_features
from cams_attribute.relevance import ranked_claims, relevance_features

_MATCHED = 5
"""Only this many sentences for each statement go to the matcher and the pair scorer."""
_STATEMENTS_PER_ROUND = 32
"""Bounds the word vectors that are held at once."""


@frozen(eq=False)
class Candidate:
    passage: Passage
    ranges: NDArray[np.int64]
    """The characters of each piece in its document."""
    pieces: Columns


@frozen(eq=False)
class Shortlist:
    candidates: list[Candidate]
    relevance: Columns


def _best_wording(passage: Passage, query: Query, index: Index) -> str:
    """The passage's nearest claim, unless the statement is nearer to the sentence as a whole."""
    for claim in ranked_claims(passage, query, index)[:1]:
        if (
            query.claim_cosines[index.claim_number[claim.id]]
            >= query.cosines[passage.number] - 0.05
        ):
            return claim.text
    return " ".join(passage.text.split())


def _round(queries: Sequence[Query], index: Index) -> Iterator[Shortlist]:
    pairs = {
        (query, passage): (query.text, _best_wording(passage, query, index))
        for query in queries
        for passage in query.shortlist
    }
    # Copies of a sentence share its scores, however many there are.
    wanted = {q: list(dict.fromkeys(pairs[q, p] for p in q.shortlist))[:_MATCHED] for q in queries}
    asked = [pair for listed in wanted.values() for pair in listed]
    match = dict(zip(asked, index.run.match(asked), strict=True))
    similarity = dict(zip(asked, index.run.similarity(asked), strict=True))
    tokens = index.tokens([text for query, p in pairs for text in (query.text, p.text)])
    for query in queries:
        alignments = [align(tokens[query.text], tokens[p.text]) for p in query.shortlist]
        candidates = []
        for passage, alignment in zip(query.shortlist, alignments, strict=True):
            spans = [claim.span for claim in ranked_claims(passage, query, index)]
            quotes = [(s.char_start - passage.start, s.char_end - passage.start) for s in spans]
            pieces, offsets = cut(alignment.source), np.array(alignment.source.ranges)
            ranges = np.stack([offsets[pieces.starts, 0], offsets[pieces.ends - 1, 1]], axis=1)
            features = piece_features(alignment, pieces, quotes)
            candidates.append(Candidate(passage, passage.start + ranges, features))
        scored = [p for p in query.shortlist if pairs[query, p] in wanted[query]]
        matches = {passage: match[pairs[query, passage]] for passage in scored}
        alike = {passage: similarity[pairs[query, passage]] for passage in scored}
        yield Shortlist(candidates, relevance_features(query, alignments, index, matches, alike))


def shortlists(statements: Sequence[str], index: Index) -> Iterator[Shortlist]:
    """One for each statement. Each statement must have a word, and the index a passage."""
    for start in range(0, len(statements), _STATEMENTS_PER_ROUND):
        texts = statements[start : start + _STATEMENTS_PER_ROUND]
        yield from _round(list(map(index.query, texts, index.run.embed(texts))), index)
