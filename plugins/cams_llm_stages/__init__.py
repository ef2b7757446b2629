"""Stages that use the configured LLM, and the executor that batches their calls."""

from attrs import field, frozen, validators

from cams_core import Component, hookimpl
from cams_core.llm import Rounds
from cams_llm_stages.adjudicate import (
    AdjudicatedConflicts,
    AdjudicatedMatcher,
    ConflictOptions,
    MatcherOptions,
)
from cams_llm_stages.extract import ExtractOptions, LLMExtractor
from cams_llm_stages.rewrite import LLMRewriter, RewriteOptions

_USES = ("llm",)


@frozen
class RoundsOptions:
    topics: int = field(default=500, validator=validators.ge(1), metadata={"operational": True})
    """How many topics share each round of calls."""


@hookimpl
def cams_extractors() -> list[Component]:
    summary = "Atomic claims with verbatim quotes, by the LLM."
    return [Component("llm", LLMExtractor, summary, ExtractOptions, uses=_USES)]


@hookimpl
def cams_rewriters() -> list[Component]:
    summary = "Fluent sentences with markers, by the LLM."
    return [Component("llm", LLMRewriter, summary, RewriteOptions, uses=_USES)]


@hookimpl
def cams_matchers() -> list[Component]:
    summary = "Another matcher, with its doubtful pairs decided by the LLM."
    return [Component("llm", AdjudicatedMatcher, summary, MatcherOptions, uses=_USES)]


@hookimpl
def cams_conflict_finders() -> list[Component]:
    summary = "Another finder's pairs and near neighbours, decided by the LLM."
    return [Component("llm", AdjudicatedConflicts, summary, ConflictOptions, uses=_USES)]


@hookimpl
def cams_executors() -> list[Component]:
    summary = "Many topics in step, so that their LLM calls go out together."
    return [Component("rounds", lambda options: Rounds(options.topics), summary, RoundsOptions)]
