"""Chooses the passages that an entailment model reads at once."""

from collections.abc import Iterable, Sequence

from cams_core import Passage, Run, premise
from cams_core.language import clashes, missing_values, terms
from cams_core.text import word_count

Passages = tuple[Passage, ...]

_MOST_ADDED = 2
_LEAST_GAIN = 0.12
"""The share of a statement's terms for which a further passage is worth reading."""


def _states(passage: Passage) -> bool:
    """A heading or lead-in is read above its own passages, never beside those of another."""
    return passage.kind not in ("heading", "header") and not passage.line.endswith(":")


def speakers(passage: Passage) -> list[Passage]:
    return [frame for frame in passage.above if frame.kind == "turn"]


def without_addressee(text: str, passages: Passages) -> Passages:
    """A model takes the "I" of a mail for its addressee, if the text opens with that name."""
    subject = terms(" ".join(text.split()[:2]))
    named = (p for p in passages if p.line.startswith(("To:", "Cc:")) and subject & terms(p.line))
    addressees = set(named)
    return tuple(passage for passage in passages if passage not in addressees) or passages


def narrow(text: str, ranked: Sequence[Passage], run: Run) -> Passages:
    """The best passage, and those that add the most of what it lacks."""
    chosen, weight = [ranked[0]], run.passages.weight
    # Where the passage gives another figure or day, this one is not fetched from elsewhere.
    disputed = terms(" ".join(stated.text for stated, _ in clashes(text, premise(chosen))))
    while len(chosen) <= _MOST_ADDED:
        read = premise(chosen)
        lacking = terms(text) - terms(read) - disputed
        figures = terms(" ".join(value.text for value in missing_values(text, read))) & lacking
        gains = {
            passage: (weight(lacking & own) + weight(figures & own)) * 0.95**rank
            for rank, passage in enumerate(filter(_states, ranked))
            for own in [terms(passage.line)]
        }
        best = max(gains, key=gains.__getitem__, default=None)
        if best is None or gains[best] <= _LEAST_GAIN * weight(terms(text)):
            break
        chosen.append(best)
    return tuple(chosen)


def _filled(core: Passages, offers: Iterable[Passage], words: int) -> Passages:
    chosen = list(core)
    for passage in filter(_states, offers):
        if passage not in chosen and word_count(premise([*chosen, passage])) <= words:
            chosen.append(passage)
    return tuple(chosen)


def around(
    core: Passages, among: Sequence[Passage], steps: Sequence[int], words: int, run: Run
) -> Passages:
    """`core`, and those of `among` so many places from its first, with its heading and speaker."""
    near = filter(None, (run.passages.neighbour(core[0], step) for step in steps))
    return _filled(
        core, (p for p in near if p in among and speakers(core[0]) in ([], speakers(p))), words
    )


def wide(core: Passages, ranked: Sequence[Passage], words: int, run: Run) -> Passages:
    """`core`, the passages around its first, and the next best, as far as `words` allow."""
    return _filled(core, [*ranked[:3], *around(core, ranked, (1, -1), words, run), *ranked], words)
