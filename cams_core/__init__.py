"""CAMS: claim-anchored multi-document summarization. The names below are its public API."""

from cams_core.comparison.comparing import compare
from cams_core.config.loading import Config, Settings, load_config
from cams_core.data.errors import (
    BackendError,
    BackendUnavailableError,
    CamsError,
    ConfigError,
    EmptySummaryError,
    InputError,
    StageError,
)
from cams_core.data.handoffs import (
    Clustering,
    Disagreement,
    Draft,
    Evidence,
    Extraction,
    Judgment,
    Selection,
    Topic,
)
from cams_core.data.records import (
    Block,
    Change,
    Claim,
    Cluster,
    Conflict,
    Document,
    Dropped,
    Fact,
    Location,
    Repair,
    Result,
    Sentence,
    Side,
    Span,
    Statement,
    Usage,
    Verdict,
    Verification,
)
from cams_core.language.context import premise
from cams_core.outcome import sentence_of, summary_of
from cams_core.pipeline import Pipeline, ask, attribute, summarize
from cams_core.provenance.invariant import validate
from cams_core.reading.documents import read_documents
from cams_core.registry.components import Component
from cams_core.registry.discovery import Registry
from cams_core.registry.hookspecs import HOOK_VERSION, hookimpl
from cams_core.reporting.rendering import render
from cams_core.reporting.sharing import UNQUOTED, text_hash
from cams_core.runtime.links import conflicts_between
from cams_core.runtime.run import Run
from cams_core.runtime.standing import Standing, departs, restates
from cams_core.storage.fitted import Fitted
from cams_core.storage.serialize import (
    result_from_dict,
    result_from_json,
    result_to_dict,
    result_to_json,
)
from cams_core.storage.topics import read_topics
from cams_core.text.cases import Answer, Case, Ruling
from cams_core.text.passages import Passage

__all__ = [
    "HOOK_VERSION",
    "UNQUOTED",
    "Answer",
    "BackendError",
    "BackendUnavailableError",
    "Block",
    "CamsError",
    "Case",
    "Change",
    "Claim",
    "Cluster",
    "Clustering",
    "Component",
    "Config",
    "ConfigError",
    "Conflict",
    "Disagreement",
    "Document",
    "Draft",
    "Dropped",
    "EmptySummaryError",
    "Evidence",
    "Extraction",
    "Fact",
    "Fitted",
    "InputError",
    "Judgment",
    "Location",
    "Passage",
    "Pipeline",
    "Registry",
    "Repair",
    "Result",
    "Ruling",
    "Run",
    "Selection",
    "Sentence",
    "Settings",
    "Side",
    "Span",
    "StageError",
    "Standing",
    "Statement",
    "Topic",
    "Usage",
    "Verdict",
    "Verification",
    "ask",
    "attribute",
    "compare",
    "conflicts_between",
    "departs",
    "hookimpl",
    "load_config",
    "premise",
    "read_documents",
    "read_topics",
    "render",
    "restates",
    "result_from_dict",
    "result_from_json",
    "result_to_dict",
    "result_to_json",
    "sentence_of",
    "summarize",
    "summary_of",
    "text_hash",
    "validate",
]
