"""Finds plugins through entry points. A broken one stops only the runs that name it."""

import logging
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

import attrs
import pluggy
from attrs import frozen

from cams_core.data.errors import ConfigError, suggestion
from cams_core.registry.components import HOOK_OF_KIND, Component
from cams_core.registry.hookspecs import HOOK_VERSION

logger = logging.getLogger("cams")

_OWN_PACKAGE = "cams"


@frozen
class Listing:
    """One row of `cams plugins`. A plugin that did not load has the kind "plugin"."""

    kind: str
    name: str
    status: Literal["ok", "unavailable", "clash", "broken"]
    plugin: str
    summary: str = ""
    problem: str = ""


def _fault(component: object) -> str | None:
    if not isinstance(component, Component):
        return f"gave a {type(component).__name__} in place of a Component"
    if not isinstance(component.name, str) or not component.name or ":" in component.name:
        return f"offers {component.name!r}, but a name is text without a colon"
    if not attrs.has(component.options) or not isinstance(component.options, type):
        return f"offers '{component.name}', whose options are not an attrs class"
    if isinstance(component.needs, str) or not all(map(str.isidentifier, component.needs)):
        return f"offers '{component.name}', whose needs are not a tuple of top-level modules"
    return None


def _offers(plugin: object) -> list[tuple[str, Component]]:
    version = getattr(plugin, "CAMS_HOOK_VERSION", HOOK_VERSION)
    if version != HOOK_VERSION:
        raise ValueError(f"it targets hook version {version}, and this CAMS has {HOOK_VERSION}")
    # A manager of its own, so that one plugin's failure leaves no trace in another's hooks.
    manager = pluggy.PluginManager("cams")
    manager.register(plugin, "plugin")
    implemented = {hook.name for hook in manager.get_hookcallers(plugin) or ()}
    if unknown := min(implemented - set(HOOK_OF_KIND.values()), default=None):
        hint = suggestion(unknown, HOOK_OF_KIND.values()).removesuffix(".")
        hint = "Run hooks belong on a wrapper" if unknown.startswith("cams_run_") else hint
        raise ValueError(f"'{unknown}' is not a hook of a plugin module. {hint}")
    if not implemented:
        raise ValueError("it has no function marked with @cams_core.hookimpl")
    offers = [
        (kind, component)
        for kind, hook in HOOK_OF_KIND.items()
        if hook in implemented
        for offered in getattr(manager.hook, hook)()
        for component in offered
    ]
    for kind, component in offers:
        if fault := _fault(component):
            raise TypeError(f"{HOOK_OF_KIND[kind]} {fault}")
    for (kind, name), count in Counter((kind, offer.name) for kind, offer in offers).items():
        if count > 1:
            raise ValueError(f"it offers the {kind} '{name}' {count} times")
    return offers


def _entries() -> list[tuple[str, EntryPoint]]:
    """Each entry point with its package, the built-ins first."""
    name_of = cache(lambda package: package.name)  # each look-up parses the package's metadata
    found = [(name_of(e.dist) if e.dist else e.name, e) for e in entry_points(group="cams")]
    return sorted(found, key=lambda pair: (pair[0] != _OWN_PACKAGE, pair[1].name, pair[0]))


class Registry:
    """The components on offer. `Registry.installed()` is what the command line uses."""

    def __init__(self) -> None:
        self._offers: dict[tuple[str, str], dict[str, Component]] = {}
        self._broken: dict[str, str] = {}
        self._built_in: set[str] = set()
        self._warned: set[tuple[str, str]] = set()

    @classmethod
    def installed(cls, extra: Mapping[str, object] | None = None) -> "Registry":
        """Every installed plugin, and `extra` ones by name: modules or objects with offer hooks."""
        registry = cls._loaded(_entries())
        for name, plugin in (extra or {}).items():
            registry.add(name, plugin)
        return registry

    @classmethod
    def _loaded(cls, entries: Iterable[tuple[str, EntryPoint]]) -> "Registry":
        registry, taken = cls(), set()
        for package, entry in entries:
            name = f"{package}.{entry.name}" if entry.name in taken else entry.name
            taken.add(name)
            if package == _OWN_PACKAGE:
                registry._built_in.add(name)
            try:
                with redirect_stdout(sys.stderr):  # standard output is for results
                    registry.add(name, entry.load())
            except (Exception, SystemExit) as error:
                removal = "" if package == _OWN_PACKAGE else f", or run: pip uninstall {package}"
                registry._broken[name] = (
                    f"{type(error).__name__}: {error}. Upgrade or repair {package}{removal}"
                )
        return registry

    def add(self, name: str, plugin: object) -> None:
        for kind, component in _offers(plugin):
            self._offers.setdefault((kind, component.name), {})[name] = component

    def names(self, kind: str) -> list[str]:
        return sorted(name for offered, name in self._offers if offered == kind)

    def get(self, kind: str, name: str) -> Component:
        """The component called `name`, or `PLUGIN:NAME` where two plugins share the name.

        A built-in keeps its plain name, so that installing a plugin changes no run.
        """
        plugin, _, bare = name.rpartition(":")
        offers = self._offers.get((kind, bare), {})
        meant = [key for key in offers if plugin in ("", key)]
        if len(meant) > 1:
            meant = [key for key in meant if key in self._built_in]
            if len(meant) != 1:
                raise ConfigError(f"The {kind} '{name}' is {self._clash(kind, bare)}")
            if (kind, bare) not in self._warned:
                self._warned.add((kind, bare))
                logger.warning("The %s '%s' is %s", kind, name, self._clash(kind, bare))
        if not meant:
            broken = "".join(
                f" The plugin '{plugin}' may offer it, but did not load: {problem}"
                for plugin, problem in self._broken.items()
            )
            raise ConfigError(
                f"Unknown {kind} '{name}'. {suggestion(name, self.names(kind))}{broken}"
            )
        return offers[meant[0]]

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
                for plugin, component in offers.items():
                    row = Listing(kind, name, "ok", plugin, component.summary)
                    if len(offers) > 1 and plugin not in self._built_in:
                        row = attrs.evolve(row, status="clash", problem=self._clash(kind, name))
                    elif missing := component.missing():
                        row = attrs.evolve(row, status="unavailable", problem=missing)
                    rows.append(row)
        return rows + [
            Listing("plugin", name, "broken", name, problem=problem)
            for name, problem in self._broken.items()
        ]

    def _clash(self, kind: str, name: str) -> str:
        plugins = self._offers[kind, name]
        choices = " or ".join(f"'{plugin}:{name}'" for plugin in plugins)
        default = " The plain name means the built-in." if self._built_in & plugins.keys() else ""
        return f"offered more than once.{default} Name {choices}, or uninstall one."


@cache
def default_registry() -> Registry:
    return Registry.installed()


@cache
def report_registry() -> Registry:
    return registry_with("reports")


def registry_with(*built_ins: str) -> Registry:
    """Every added plugin, without the other built-ins: they double the time of a quick command."""
    return Registry._loaded(
        (package, entry)
        for package, entry in _entries()
        if package != _OWN_PACKAGE or entry.name in built_ins
    )
