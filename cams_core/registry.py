"""Finds plugins through entry points. A broken one stops only the runs that name it."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import Any, Literal

import attrs
import pluggy
from attrs import frozen

from cams_core.components import HOOK_OF_KIND, Component
from cams_core.errors import ConfigError, suggestion
from cams_core.hookspecs import HOOK_VERSION, OfferHooks


@frozen
class Listing:
    """One row of `cams plugins`. A plugin that did not load has the kind "plugin"."""

    kind: str
    name: str
    status: Literal["ok", "unavailable", "clash", "broken"]
    plugin: str
    summary: str = ""
    problem: str = ""


def _offers(plugin: object) -> list[tuple[str, Component]]:
    version = getattr(plugin, "CAMS_HOOK_VERSION", HOOK_VERSION)
    if version != HOOK_VERSION:
        raise ValueError(f"it targets hook version {version}, and this CAMS has {HOOK_VERSION}")
    # A manager of its own, so that one plugin's failure leaves no trace in another's hooks.
    manager = pluggy.PluginManager("cams")
    manager.add_hookspecs(OfferHooks)
    manager.register(plugin, "plugin")
    manager.check_pending()
    offers = [
        (kind, component)
        for kind, hook in HOOK_OF_KIND.items()
        for offered in getattr(manager.hook, hook)()
        for component in offered
    ]
    for kind, component in offers:
        if not isinstance(component, Component) or not attrs.has(component.options):
            raise TypeError(f"{HOOK_OF_KIND[kind]} must return Components with attrs options")
    return offers


class Registry:
    """The components on offer. `Registry.installed()` is what the command line uses."""

    def __init__(self) -> None:
        self._offers: dict[tuple[str, str], list[tuple[str, Component]]] = {}
        self._broken: dict[str, str] = {}

    @classmethod
    def installed(cls, extra: Mapping[str, object] | None = None) -> "Registry":
        """Every installed plugin, and `extra` ones by name: modules or objects with offer hooks."""
        registry = cls()
        for entry in sorted(entry_points(group="cams"), key=lambda entry: entry.name):
            try:
                registry.add(entry.name, entry.load())
            except (Exception, SystemExit) as error:
                package = entry.dist.name if entry.dist else entry.name
                registry._broken[entry.name] = (
                    f"{type(error).__name__}: {error}. "
                    f"Upgrade or repair it, or run: pip uninstall {package}"
                )
        for name, plugin in (extra or {}).items():
            registry.add(name, plugin)
        return registry

    def add(self, name: str, plugin: object) -> None:
        for kind, component in _offers(plugin):
            self._offers.setdefault((kind, component.name), []).append((name, component))

    def names(self, kind: str) -> list[str]:
        return sorted(name for offered, name in self._offers if offered == kind)

    def get(self, kind: str, name: str) -> Component:
        """The component called `name`, or `PLUGIN:NAME` where two plugins share the name."""
        plugin, _, bare = name.rpartition(":")
        offers = [offer for offer in self._offers.get((kind, bare), []) if plugin in ("", offer[0])]
        if len(offers) > 1:
            raise ConfigError(f"The {kind} '{name}' is {_clash(bare, offers)}")
        if not offers:
            broken = "".join(
                f" The plugin '{plugin}' may offer it, but did not load: {problem}"
                for plugin, problem in self._broken.items()
            )
            raise ConfigError(
                f"Unknown {kind} '{name}'. {suggestion(name, self.names(kind))}{broken}"
            )
        return offers[0][1]

    def build(self, kind: str, name: str, options: object | None = None) -> Any:
        """An instance of the component, with its default options unless others are given."""
        component = self.get(kind, name)
        if missing := component.missing():
            raise ConfigError(f"The {kind} '{name}' {missing}.")
        return component.factory(component.options() if options is None else options)

    def listing(self) -> list[Listing]:
        rows = []
        for kind in HOOK_OF_KIND:
            for name in self.names(kind):
                offers = self._offers[kind, name]
                for plugin, component in offers:
                    row = Listing(kind, name, "ok", plugin, component.summary)
                    if len(offers) > 1:
                        row = attrs.evolve(row, status="clash", problem=_clash(name, offers))
                    elif missing := component.missing():
                        row = attrs.evolve(row, status="unavailable", problem=missing)
                    rows.append(row)
        return rows + [
            Listing("plugin", name, "broken", name, problem=problem)
            for name, problem in self._broken.items()
        ]


def _clash(name: str, offers: Iterable[tuple[str, Component]]) -> str:
    choices = " or ".join(f"'{plugin}:{name}'" for plugin, _ in offers)
    return f"offered more than once. Name {choices}, or uninstall one."


@cache
def default_registry() -> Registry:
    return Registry.installed()
