"""Checks a whole study, before any model has run."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import frozen

from cams_core import (
    BackendUnavailableError,
    Config,
    ConfigError,
    InputError,
    Pipeline,
    Topic,
    load_config,
)
from cams_core.config import default_registry, suggestion
from cams_core.storage import digest, unstructure
from cams_eval.contracts import Column, Metric, NotRun
from cams_eval.judge import Judge
from cams_eval.studyfile import Study, built
from cams_eval.systems import System, base_config, refuse_shared_judge, systems_of
from cams_eval.text import sampled


@frozen
class Plan:
    study: Study
    base: Config
    judge: Config
    systems: Sequence[System]
    available: int
    """How many topics the dataset has."""
    digests: Mapping[str, str]
    """Of each chosen topic, by id, in the dataset's order."""
    metrics: Mapping[str, Metric]
    """Those that can run."""
    captions: Mapping[str, str]
    """For each metric its method, or why it is not run."""

    def topics(self) -> Iterator[Topic]:
        return (topic for topic in built(self.study.dataset).topics() if topic.id in self.digests)

    @property
    def columns(self) -> dict[str, Column]:
        return {f"{name}.{c.key}": c for name, m in self.metrics.items() for c in m.columns}

    @property
    def reference(self) -> str:
        return self.study.header.reference or self.systems[0].name


def _digests(study: Study) -> dict[str, str]:
    digests = {}
    for topic in built(study.dataset).topics():
        if topic.id in digests:
            raise InputError(f"Duplicate topic id '{topic.id}'. Give each topic its own.")
        digests[topic.id] = digest(unstructure(topic))
    if not digests:
        raise InputError("There is no topic in the dataset.")
    return digests


def _metrics(study: Study, judge: Judge) -> tuple[dict[str, Metric], dict[str, str]]:
    metrics, captions = {}, {}
    for name, choice in study.metrics.items():
        try:
            if missing := default_registry().get("metric", choice.use).missing():
                raise NotRun(f"It {missing}.")
            metric = built(choice)
            captions[name], metrics[name] = metric.method(judge), metric
        except (NotRun, BackendUnavailableError) as error:
            captions[name] = str(error)
    return metrics, captions


def plan_of(study: Study, assignments: Sequence[str] = ()) -> Plan:
    """`assignments` are laid over the base, as typed after `--set`."""
    base, header = base_config(study.base, assignments), study.header
    systems = systems_of(study, base, assignments)
    caching = {key: getattr(base.settings, key) for key in ("cache", "cache_megabytes")}
    try:
        judge = load_config({**study.judge, "pipeline": caching})
    except ConfigError as error:
        raise ConfigError(f"In [judge]: {error}") from error
    if "nli" in study.judge:
        refuse_shared_judge(judge, systems)
    every = _digests(study)
    sample = sampled(every, header.sample, header.seed)
    digests = {key: value for key, value in every.items() if key in sample}
    blank = Judge(Pipeline(judge).start(Topic("", ())), frozenset(study.judge))
    plan = Plan(study, base, judge, systems, len(every), digests, *_metrics(study, blank))
    if plan.reference not in (names := [system.name for system in systems]):
        raise ConfigError(f"study.reference is no system. {suggestion(plan.reference, names)}")
    not_run = plan.captions.keys() - plan.metrics.keys()
    for column in (*(header.tests or ()), *(header.frontier or ())):
        if column not in plan.columns and column.rpartition(".")[0] not in not_run:
            raise ConfigError(f"Unknown column '{column}'. {suggestion(column, plan.columns)}")
    return plan
