"""The systems that a study can name as `baseline`, and their options."""

from typing import Literal

from attrs import field, frozen, validators

from cams_eval.offers import PATH, offer

_POSITIVE = validators.ge(1)
_SHARE = [validators.ge(0.0), validators.le(1.0)]
_LLM = ("llm",)


@frozen
class PassageOptions:
    passage_words: int = field(default=100, validator=_POSITIVE)


@frozen
class AttributeFirstOptions:
    spans: int = field(default=15, validator=_POSITIVE)
    """The most source spans that it may select."""


@frozen
class Seq2SeqOptions:
    model: str = "allenai/PRIMERA-multinews"
    """Any sequence-to-sequence checkpoint."""
    max_tokens: int = field(default=4096, validator=validators.ge(16))
    """Shared equally among the documents. The model's own limit holds too."""
    beams: int = field(default=5, validator=_POSITIVE)
    precision: Literal["float32", "bfloat16", "float16"] = "float32"
    prefix: str = ""
    """Put before the input. T5 expects "summarize: "."""
    threshold: float = field(default=0.5, validator=_SHARE)
    """The checker drops a sentence that M_ver entails less. 0 turns the checker off."""


@frozen
class ImportedOptions:
    path: str = field(metadata=PATH)


@frozen
class PosthocOptions:
    threshold: float = field(default=0.5, validator=_SHARE)
    candidates: int = field(default=3, validator=_POSITIVE)
    """How many of the nearest clusters M_ver reads for each sentence."""


BASELINES = [
    offer("cams", "baselines.controls:Cams", "The configured pipeline."),
    offer("lead", "baselines.extractive:Lead", "The first sentences of each source."),
    offer("lexrank", "baselines.extractive:LexRank", "The most central sentences."),
    offer(
        "llm",
        "baselines.end_to_end:PassageCiter",
        "One LLM call that cites numbered passages.",
        PassageOptions,
        uses=_LLM,
    ),
    offer(
        "llm-quotes",
        "baselines.end_to_end:Quoter",
        "One LLM call whose quotes go through the resolver.",
        uses=_LLM,
    ),
    offer(
        "attribute-first",
        "baselines.attribute_first:AttributeFirst",
        "Select spans, plan sentences, then write them.",
        AttributeFirstOptions,
        uses=_LLM,
    ),
    offer(
        "seq2seq",
        "baselines.seq2seq:Seq2Seq",
        "PRIMERA, LED or the like, with a checker.",
        Seq2SeqOptions,
        needs=("torch", "transformers"),
    ),
    offer(
        "extract-select-rewrite", "baselines.controls:ExtractSelectRewrite", "On joined sources."
    ),
    offer("imported", "baselines.imported:Imported", "Another system's output.", ImportedOptions),
    offer("posthoc", "baselines.controls:Posthoc", "CAMS, citing after it writes.", PosthocOptions),
    offer("oracle", "baselines.controls:OracleSelector", "CAMS, selecting by the reference."),
    offer("retrieval", "baselines.bounds:Retrieval", "Regime 2's lower bound."),
    offer("cite-top-2", "baselines.bounds:CiteTopTwo", "Always cites two sources."),
    offer("gold-claims", "baselines.bounds:GoldClaims", "Regime 2's upper bound."),
]
