"""What can be said of two texts without running a model on the pair."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_cluster.rarity import Rarity
from cams_core import Run
from cams_core.protocols import Pair
from cams_core.text import token_ranges
from cams_core.text.terms import term

Floats = NDArray[np.float32]

_rarities: WeakKeyDictionary[Run, Rarity] = WeakKeyDictionary()


@frozen(eq=False)
class _Profile:
    """One text. The arrays have a row for each of its content words."""

    vector: Floats
    terms: list[str]
    tokens: Floats
    weights: Floats


def _profile(text: str, vector: Floats, tokens: Floats, rarity: Rarity) -> _Profile:
    found = [term(text[start:end]) for start, end in token_ranges(text)]
    kept = [index for index, stem in enumerate(found) if stem] or list(range(len(found)))
    stems = [found[index] for index in kept]
    weights = np.array([rarity.of(stem) ** 2 for stem in stems], dtype=np.float32)
    return _Profile(vector, stems, tokens[kept], weights / weights.sum())


def _compare(one: _Profile, other: _Profile) -> dict[str, float]:
    grid = one.tokens @ other.tokens.T
    aligned = sorted([one.weights @ grid.max(axis=1), other.weights @ grid.max(axis=0)])
    return {
        "cosine": one.vector @ other.vector,
        "aligned_least": aligned[0],
        "aligned_most": aligned[1],
    }


def cheap_features(pairs: Sequence[Pair], run: Run) -> list[dict[str, float]]:
    if run not in _rarities:
        _rarities[run] = Rarity(run.topic.documents)
    texts = list(dict.fromkeys(text for pair in pairs for text in pair))
    embedded = zip(texts, run.embed(texts), run.embed_tokens(texts), strict=True)
    profiles = {text: _profile(text, *rows, _rarities[run]) for text, *rows in embedded}
    return [_compare(profiles[one], profiles[other]) for one, other in pairs]
