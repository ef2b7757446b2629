"""Assembles a configuration from a preset, a TOML file and overrides. It loads no model."""

import tomllib
from collections.abc import Iterable, Mapping
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import field, frozen, validators

from cams_core.config.options import Typed, build_options, options_table
from cams_core.data.errors import ConfigError, suggestion
from cams_core.registry.components import KIND_OF_SECTION, NLI_ROLES
from cams_core.registry.discovery import Registry, default_registry
from cams_core.storage.files import read_text

Tables = Mapping[str, Mapping[str, Any]]
_PRESETS = files("cams_core.config") / "presets"


@frozen
class Settings:
    """The `[pipeline]` section: what belongs to no single component."""

    words: int = field(default=200, validator=validators.ge(1))
    """The word budget of a summary."""
    focus: str | None = None
    """A question that steers selection. Without it, a topic's own `question` does."""
    rho: float = field(default=0.85, validator=[validators.gt(0), validators.le(1)])
    """The least similarity at which an inexact quote is accepted."""
    wrappers: tuple[str, ...] = ()
    """Wrappers around the stages, outermost first."""
    models: str | None = None
    """A folder written by `cams train --out`."""
    shipped_models: bool = True
    """Off, components use their untrained forms unless the user has trained a model."""
    cache: bool = field(default=True, metadata={"operational": True})
    """Whether readings, scores and LLM replies are kept on disk."""
    cache_megabytes: int = field(
        default=1024, validator=validators.ge(1), metadata={"operational": True}
    )
    """The size of the cache. The oldest entries go first."""


@frozen
class Choice:
    """The component that a section names, with its options."""

    kind: str
    use: str
    options: Any


@frozen
class Config:
    """A resolved configuration: every name exists and every option has its type."""

    settings: Settings
    sections: Mapping[str, Choice]
    """By section name. A wrapper's is `wrapper.NAME`."""

    def choice(self, section: str) -> Choice:
        if section in NLI_ROLES and section not in self.sections:
            section = "nli"
        if section not in self.sections:
            remedy = "--llm BACKEND:MODEL" if section == "llm" else f"--set {section}.use=NAME"
            raise ConfigError(f"This run needs [{section}], which is not configured. Add {remedy}.")
        return self.sections[section]

    def tables(self, *, secrets: bool = False) -> dict[str, dict[str, Any]]:
        """Plain tables that resolve to this configuration again."""
        tables = {"pipeline": options_table(self.settings)}
        for section, choice in self.sections.items():
            options = options_table(choice.options, secrets=secrets)
            if choice.kind == "wrapper":
                tables.setdefault("wrapper", {})[choice.use] = options
            else:
                tables[section] = {"use": choice.use, **options}
        return tables

    def to_toml(self) -> str:
        import tomli_w

        return tomli_w.dumps(self.tables())


