"""What a reader should know of two versions besides their changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from rapidfuzz.distance import LCSseq

from cams_core.comparison.alignment import Group
from cams_core.comparison.version import Version

_MOST_NAMED = 20
_LEAST_SHARED = 0.2


def _moves(groups: Sequence[Group], old: Version, new: Version) -> Iterator[str]:
    """From where to where each stretch of passages went that left its order."""
    kept = [(before[0], after[0]) for before, after in groups if before and after]
    order = sorted(range(len(kept)), key=kept.__getitem__)
    moved = [edit.dest_pos for edit in LCSseq.editops(order, sorted(order)) if edit.tag == "insert"]
    rank = {index: position for position, index in enumerate(order)}
    for _, run in groupby(enumerate(moved), lambda at: (at[1] - at[0], rank[at[1]] - at[0])):
        p, q = kept[next(run)[1]]
        words = old.passages[p][0], new.passages[q][0]
        yield " to ".join(word.document.locate(word.start) for word in words)


def _words(version: Version, passages: Sequence[int]) -> Counter[str]:
    return Counter(word.key for n in passages for word in version.passages[n])


def remarks(groups: Sequence[Group], old: Version, new: Version) -> Iterator[str]:
    shared = sum((_words(old, before) & _words(new, after)).total() for before, after in groups)
    if shared < _LEAST_SHARED * min(len(old.words), len(new.words)):
        yield "The two texts have little in common. They may not be versions of one document."
    elif moves := list(_moves(groups, old, new)):
        more = f"; and {len(moves) - _MOST_NAMED:,} more" * (len(moves) > _MOST_NAMED)
        named = "; from ".join(moves[:_MOST_NAMED])
        yield f"A move is no change, but may alter what words apply to. Moved from {named}{more}."
    if old.margins != new.margins:
        was, now = (" / ".join(version.margins[:_MOST_NAMED]) for version in (old, new))
        yield f"The pages' headers and footers were “{was}”, and are “{now}”."
