"""Runs each system on each topic, and keeps the scores, so that only what is new is run again."""

import json
import logging
from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from cams_core import CamsError, ConfigError, Pipeline, Topic
from cams_core.batch import PipelineJob, attempt, progress_bar
from cams_core.config import decisive_options
from cams_core.protocols import Worker
from cams_core.storage import check_documents, digest, dump_json, unstructure, write_text
from cams_eval.baselines.controls import Postprocessed
from cams_eval.contracts import Metric, Summarizer
from cams_eval.judge import Judge
from cams_eval.plan import Plan
from cams_eval.studyfile import built
from cams_eval.trial import Trial

logger = logging.getLogger("cams")

_PENDING = "cams_eval_pending"
"""The key of a topic's `extras` that lists the systems still to run."""


@frozen
class _Entry:
    """A system as a worker gets it."""

    job: PipelineJob
    baseline: object
    metrics: Mapping[str, Metric]

    def record(self, pipeline: Pipeline, judge: Judge, topic: Topic) -> dict[str, Any]:
        trial, models = Trial(pipeline, self.baseline, topic), dict[str, str]()
        with pipeline.speaking():
            scores = {
                f"{name}.{column}": [float(part), float(whole)]
                for name, metric in self.metrics.items()
                for column, (part, whole) in metric.measure(trial, judge).items()
            }
        for run in trial.runs:
            if run.incomplete:
                raise CamsError(f"Its work is incomplete. {run.incomplete[0]}")
            models |= run.models
            for section, model in run.backbones.items():
                revision = getattr(run.component(section), "fingerprint", "")
                models[section] = f"{model}@{revision}" if revision else model
        summary = vars(trial).get("summary")  # if a metric has asked for it
        sentences = summary and list(map(unstructure, summary.sentences))
        return {"scores": scores, "sentences": sentences, "models": models}


@frozen
class _Job:
    entries: Mapping[str, _Entry]
    judge: PipelineJob
    judges: frozenset[str]
    fingerprint = "study"

    def start(self, workers: int, /) -> Worker:
        judging = self.judge.pipeline(workers)
        pipelines = {key: entry.job.pipeline(workers) for key, entry in self.entries.items()}

        def work(topic: Topic) -> dict[str, Any]:
            check_documents(topic.documents)
            judge = Judge(judging.start(topic), self.judges)
            records = {
                key: attempt(partial(self.entries[key].record, pipelines[key], judge), topic)
                for key in topic.extras[_PENDING]
            }
            return {"id": topic.id, "records": records}

        return work


class Work:
    """A folder with a file for each finished system and topic, named by all that decides it."""

    def __init__(self, plan: Plan, folder: Path) -> None:
        self._plan, self._folder = plan, folder
        self.keys: dict[str, str] = {}
        """Each system's fingerprint, by name."""
        judge, entries = PipelineJob.of(plan.judge), {}
        for system in plan.systems:
            if system.refit and not plan.study.training:
                continue
            choice, job = system.baseline, PipelineJob.of(system.config)
            baseline = built(choice)
            metrics = {name: plan.metrics[name] for name in system.metrics if name in plan.metrics}
            measured = {
                name: [decisive_options(plan.study.metrics[name].options), plan.captions[name]]
                for name in metrics
            }
            own = choice.use, decisive_options(choice.options), getattr(baseline, "fingerprint", "")
            key = digest(job.fingerprint, judge.fingerprint, measured, system.postprocess, own)
            if system.postprocess:
                if not isinstance(baseline, Summarizer):
                    raise ConfigError("`postprocess` needs a baseline that writes summaries.")
                baseline = Postprocessed(baseline)
            self.keys[system.name], entries[key] = key, _Entry(job, baseline, metrics)
        self._job = _Job(entries, judge, frozenset(plan.study.judge))

    def _path(self, key: str, topic_id: str) -> Path:
        return self._folder / f"{digest(key, self._plan.digests[topic_id])[:32]}.json"

    def has(self, name: str, topic_id: str) -> bool:
        return name in self.keys and self._path(self.keys[name], topic_id).exists()

    def record(self, name: str, topic_id: str) -> Any:
        return json.loads(self._path(self.keys[name], topic_id).read_bytes())

    def complete(self) -> None:
        """Runs each system on the topics for which it has no record, and warns of failures."""
        pending = {
            topic_id: keys
            for topic_id in self._plan.digests
            if (keys := [k for k in self._job.entries if not self._path(k, topic_id).exists()])
        }
        topics = (
            evolve(topic, extras={**topic.extras, _PENDING: pending[topic.id]})
            for topic in self._plan.topics()
            if topic.id in pending
        )
        self._folder.mkdir(exist_ok=True)
        failures = {key: Counter[str]() for key in self._job.entries}
        lines = built(self._plan.base.choice("executor")).map(self._job, topics) if pending else ()
        with progress_bar("topics", len(pending), True, unit="topic") as bar:
            for line in lines:
                for key in pending[line["id"]]:
                    record = line if "error" in line else line["records"][key]
                    if "error" in record:
                        failures[key][record["error"]] += 1
                    else:
                        write_text(self._path(key, line["id"]), dump_json(record))
                bar.update()
        for name, key in self.keys.items():
            for why, count in failures[key].most_common(3):
                logger.warning("'%s' failed on %d of the topics: %s", name, count, why)
