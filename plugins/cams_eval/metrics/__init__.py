"""The metrics on offer, and their options."""

from typing import Literal

from attrs import field, frozen, validators

from cams_eval.offers import PATH, offer

_POSITIVE = validators.optional(validators.ge(1))
_TORCH = ("torch", "transformers")


@frozen
class BertScoreOptions:
    model: str = "FacebookAI/roberta-large"
    layer: int = field(default=17, validator=validators.ge(0))


@frozen
class CoverageOptions:
    judge: Literal["llm", "nli"] = "llm"
    """Which of the study's judges decides. "nli" is a substitute for the published method."""


@frozen
class SummaCOptions:
    nearest: int | None = field(default=None, validator=_POSITIVE)
    """Judge each sentence against only this many source sentences: far cheaper, and a departure."""


@frozen
class FActScoreOptions:
    passages: int = field(default=5, validator=validators.ge(1))
    """How many passages the judge sees for each fact."""
    gamma: int = field(default=10, validator=validators.ge(0))
    """A summary with fewer facts is penalized. 0 turns that off."""


@frozen
class AlignScoreOptions:
    checkpoint: str | None = field(default=None, metadata=PATH)
    """AlignScore-large.ckpt or AlignScore-base.ckpt."""
    model: str = "FacebookAI/roberta-large"
    """The encoder that the checkpoint was trained from."""


@frozen
class CitationOptions:
    judge: Literal["independent", "internal"] = "independent"
    """M_eval, or each system's own verification model as a diagnostic of circularity."""
    extent: Literal["span", "sentence"] = "span"
    """What the judge reads: the cited words, or the whole source sentences that hold them."""


@frozen
class ExtractionOptions:
    claims: int = field(default=20, validator=validators.ge(1))
    """How many claims of each topic the judges read."""


METRICS = [
    offer(
        "rouge", "metrics.quality:Rouge", "ROUGE-1, 2 and L.", needs=("rouge_score",), extra="eval"
    ),
    offer("bertscore", "metrics.encoders:BertScore", "BERTScore.", BertScoreOptions, needs=_TORCH),
    offer("coverage", "metrics.quality:Coverage", "Judged reference coverage.", CoverageOptions),
    offer("divergent", "metrics.quality:Divergent", "Divergent-fact coverage.", CoverageOptions),
    offer("content", "metrics.quality:Content", "Length, and the gold evidence that is cited."),
    offer("summac", "metrics.faithfulness:SummaC", "SummaC-ZS.", SummaCOptions),
    offer("factscore", "metrics.faithfulness:FActScore", "FActScore.", FActScoreOptions),
    offer(
        "alignscore", "metrics.encoders:AlignScore", "AlignScore.", AlignScoreOptions, needs=_TORCH
    ),
    offer("citations", "metrics.citations:Citations", "Regime 1.", CitationOptions),
    offer("localization", "metrics.localization:Localization", "Regime 2."),
    offer("conflicts", "metrics.conflicts:Conflicts", "Conflicts found, surfaced and attributed."),
    offer("extraction", "metrics.modules:Extraction", "Diagnostics E1 to E3.", ExtractionOptions),
    offer("clustering", "metrics.clustering:Clustering", "Diagnostics for E4."),
    offer("verification", "metrics.modules:Verification", "Diagnostics for E5."),
    offer("cost", "metrics.cost:Cost", "Calls, tokens, money and time for a summary."),
]
