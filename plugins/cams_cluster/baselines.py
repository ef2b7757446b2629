"""The paper's merge check, and the ablation without it."""

from collections.abc import Sequence
from typing import Literal

from attrs import field, frozen
from attrs.validators import ge, le

from cams_core import Run
from cams_core.protocols import Pair
from cams_core.training import sigmoid

_COSINE_SLOPE = 15.0
"""Takes the score from 0.18 to 0.82 across 0.1 of cosine either side of the threshold."""


def cosines(pairs: Sequence[Pair], run: Run) -> list[float]:
    texts = list(dict.fromkeys(text for pair in pairs for text in pair))
    vector = dict(zip(texts, run.embed(texts), strict=True))
    return [float(vector[one] @ vector[other]) for one, other in pairs]


@frozen(kw_only=True)
class CosineOptions:
    threshold: float = field(default=0.7, validator=[ge(-1), le(1)])
    """The cosine that scores 0.5. It belongs to the embedder."""


@frozen
class CosineMatcher:
    options: CosineOptions

    def match(self, pairs: Sequence[Pair], run: Run) -> list[float]:
        margins = (cosine - self.options.threshold for cosine in cosines(pairs, run))
        return [sigmoid(_COSINE_SLOPE * margin) for margin in margins]


@frozen(kw_only=True)
class EntailmentOptions:
    min_cosine: float = field(default=0.82, validator=[ge(-1), le(1)])
    """A pair below this scores 0 without a call to the NLI model. It belongs to the embedder."""
    directions: Literal["both", "either"] = "both"
    """Whether each text must entail the other, or one is enough."""


@frozen
class EntailmentMatcher:
    options: EntailmentOptions

    def match(self, pairs: Sequence[Pair], run: Run) -> list[float]:
        scored = zip(pairs, cosines(pairs, run), strict=True)
        near = [pair for pair, cosine in scored if cosine >= self.options.min_cosine]
        judged = zip(near, run.entail(near), run.entail([(b, a) for a, b in near]), strict=True)
        combine = min if self.options.directions == "both" else max
        scores = {pair: combine(one.entailment, other.entailment) for pair, one, other in judged}
        return [scores.get(pair, 0.0) for pair in pairs]
