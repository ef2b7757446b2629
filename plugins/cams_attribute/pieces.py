"""The pieces into which a source sentence can be cut, and the features that rank them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_attribute.alignment import TINY, Alignment, Columns
from cams_attribute.passages import Tokens

_OPENING_WORDS = (
    "and but or while",
    "that",
    "who which whose where",
    "after before when because as since if although though despite until",
    "in on at with for from to by of during including over",
)
_REPORTS = re.compile(r"sa(?:id|ys?|ying)|told|tells|according|reports?|reported|wr[io]tes?|added")
_EDGE, _COMMA, _MARK, _REPORT = range(4)
_KIND_OF_WORD = {
    word: kind for kind, words in enumerate(_OPENING_WORDS, _REPORT + 1) for word in words.split()
}
_MOST_CUTS = 16
_LEAST_WORDS = 3
_NEAR = 3


@frozen(eq=False)
class Pieces:
    """Half-open ranges of tokens, with the kind of cut at each end."""

    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    opening: NDArray[np.int64]
    closing: NDArray[np.int64]


def _is_word(token: str) -> bool:
    return any(char.isalnum() or char in "$%€£" for char in token)


def _cuts(tokens: Tokens) -> list[tuple[int, int, int]]:
    """For each cut: its kind, where the piece before it ends, and where the next one starts."""
    places = [index for index, word in enumerate(tokens.words) if _is_word(word)] or [0]
    cuts = []
    for before, after in pairwise(places):
        gap = tokens.text[tokens.ranges[before][1] : tokens.ranges[after][0]]
        previous, word = tokens.words[before].lower(), tokens.words[after].lower()
        if not any(map(str.isspace, gap)) and "—" not in gap:
            continue
        if gap.strip() not in ("", "."):
            cuts.append((_COMMA if "," in gap else _MARK, before + 1, after))
        elif _REPORTS.fullmatch(previous) or previous == "that":
            cuts.append((_REPORT, before + 1, after))
        elif word in _KIND_OF_WORD:
            cuts.append((_KIND_OF_WORD[word], before + 1, after))
    strongest = sorted(sorted(cuts)[:_MOST_CUTS], key=lambda cut: cut[1])
    return [(_EDGE, 0, places[0]), *strongest, (_EDGE, places[-1] + 1, 0)]


def cut(tokens: Tokens) -> Pieces:
    cuts = _cuts(tokens)
    rows = [
        (start, end, opening, closing)
        for index, (opening, _, start) in enumerate(cuts)
        for closing, end, _ in cuts[index + 1 :]
        if end - start >= _LEAST_WORDS or opening == closing == _EDGE
    ]
    return Pieces(*np.array(rows).T)


def piece_features(
    alignment: Alignment, pieces: Pieces, quotes: Sequence[tuple[int, int]]
) -> Columns:
    """`quotes` are the character ranges of the sentence's claims, the best match first."""
    source, statement = alignment.source, alignment.statement
    starts, ends, size = pieces.starts, pieces.ends, len(source.ranges)
    positions = np.arange(size)
    inside = (positions >= starts[:, None]) & (positions < ends[:, None])
    is_word = np.array([_is_word(word) for word in source.words], dtype=np.float32)
    reports = np.array([bool(_REPORTS.fullmatch(word)) for word in source.words], dtype=np.float32)
    likeness, hits = alignment.soft.max(axis=0), alignment.exact.any(axis=0)
    weights = source.weights

    def mean(values: Any, mask: Any) -> Any:
        return mask @ (values * weights) / (mask @ weights + TINY)

    def within(first: Any, last: Any) -> Any:
        return (positions >= first[:, None]) & (positions < last[:, None])

    length = inside @ is_word
    best = np.stack([alignment.soft[:, a:b].max(axis=1) for a, b in zip(starts, ends, strict=True)])
    recall = alignment.recall(best.T)
    exact = alignment.recall((alignment.exact.astype(np.float32) @ inside.T) > 0)
    precision = mean(likeness, inside)
    balance = 2 * recall * precision / (abs(recall) + abs(precision) + TINY)
    centres = inside @ source.vectors
    centre = statement.vectors.mean(axis=0)
    cosine = centres @ centre / (np.linalg.norm(centres, axis=1) * np.linalg.norm(centre) + TINY)
    overlaps = [np.zeros(len(starts))]
    offsets = np.array([start for start, _ in source.ranges])
    for start, end in quotes:
        quoted = (offsets >= start) & (offsets < end)
        overlaps.append((inside & quoted) @ is_word / ((inside | quoted) @ is_word + TINY))
    # The words that best answer each word of the statement, and the stretch that holds them.
    answers = np.zeros(size)
    np.add.at(answers, alignment.soft.argmax(axis=1), statement.weights * best.max(axis=0) ** 2)
    held = np.cumsum(answers) / (answers.sum() + TINY)
    core = (held > 0.1) & (held - answers / (answers.sum() + TINY) < 0.9)
    before, after = positions < starts[:, None], positions >= ends[:, None]
    return {
        "length": length,
        "share_of_sentence": length / (is_word.sum() + TINY),
        "length_ratio": length / len(statement.ranges),
        "sentence_ratio": size / len(statement.ranges),
        "words_before": before @ is_word,
        "words_after": after @ is_word,
        "opening": pieces.opening,
        "closing": pieces.closing,
        "recall": recall,
        "recall_lost": recall.max() - recall,
        "exact_lost": exact.max() - exact,
        "precision": precision,
        "precision_gained": precision - alignment.precision(likeness),
        "exact_precision": mean(hits, inside),
        "balance_lost": balance.max() - balance,
        "cosine_lost": cosine.max() - cosine,
        "answers_held": inside @ answers / (answers.sum() + TINY),
        "core_overlap": (inside & core) @ is_word / ((inside | core) @ is_word + TINY),
        "likeness_before": mean(likeness, before),
        "likeness_after": mean(likeness, after),
        "likeness_at_start": mean(likeness, within(starts, starts + _NEAR)),
        "likeness_at_end": mean(likeness, within(ends - _NEAR, ends)),
        "reports_inside": inside @ reports,
        "reports_outside": ~inside @ reports,
        "statement_reports": any(_REPORTS.fullmatch(word) for word in statement.words),
        "best_claim_overlap": overlaps[min(1, len(quotes))],
        "any_claim_overlap": np.max(overlaps, axis=0),
    }
