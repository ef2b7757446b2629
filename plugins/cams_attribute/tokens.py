"""A text word by word, with each word's stem, weight and vector."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from attrs import frozen

from cams_core import Run
from cams_core.language import finite_verbs, term
from cams_core.protocols import Floats
from cams_core.text import fold, token_ranges


@frozen(eq=False)
class Tokens:
    text: str
    ranges: list[tuple[int, int]]
    terms: list[str]
    weights: Floats
    """Rare words weigh most, and function words and punctuation nothing."""
    vectors: Floats

    @cached_property
    def words(self) -> list[str]:
        return [self.text[start:end] for start, end in self.ranges]

    @cached_property
    def is_word(self) -> Floats:
        return np.array([bool(fold(word)) for word in self.words], dtype=np.float32)

    @cached_property
    def is_verb(self) -> Floats:
        """Finite verbs only."""
        verbs = set(finite_verbs(self.text))
        return np.array([start in verbs for start, _ in self.ranges], dtype=np.float32)


def tokens_of(texts: Iterable[str], run: Run) -> dict[str, Tokens]:
    made, listed = {}, list(dict.fromkeys(texts))
    for text, vectors in zip(listed, run.embed_tokens(listed), strict=True):
        ranges = token_ranges(text)
        stems = [term(text[start:end]) for start, end in ranges]
        weights = np.array([run.passages.weight([stem]) for stem in stems], dtype=np.float32)
        made[text] = Tokens(text, ranges, stems, weights, vectors)
    return made
