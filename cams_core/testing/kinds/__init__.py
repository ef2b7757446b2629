"""The checks of each kind of component."""

from inspect import get_annotations
from pkgutil import resolve_name

from cams_core.registry.hookspecs import KINDS
from cams_core.testing.kinds import (
    edges,
    executors,
    judges,
    languages,
    llms,
    models,
    neighbors,
    selectors,
    stages,
)
from cams_core.testing.subject import Broken, Check, Subject, require

_MEMBERS = {"dataset": ["topics"], "metric": ["columns", "measure"], "baseline": [], "command": []}
"""Of the kinds whose protocol is not the core's."""

_CHECKS: dict[str, list[Check]] = {
    **stages.CHECKS,
    **models.CHECKS,
    **edges.CHECKS,
    **judges.CHECKS,
    "language": languages.CHECKS,
    "llm": llms.CHECKS,
    "selector": selectors.CHECKS,
    "neighbors": neighbors.CHECKS,
    "executor": executors.CHECKS,
}


def _members(kind: str) -> list[str]:
    if kind in _MEMBERS:
        return _MEMBERS[kind]
    _, name = KINDS[kind]
    protocol = resolve_name(name if "." in name else f"cams_core.protocols.{name}")
    return [name for name in (*get_annotations(protocol), *vars(protocol)) if name[0] != "_"]


def loads(subject: Subject) -> None:
    """A plugin can be imported, and its offers are well formed."""
    rows = subject.registry.listing()
    raise Broken(next(r.problem for r in rows if (r.kind, r.name) == ("plugin", subject.name)))


def starts(subject: Subject) -> None:
    """The factory makes an object with every member of its kind's protocol."""
    # Built alone first, since a pipeline reports a factory's crash as bad configuration.
    require(subject.build() is not None, "The factory returned None")
    missing = [name for name in _members(subject.kind) if not hasattr(subject.component, name)]
    require(not missing, f"It has no {', '.join(missing)}")


def checks_of(kind: str) -> list[Check]:
    return [starts, *_CHECKS.get(kind, ())]
