"""The batch job of a study: every unfinished system on one topic, scored."""

import hashlib
from collections.abc import Mapping
from typing import Any

from attrs import evolve, field, frozen

from cams_core import CamsError, Pipeline, Run, Topic
from cams_core.batch import PipelineJob
from cams_core.protocols import Worker
from cams_core.storage import check_documents, digest, unstructure
from cams_eval.contracts import Metric
from cams_eval.corpus import topic_digest
from cams_eval.judge import Judge
from cams_eval.trial import Trial

PENDING = "cams_eval_pending"
"""The key of a topic's `extras` that lists the fingerprints of the systems still to run."""

_AFTER = {
    "gather": ("select", "selector", "rewrite", "verify", "attribute"),
    "attribute": ("select", "selector", "rewrite"),
}
"""For each shared stage, the sections that cannot change its output."""


@frozen
class Entry:
    """A system as a worker gets it."""

    pipeline: PipelineJob
    baseline: object
    metrics: tuple[str, ...]


def _stage_keys(job: PipelineJob, selector_models: set[str]) -> dict[str, str]:
    models = {
        path: hashlib.sha256(data).hexdigest()
        for path, data in job.model_files.items()
        if selector_models.isdisjoint(path.split("/"))
    }
    tables = {**job.tables, "pipeline": {**job.tables["pipeline"], "words": 0, "models": ""}}
    return {
        stage: digest(models, {name: tables[name] for name in tables if name not in later})
        for stage, later in _AFTER.items()
    }


def revisions(run: Run) -> dict[str, str]:
    """The models that a run asked, each with its revision where the backend tells it."""
    named = dict(run.models)
    for section, model in run.backbones.items():
        revision = getattr(run.component(section), "fingerprint", "")
        named[section] = f"{model}@{revision}" if revision else model
    return named


class _Scorer:
    def __init__(self, job: "StudyJob", workers: int) -> None:
        self._job = job
        self._judge = job.judge.pipeline(workers)
        self._pipelines: dict[str, Pipeline] = {
            key: entry.pipeline.pipeline(workers) for key, entry in job.entries.items()
        }
        blanks = (pipeline.start(Topic("", ())) for pipeline in self._pipelines.values())
        selectors = {getattr(run.component("selector"), "fitted_name", "") for run in blanks}
        self._stage_keys = {
            key: _stage_keys(entry.pipeline, selectors) for key, entry in job.entries.items()
        }

    def _record(self, entry: Entry, trial: Trial, judge: Judge) -> dict[str, Any]:
        scores = {
            f"{name}.{column}": [float(part), float(whole)]
            for name in entry.metrics
            for column, (part, whole) in self._job.metrics[name].measure(trial, judge).items()
        }
        if reasons := [reason for run in trial.runs for reason in run.incomplete]:
            raise CamsError(f"Its work is incomplete. {reasons[0]}")
        summary = trial.written
        return {
            "scores": scores,
            "sentences": summary and [unstructure(sentence) for sentence in summary.sentences],
            "models": {key: name for run in trial.runs for key, name in revisions(run).items()},
        }

    def __call__(self, topic: Topic) -> dict[str, Any]:
        check_documents(topic.documents)
        extras = dict(topic.extras)
        pending = extras.pop(PENDING)
        topic = evolve(topic, extras=extras)
        judge = Judge(self._judge.start(topic), self._job.judges)
        shared: dict[str, Any] = {}
        records, failures = {}, {}
        for key in pending:
            entry = self._job.entries[key]
            trial = Trial(
                self._pipelines[key], entry.baseline, topic, self._stage_keys[key], shared
            )
            try:
                records[key] = self._record(entry, trial, judge)
            except Exception as error:  # one system's failure must not cost the others' work
                if isinstance(error, CamsError) and error.stops_batch:
                    raise
                kind = "" if isinstance(error, CamsError) else f"{type(error).__name__}: "
                failures[key] = f"{kind}{error}"
        content = topic_digest(topic)
        return {"id": topic.id, "topic": content, "records": records, "failures": failures}


@frozen
class StudyJob:
    entries: Mapping[str, Entry] = field(hash=False)
    """By fingerprint."""
    metrics: Mapping[str, Metric] = field(hash=False)
    judge: PipelineJob
    judges: frozenset[str]
    """The sections of `judge` that the study names."""

    @property
    def fingerprint(self) -> str:
        return digest(sorted(self.entries))[:16]

    def start(self, workers: int, /) -> Worker:
        return _Scorer(self, workers)
