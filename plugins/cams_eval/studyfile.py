"""Reads a study file, strictly. `docs/research/evaluation.md` describes its keys."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

import attrs
from attrs import field, frozen, validators

from cams_core import ConfigError
from cams_core.config import Choice, build_options, default_registry, read_toml, suggestion
from cams_eval.contracts import PATH

T = TypeVar("T")
Table = dict[str, Any]

_POSITIVE = validators.optional(validators.ge(1))


@frozen
class Header:
    """`[study]`."""

    title: str = "Study"
    version: int = field(default=1, validator=validators.le(1))
    sample: int | None = field(default=None, validator=_POSITIVE)
    """How many topics to draw. A larger sample holds every smaller one."""
    seed: int = field(default=0, validator=validators.ge(0))
    resamples: int = field(default=1000, validator=[validators.ge(100), validators.le(100_000)])
    reference: str | None = None
    """The system that the others are compared with. Default: the first."""
    tests: tuple[str, ...] | None = None
    """The columns, as METRIC.COLUMN, on which they are compared."""
    margin: float = field(default=0, validator=validators.ge(0))
    """The least difference, in points of 100, that earns a dagger."""
    frontier: tuple[str, str] | None = None
    """The coverage column and the faithfulness column to plot."""


@frozen
class Assembling:
    """`[base]`: what the command line takes to assemble a pipeline."""

    preset: str | None = None
    config: str | None = field(default=None, metadata=PATH)
    llm: str | None = None
    base_url: str | None = None
    set: Table = field(factory=dict)


@frozen
class Sweep:
    key: str
    """SECTION.KEY, or baseline.OPTION."""
    values: list[Any] = field(validator=validators.min_len(1))
    set: Table = field(factory=dict)
    """Keys that hold only during the sweep."""


@frozen
class SystemTable(Assembling):
    """`[systems.NAME]`."""

    baseline: Any = "cams"
    """A name, or a table with `use` and its options."""
    ablate: tuple[Literal["clustering", "verification", "self-support", "merge-check"], ...] = ()
    postprocess: bool = False
    """Pass its sentences through the configured verifier, with its repairs."""
    refit: tuple[str, ...] = ()
    """Trainers to run again for this system. Its other models are the base's."""
    training_topics: int | None = field(default=None, validator=_POSITIVE)
    """How many topics those trainers may see."""
    metrics: tuple[str, ...] | None = None
    sweep: Any = None


@frozen
class Training:
    """`[training]`."""

    files: tuple[str, ...] = field(metadata=PATH, validator=validators.min_len(1))
    folds: int = field(default=3, validator=validators.ge(0))
    trainers: tuple[str, ...] = ()
    """Default: all."""
    ids: dict[str, tuple[str, ...]] = field(factory=dict)
    """For a trainer, or for `default`, the patterns of the topic ids that it may see."""
    limits: dict[str, int] = field(factory=dict)
    """For a trainer, or for `default`, the most topics that it may see."""


@frozen
class Study:
    folder: Path
    header: Header
    dataset: Choice
    base: Assembling
    judge: Table
    metrics: Mapping[str, Choice]
    systems: Mapping[str, SystemTable]
    training: Training | None


def _located(text: str, folder: Path) -> str:
    expanded = os.path.expandvars(text)
    if unset := re.match(r"\$\{?(\w+)", expanded):
        raise ConfigError(f"The path {text} needs the environment variable {unset[1]}. Set it.")
    return str((folder / Path(expanded).expanduser()).resolve())


def _table(value: Any, where: str) -> Table:
    if not isinstance(value, dict):
        raise ConfigError(f"'{where}' must be a table: write [{where}] above its keys.")
    return value


def options_of(target: type[T], table: Any, where: str, folder: Path) -> T:
    """The table as `target`, with its paths made absolute."""
    options: Any = build_options(target, _table(table, where), where)
    for option in attrs.fields(type(options)):
        if option.metadata.get("path") and (value := getattr(options, option.name)):
            one = isinstance(value, str)
            paths = _located(value, folder) if one else tuple(_located(v, folder) for v in value)
            options = attrs.evolve(options, **{option.name: paths})
    return cast(T, options)


def built(choice: Choice) -> Any:
    return default_registry().build(choice.kind, choice.use, choice.options)


def choice_of(kind: str, table: Any, where: str, folder: Path, default: str) -> Choice:
    given = dict(_table(table, where))
    use = str(given.pop("use", default))
    component = default_registry().get(kind, use)
    return Choice(kind, use, options_of(component.options, given, where, folder))


def read_study(path: Path) -> Study:
    tables, folder = read_toml(path), path.parent
    known = ("study", "dataset", "base", "judge", "metrics", "training", "systems")
    for name in tables:
        if name not in known:
            raise ConfigError(f"{path} has the unknown section '{name}'. {suggestion(name, known)}")
    for name in ("dataset", "metrics", "systems"):
        if not tables.get(name):
            raise ConfigError(f"{path} needs a [{name}] section.")
    judge = _table(tables.get("judge", {}), "judge")
    if unknown := judge.keys() - {"nli", "llm"}:
        raise ConfigError(f"Unknown judge '{min(unknown)}'. Write [judge.nli] or [judge.llm].")
    training = tables.get("training")
    return Study(
        folder,
        options_of(Header, tables.get("study", {}), "study", folder),
        choice_of("dataset", tables["dataset"], "dataset", folder, "topics"),
        options_of(Assembling, tables.get("base", {}), "base", folder),
        judge,
        {
            name: choice_of("metric", table, f"metrics.{name}", folder, name)
            for name, table in _table(tables["metrics"], "metrics").items()
        },
        {
            name: options_of(SystemTable, table, f"systems.{name}", folder)
            for name, table in _table(tables["systems"], "systems").items()
        },
        None if training is None else options_of(Training, training, "training", folder),
    )
