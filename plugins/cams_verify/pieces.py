"""Two sources seldom give the same details, so the judge is asked about a piece."""

from collections.abc import Iterator
from itertools import pairwise

from cams_core.language import finite_verbs, share, split_parts, term, terms
from cams_core.text import token_ranges

_LEAST_SHARED = 3
"""One term fewer will do for a whole clause, which is surer to be a statement."""
_LEAST_SHARE = 0.5
_GAP = 1.2
"""What a term that the source lacks takes from a piece, where one that it has adds 1."""


def _trimmed(clause: str) -> Iterator[str]:
    """The clause with and without an opening phrase, and without each trailing one."""
    verb = min(finite_verbs(clause), default=len(clause))
    after_verb = [(start, end) for start, end in token_ranges(clause) if start > verb]
    ends = [
        end
        for (start, end), (following, stop) in pairwise(after_verb)
        if term(clause[start:end]) and not term(clause[following:stop]) and clause[end] in " ,"
    ]
    opening, _, subject = clause[:verb].partition(", ")
    starts = [0, len(opening) + 2] if subject.strip() and "," not in subject else [0]
    for start in starts:
        yield from (f"{clause[start].upper()}{clause[start + 1 : end]}." for end in ends)
        yield clause[start].upper() + clause[start + 1 :]


def shared_piece(text: str, source: str) -> str:
    """The statement within the text that the source is likeliest to make, or "" if none."""
    known = terms(source)
    merits = {
        piece: len(own & known) - _GAP * len(own - known)
        for part in split_parts(text)
        for piece in _trimmed(part.statement)
        for own in [terms(piece)]
        if len(own & known) >= _LEAST_SHARED - (piece == part.statement)
        if share(own, known) >= _LEAST_SHARE and finite_verbs(piece)
    }
    return max(merits, key=merits.__getitem__, default="")
