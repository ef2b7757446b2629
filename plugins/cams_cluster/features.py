"""What can be said of two texts without running a model on the pair."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_cluster.logistic import Row
from cams_cluster.rarity import Rarity, rarity_in
from cams_core import Run
from cams_core.language import find_values, term
from cams_core.protocols import Floats, Pair
from cams_core.text import token_ranges

_NAME_WEIGHT = 0.3
"""A name says whom a claim is about. The other words say which fact it states."""
_UNRELATED, _SYNONYMOUS = 0.3, 0.7
"""Between these cosines, a word goes from missing in the other text to present in it."""
_PAIRS_AT_ONCE = 2048


@frozen(eq=False)
class _Profile:
    """One text. All but `vector` and `gist` have an entry for each of its content words."""

    vector: Floats
    gist: Floats
    """The direction of its telling words."""
    terms: list[str]
    tokens: Floats
    weights: Floats
    is_figure: NDArray[np.bool_]


def _profile(text: str, vector: Floats, tokens: Floats, rarity: Rarity) -> _Profile:
    ranges = token_ranges(text)
    found = [term(text[start:end]) for start, end in ranges]
    kept = [index for index, stem in enumerate(found) if stem] or list(range(len(found)))
    stems = [found[index] for index in kept]
    in_name = np.zeros(len(text), dtype=bool)
    for value in find_values(text):
        in_name[value.start : value.end] = value.kind == "name"
    is_figure = np.array([any(map(str.isdigit, stem)) for stem in stems])
    weights = np.array([rarity.of(stem) for stem in stems], dtype=np.float32)
    weights[in_name[[ranges[index][0] for index in kept]]] *= _NAME_WEIGHT
    gist = weights @ tokens[kept]
    gist /= max(float(np.linalg.norm(gist)), 1e-9)
    return _Profile(vector, gist, stems, tokens[kept], weights, is_figure)


def _found_in(one: _Profile, other: _Profile, nearest: Floats) -> Row:
    """How much of `one` is in `other`. `nearest` is each word's best cosine there."""
    theirs = set(other.terms)
    verbatim = np.array([stem in theirs for stem in one.terms])
    present = np.maximum(verbatim, ((nearest - _UNRELATED) / (_SYNONYMOUS - _UNRELATED)).clip(0, 1))
    return {
        "covered": float(np.average(present, weights=one.weights)),
        "verbatim": float(np.average(verbatim, weights=one.weights)),
        "unshared": float(np.log1p(one.weights @ (1 - present))),
        "unshared_figure": float((one.is_figure & ~verbatim).any()),
    }


def _compare(one: _Profile, other: _Profile) -> Row:
    grid = one.tokens @ other.tokens.T
    ours, theirs = _found_in(one, other, grid.max(axis=1)), _found_in(other, one, grid.max(axis=0))
    return {
        "cosine": float(one.vector @ other.vector),
        "gist": float(one.gist @ other.gist),
        "covered": min(ours["covered"], theirs["covered"]),
        "verbatim_least": min(ours["verbatim"], theirs["verbatim"]),
        "verbatim_most": max(ours["verbatim"], theirs["verbatim"]),
        "unshared": max(ours["unshared"], theirs["unshared"]),
        "unshared_figures": min(ours["unshared_figure"], theirs["unshared_figure"]),
    }


def cheap_features(pairs: Sequence[Pair], run: Run) -> list[Row]:
    """One row for each pair, the same in either order. Each text must have a token."""
    rows = []
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        chunk = pairs[start : start + _PAIRS_AT_ONCE]
        texts = list(dict.fromkeys(text for pair in chunk for text in pair))
        embedded = zip(texts, run.embed(texts), run.embed_tokens(texts), strict=True)
        profiles = {
            text: _profile(text, vector, tokens, rarity_in(run))
            for text, vector, tokens in embedded
        }
        rows += [_compare(profiles[one], profiles[other]) for one, other in chunk]
    return rows
