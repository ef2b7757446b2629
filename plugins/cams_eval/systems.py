"""Turns the study's `[systems]` into what is run, refitted twins and sweeps included."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from attrs import evolve, frozen

from cams_core import Config, ConfigError, load_config
from cams_core.config import NLI_ROLES, Choice, default_registry, suggestion
from cams_eval.studyfile import Assembling, Study, Sweep, SystemTable, choice_of, options_of

ABLATIONS: dict[str, dict[str, Any]] = {
    "clustering": {"cluster.use": "none"},
    "verification": {"verify.use": "none"},
    "self-support": {"select.self_support": False},
    "merge-check": {"matcher.use": "cosine"},
}
_BACKBONES = ("embedder", "nli", *NLI_ROLES, "similarity", "llm")


@frozen
class Refit:
    config: Config
    trainers: tuple[str, ...] = ()
    """Empty for all of them."""
    topics: int | None = None


@frozen
class System:
    name: str
    config: Config
    baseline: Choice
    postprocess: bool
    metrics: tuple[str, ...]
    refit: Refit | None = None
    """`None` runs it with the base's learned models."""
    curve: str | None = None
    """For a point of a sweep, the system that it belongs to."""


def slug(name: str) -> str:
    return re.sub(r"[^\w.=+]+", "-", name.casefold()).strip("-.")[:100] or "unnamed"


def _dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        name = prefix + key
        flat |= _dotted(value, f"{name}.") if isinstance(value, dict) else {name: value}
    return flat


def _laid_over(config: Config, overrides: Any, **flags: Any) -> Config:
    return load_config(config.tables(secrets=True), overrides=overrides, **flags)


def base_config(base: Assembling, assignments: Sequence[str]) -> Config:
    flags = {"preset": base.preset or "local", "llm": base.llm, "base_url": base.base_url}
    config = load_config(base.config, overrides=_dotted(base.set), **cast(Any, flags))
    return _laid_over(config, assignments)


def _model(config: Config, section: str) -> str:
    if section not in config.sections and section not in NLI_ROLES:
        return ""
    choice = config.choice(section)
    return str(getattr(choice.options, "model", choice.use))


def _checkpoint(model: str) -> str:
    """One spelling for a hub name, a folder, and the hub's cached copy of a name."""
    folder = Path(model).expanduser()
    if not model or not folder.is_dir():
        return model.casefold()
    cached = [part for part in folder.resolve().parts if part.startswith("models--")]
    return "/".join(cached[-1].split("--")[1:]).casefold() if cached else str(folder.resolve())


def refuse_shared_judge(judge: Config, systems: Sequence[System]) -> None:
    m_eval = _model(judge, "nli")
    for system in systems:
        for section in _BACKBONES:
            if _checkpoint(_model(system.config, section)) == _checkpoint(m_eval):
                raise ConfigError(
                    f"The judge {m_eval} is also [{section}] of '{system.name}', which would grade "
                    "its own work. Name another model in [judge.nli]."
                )


def _baseline(study: Study, table: SystemTable, config: Config, **changes: Any) -> Choice:
    given = table.baseline if isinstance(table.baseline, dict) else {"use": table.baseline}
    choice = choice_of("baseline", given | changes, "baseline", study.folder, "cams")
    for section in default_registry().get("baseline", choice.use).uses:
        if section not in config.sections:
            raise ConfigError(f"The baseline '{choice.use}' needs [{section}]. Set it in [base].")
    return choice


def _sweep(study: Study, table: SystemTable, system: System) -> Iterator[System]:
    if not study.header.frontier:
        raise ConfigError("A sweep needs study.frontier, the two columns to plot.")
    sweep = options_of(Sweep, table.sweep, "sweep", study.folder)
    metrics = tuple(dict.fromkeys(column.rpartition(".")[0] for column in study.header.frontier))
    section, _, option = sweep.key.partition(".")
    for value in sweep.values:
        own = section == "baseline"
        config = _laid_over(system.config, _dotted(sweep.set) | ({} if own else {sweep.key: value}))
        yield evolve(
            system,
            name=f"{system.name} ({option}={value})",
            config=config,
            baseline=_baseline(study, table, config, **({option: value} if own else {})),
            metrics=metrics,
            curve=system.name,
        )


def _variants(
    study: Study, name: str, base: Config, assignments: Sequence[str]
) -> Iterator[System]:
    table, start = study.systems[name], study.base
    start = evolve(start, preset=table.preset or start.preset, config=table.config or start.config)
    changes = {key: value for part in table.ablate for key, value in ABLATIONS[part].items()}
    flags = {"llm": table.llm, "base_url": table.base_url}
    config = _laid_over(base_config(start, assignments), changes | _dotted(table.set), **flags)
    for metric in table.metrics or ():
        if metric not in study.metrics:
            raise ConfigError(f"Unknown metric '{metric}'. {suggestion(metric, study.metrics)}")
    if table.training_topics and not table.refit:
        raise ConfigError('`training_topics` needs `refit`, as in refit = ["selector"].')
    if table.postprocess and config.choice("verify").use == "none":
        raise ConfigError("`postprocess` needs a verifier, and this system has none.")
    if table.refit and not study.training:
        raise ConfigError("`refit` needs a [training] section.")
    system = System(
        name,
        config,
        _baseline(study, table, config),
        table.postprocess,
        tuple(table.metrics or study.metrics),
        Refit(config, table.refit, table.training_topics) if table.refit else None,
    )
    yield system
    swapped = any(_model(config, section) != _model(base, section) for section in _BACKBONES)
    if swapped and system.baseline.use == "cams" and not table.refit:
        yield evolve(system, name=f"{name}, refitted", refit=Refit(config))
    if table.sweep is not None:
        yield from _sweep(study, table, system)


def systems_of(study: Study, base: Config, assignments: Sequence[str]) -> list[System]:
    systems: dict[str, System] = {}
    for name in study.systems:
        try:
            for system in _variants(study, name, base, assignments):
                if (twin := systems.setdefault(slug(system.name), system)) is not system:
                    raise ConfigError(
                        f"'{twin.name}' and '{system.name}' are too alike. Rename one."
                    )
        except ConfigError as error:
            raise ConfigError(f"System '{name}': {error}") from error
    return list(systems.values())
