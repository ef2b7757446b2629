"""For each statement, the source sentences worth a look, cut into pieces and described."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_attribute.alignment import Columns, align
from cams_attribute.cuts import cut
from cams_attribute.judges import UNJUDGED, judged
from cams_attribute.passages import Index, Passage, Query
from cams_attribute.pieces import piece_features
from cams_attribute.relevance import relevance_features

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


def _round(queries: Sequence[Query], index: Index) -> Iterator[Shortlist]:
    scores = judged(queries, index)
    tokens = index.tokens(
        [text for q in queries for text in (q.text, *(p.text for p in q.shortlist))]
    )
    for query in queries:
        alignments = [align(tokens[query.text], tokens[p.text]) for p in query.shortlist]
        candidates = []
        for passage, alignment in zip(query.shortlist, alignments, strict=True):
            spans = [claim.span for claim in index.nearest_claims(passage, query)]
            quotes = [(s.char_start - passage.start, s.char_end - passage.start) for s in spans]
            pieces, offsets = cut(alignment.source), np.array(alignment.source.ranges)
            ranges = np.stack([offsets[pieces.starts, 0], offsets[pieces.ends - 1, 1]], axis=1)
            features = piece_features(alignment, pieces, quotes)
            candidates.append(Candidate(passage, passage.start + ranges, features))
        judgments = [scores.get((query, passage), UNJUDGED) for passage in query.shortlist]
        yield Shortlist(candidates, relevance_features(query, alignments, judgments, index))


def shortlists(statements: Sequence[str], index: Index) -> Iterator[Shortlist]:
    """One for each statement. Each statement must have a word, and the index a passage."""
    for start in range(0, len(statements), _STATEMENTS_PER_ROUND):
        texts = statements[start : start + _STATEMENTS_PER_ROUND]
        yield from _round(list(map(index.query, texts, index.run.embed(texts))), index)