def preset_names() -> list[str]:
    names = (item.name for item in _PRESETS.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(Path(path)).replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ConfigError(f"{path} is not valid TOML: {error}.") from error


def _preset(name: str) -> Tables:
    if name not in preset_names():
        raise ConfigError(f"Unknown preset '{name}'. {suggestion(name, preset_names())}")
    return tomllib.loads((_PRESETS / f"{name}.toml").read_text(encoding="utf-8"))


def _llm_tables(llm: str) -> Tables:
    backend, colon, model = llm.partition(":")
    if not backend or (colon and not model):
        raise ConfigError(f"--llm takes BACKEND:MODEL, such as openai:gpt-4.1, not '{llm}'.")
    stages = {stage: {"use": "llm"} for stage in ("extract", "rewrite")}
    return {"llm": {"use": backend, **({"model": model} if model else {})}, **stages}


def _override_tables(overrides: Mapping[str, Any] | Iterable[str]) -> Tables:
    if not isinstance(overrides, Mapping):
        typed = {}
        for assignment in overrides:
            key, equals, value = assignment.partition("=")
            if not equals:
                raise ConfigError(f"--set takes SECTION.KEY=VALUE, not '{assignment}'.")
            typed[key.strip()] = Typed(value.strip())
        overrides = typed
    tables: dict[str, Any] = {}
    for key, value in overrides.items():
        *path, last = key.split(".")
        if not path:
            raise ConfigError(f"'{key}' needs its section, as in pipeline.words.")
        table = tables
        for name in path:
            table = table.setdefault(name, {})
            if not isinstance(table, dict):
                raise ConfigError(f"'{key}' sets a key inside '{name}', which is not a table.")
        table[last] = value
    return tables


def _lay_over(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> dict[str, Any]:
    """Options belong to a component, so naming another one forgets the earlier options."""
    merged = {} if "use" in upper and upper["use"] != lower.get("use", upper["use"]) else {**lower}
    for key, value in upper.items():
        nested = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = _lay_over(merged[key], value) if nested else value
    return merged


def _names_an_nli_model(layer: Tables) -> bool:
    """Such a model is the judge's too, unless `[nli_verify]` names another."""
    table = layer.get("nli")
    return isinstance(table, Mapping) and not {"use", "model"}.isdisjoint(table)


def _upgraded(kind: str, use: str, options: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """What a section that release 0.1 wrote stands for."""
    if (kind, options.get("premise")) == ("verify", "claims"):
        return use, options | {"premise": "passages"}
    if (kind, use) == ("matcher", "llm"):
        return options.get("base", "learned"), options.get("base_options", {})
    return use, {} if (kind, use) == ("conflicts", "llm") and "base" in options else options


def _choose(registry: Registry, kind: str, section: str, table: Mapping[str, Any]) -> Choice:
    if not isinstance(table.get("use"), str):
        hint = suggestion("", registry.names(kind))
        raise ConfigError(f"[{section}] must name its component with `use`. {hint}")
    options = {key: value for key, value in table.items() if key != "use"}
    use, options = _upgraded(kind, str(table["use"]).strip("\"'"), options)
    return Choice(kind, use, build_options(registry.get(kind, use).options, options, section))


def _resolve(tables: Mapping[str, Any], registry: Registry) -> Config:
    known = ["pipeline", "wrapper", *KIND_OF_SECTION]
    for section, table in tables.items():
        if section not in known:
            raise ConfigError(f"Unknown section '{section}'. {suggestion(section, known)}")
        if not isinstance(table, Mapping):
            raise ConfigError(f"'{section}' must be a table: write [{section}] above its keys.")
    settings = build_options(Settings, tables.get("pipeline", {}), "pipeline")
    sections = {}
    for section, kind in KIND_OF_SECTION.items():
        if section in tables:
            table = tables[section]
            inherited = _lay_over(tables["nli"], table) if section in NLI_ROLES else table
            sections[section] = _choose(registry, kind, section, inherited)
    wrapper_tables = tables.get("wrapper", {})
    for name in dict.fromkeys([*settings.wrappers, *wrapper_tables]):
        section, table = f"wrapper.{name}", wrapper_tables.get(name, {})
        if not isinstance(table, Mapping):
            raise ConfigError(f"'{section}' must be a table. Name wrappers in pipeline.wrappers.")
        sections[section] = _choose(registry, "wrapper", section, {**table, "use": name})
    return Config(settings, sections)


def load_config(
    config: str | PathLike[str] | Tables | None = None,
    *,
    preset: str = "local",
    llm: str | None = None,
    base_url: str | None = None,
    overrides: Mapping[str, Any] | Iterable[str] = (),
    registry: Registry | None = None,
) -> Config:
    """Later overrides earlier: `local`, `preset`, `config`, `llm` and `base_url`, `overrides`.

    `config` is a TOML file or its tables. `overrides` maps "section.key" to a value, or lists
    "section.key=value" as typed after `--set`.
    """
    layers: list[Tables] = []
    if llm is not None:  # below the preset and the file, whose own choice for these jobs stands
        jobs = ("cluster", "conflicts", "select", "judge", "answerer")
        layers.append({job: {"use": "llm"} for job in jobs})
        layers.append({"verify": {"recite": "none"}})
    if preset != "local":
        layers.append(_preset(preset))
    if config is not None:
        layers.append(config if isinstance(config, Mapping) else read_toml(config))
    if llm is not None:
        layers.append(_llm_tables(llm))
    if base_url is not None:
        layers.append({"llm": {"base_url": base_url}})
    layers.append(_override_tables(overrides))
    tables: dict[str, Any] = dict(_preset("local"))
    if any(_names_an_nli_model(layer) for layer in layers):
        del tables["nli_verify"]
    for layer in layers:
        tables = _lay_over(tables, layer)
    if base_url is not None and "use" not in tables["llm"]:
        raise ConfigError("--base-url is an LLM's address. Name the LLM too: --llm openai:MODEL.")
    return _resolve(tables, registry or default_registry())
