"""CAMS: claim-anchored multi-document summarization. The names below are its public API."""

from cams_core.components import Component
from cams_core.config import Config, Settings, load_config
from cams_core.errors import (
    BackendError,
    BackendUnavailableError,
    CamsError,
    ConfigError,
    EmptySummaryError,
    InputError,
    StageError,
)
from cams_core.fitted import Fitted
from cams_core.handoffs import (
    Clustering,
    Disagreement,
    Draft,
    Evidence,
    Extraction,
    Judgment,
    Selection,
    Topic,
)
from cams_core.hookspecs import HOOK_VERSION, hookimpl
from cams_core.invariant import validate
from cams_core.pipeline import Pipeline, attribute, summarize
from cams_core.reading import read_documents
from cams_core.records import (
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
    Verification,
)
from cams_core.registry import Registry
from cams_core.rendering import render
from cams_core.run import Run
from cams_core.serialize import result_from_dict, result_from_json, result_to_dict, result_to_json
from cams_core.topics import read_topics

__all__ = [
    "HOOK_VERSION",
    "BackendError",
    "BackendUnavailableError",
    "CamsError",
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
    "Pipeline",
    "Registry",
    "Repair",
    "Result",
    "Run",
    "Selection",
    "Sentence",
    "Settings",
    "Side",
    "Span",
    "StageError",
    "Statement",
    "Topic",
    "Usage",
    "Verification",
    "attribute",
    "hookimpl",
    "load_config",
    "read_documents",
    "read_topics",
    "render",
    "result_from_dict",
    "result_from_json",
    "result_to_dict",
    "result_to_json",
    "summarize",
    "validate",
]
