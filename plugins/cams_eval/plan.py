"""Checks a whole study, fits its models, and makes the job that runs it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import evolve, frozen

from cams_core import BackendUnavailableError, Config, ConfigError, Pipeline, Topic, load_config
from cams_core.batch import PipelineJob
from cams_core.config import decisive_options, default_registry, suggestion
from cams_core.storage import digest
from cams_eval.baselines.postprocess import postprocessed
from cams_eval.contracts import Column, Metric, NotRun
from cams_eval.corpus import Corpus
from cams_eval.job import Entry, StudyJob
from cams_eval.judge import Judge
from cams_eval.refit import Refitter, with_models
from cams_eval.studyfile import Study
from cams_eval.systems import Refit, System, base_config, refuse_shared_judge, systems_of


@frozen
class Plan:
    study: Study
    corpus: Corpus
    systems: Sequence[System]
    judge: Config
    metrics: Mapping[str, Metric]
    """Those that can run."""
    captions: Mapping[str, str]
    """For each metric its method, or why it is not run."""
    base: Config

    @property
    def columns(self) -> dict[str, Column]:
        return {f"{name}.{c.key}": c for name, m in self.metrics.items() for c in m.columns}

    @property
    def reference(self) -> str:
        return self.study.header.reference or self.systems[0].name


def _metrics(study: Study, judge: Judge) -> tuple[dict[str, Metric], dict[str, str]]:
    metrics, captions = {}, {}
    for name, choice in study.metrics.items():
        try:
            if missing := default_registry().get("metric", choice.use).missing():
                raise NotRun(f"It {missing}.")
            metric = default_registry().build("metric", choice.use, choice.options)
            captions[name], metrics[name] = metric.method(judge), metric
        except (NotRun, BackendUnavailableError) as error:
            captions[name] = str(error)
    return metrics, captions


def _check_names(plan: Plan) -> None:
    header, names = plan.study.header, [system.name for system in plan.systems]
    if plan.reference not in names:
        raise ConfigError(f"study.reference is no system. {suggestion(plan.reference, names)}")
    not_run = plan.captions.keys() - plan.metrics.keys()
    for column in (*(header.tests or ()), *(header.frontier or ())):
        if column not in plan.columns and column.rpartition(".")[0] not in not_run:
            raise ConfigError(f"Unknown column '{column}'. {suggestion(column, plan.columns)}")


def plan_of(study: Study, assignments: Sequence[str] = ()) -> Plan:
    """Raises for whatever is wrong with the study, before any model has run."""
    systems, base = systems_of(study, assignments), base_config(study.base, assignments)
    caching = {key: getattr(base.settings, key) for key in ("cache", "cache_megabytes")}
    try:
        judge = load_config({**study.judge, "pipeline": caching})
    except ConfigError as error:
        raise ConfigError(f"In [judge]: {error}") from error
    if "nli" in study.judge:
        refuse_shared_judge(judge, systems)
    dataset = default_registry().build("dataset", study.dataset.use, study.dataset.options)
    corpus = Corpus(dataset, study.header.sample, study.header.seed)
    blank = Judge(Pipeline(judge).start(Topic("", ())), frozenset(study.judge))
    plan = Plan(study, corpus, systems, judge, *_metrics(study, blank), base)
    _check_names(plan)
    return plan


def fitted(plan: Plan, folder: Path) -> Plan:
    """The plan with each system's `pipeline.models` set to the models fitted for it."""
    if not (training := plan.study.training):
        return plan
    refitter = Refitter(training, plan.study.header.seed, plan.corpus.digests, folder)
    base = refitter.models(Refit(plan.base), "the base")
    systems = []
    for system in plan.systems:
        models = refitter.models(system.refit, f"'{system.name}'", base) if system.refit else base
        own = system.config.settings.models not in (None, plan.base.settings.models)
        keeps = own and not system.refit
        systems.append(
            system if keeps else evolve(system, config=with_models(system.config, models))
        )
    return evolve(plan, systems=systems)


def job_of(plan: Plan) -> tuple[StudyJob, dict[str, str]]:
    """The job, and the fingerprint of each system in it by name."""
    judge, entries, fingerprints = PipelineJob.of(plan.judge), {}, {}
    for system in plan.systems:
        if system.refit and not plan.study.training:
            continue
        choice, pipeline = system.baseline, PipelineJob.of(system.config)
        baseline = default_registry().build("baseline", choice.use, choice.options)
        metrics = tuple(name for name in system.metrics if name in plan.metrics)
        measured = {
            name: [decisive_options(plan.study.metrics[name].options), plan.captions[name]]
            for name in metrics
        }
        key = fingerprints[system.name] = digest(
            [pipeline.fingerprint, judge.fingerprint, measured, system.postprocess],
            [choice.use, decisive_options(choice.options), getattr(baseline, "fingerprint", "")],
        )[:16]
        entries[key] = Entry(
            pipeline, postprocessed(baseline) if system.postprocess else baseline, metrics
        )
    return StudyJob(entries, plan.metrics, judge, frozenset(plan.study.judge)), fingerprints
