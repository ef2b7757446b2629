"""The options of the `nli` and `llm` verifiers."""

from typing import Literal

from attrs import field, frozen, validators

MOST_REPAIRS = 2


@frozen(kw_only=True)
class VerifyOptions:
    threshold: float = field(default=0.5, validator=[validators.gt(0), validators.le(1)])
    """The least probability of entailment that counts as support."""
    premise: Literal["claims", "quotes"] = "claims"
    """What must entail a sentence: the claims, as far as quotes bear them out, or the quotes."""
    overflow: bool = True
    """Whether each fact of a sentence is checked, besides the whole."""
    exhaustive: bool = False
    """Whether the model must accept the whole and every fact, even where the wording settles it."""
    guards: bool = True
    """Whether a figure, date or name without a source, or a lost "alleged", fails a sentence."""
    narrow: bool = True
    """Whether citations that support nothing are removed, and partial sources are marked."""
    repairs: int = field(
        default=MOST_REPAIRS, validator=[validators.ge(0), validators.le(MOST_REPAIRS)]
    )
    """Attempts to save a sentence before it is dropped."""
    recite: Literal["matcher", "nli", "none"] = "matcher"
    """What ranks the clusters that a failed sentence might cite in place of its own."""
