"""Pairs components with the checks of their kind, and turns what happens into outcomes."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from attrs import field, frozen

from cams_core.config.loading import Config, load_config
from cams_core.data.errors import (
    BackendUnavailableError,
    CamsError,
    ConfigError,
    EmptySummaryError,
    suggestion,
)
from cams_core.registry.components import HOOK_OF_KIND
from cams_core.registry.discovery import Listing, Registry, default_registry

if TYPE_CHECKING:
    from cams_core.testing.subject import Check, Subject

Status = Literal["passed", "failed", "skipped", "inapplicable"]


@frozen
class Outcome:
    """How one check of one component ended. Only "passed" means that it ran and held."""

    kind: str
    name: str
    check: str
    status: Status
    detail: str = ""


@frozen
class Case:
    """One check of one component."""

    _subject: Subject = field(repr=False)
    _check: Check

    @property
    def id(self) -> str:
        return f"{self._subject.kind}:{self._subject.name}-{self._check.__name__}"

    def run(self) -> Outcome:
        unready = self._check.__name__ not in ("loads", "starts") and self._subject.once(_unready)
        status: Status
        status, detail = ("skipped", unready) if unready else self._attempt()
        return Outcome(self._subject.kind, self._subject.name, self._check.__name__, status, detail)

    def _attempt(self) -> tuple[Status, str]:
        from cams_core.testing.subject import Broken, CannotRun, NotApplicable

        contract = (self._check.__doc__ or "").partition("\n")[0]
        try:
            self._check(self._subject)
        except NotApplicable as reason:
            return "inapplicable", str(reason)
        except (CannotRun, BackendUnavailableError, ConfigError, EmptySummaryError) as reason:
            return "skipped", str(reason)
        except (Broken, CamsError) as error:
            return "failed", f"{str(error).rstrip('.')}. The contract: {contract}"
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{frame.filename}, line {frame.lineno}"
            return "failed", f"{type(error).__name__}: {error} ({where}). The contract: {contract}"
        return "passed", ""


def _unready(subject: Subject) -> str:
    from cams_core.testing.kinds import starts

    outcome = Case(subject, starts).run()
    return "It does not start." if outcome.status == "failed" else outcome.detail


def choosing(target: str | None, keys: Iterable[str]) -> dict[str, str]:
    """The `use` that a target implies, where `keys` set options of its section."""
    kind, _, name = (target or "").partition(":")
    wanted = name and kind != "wrapper" and any(key.startswith(f"{kind}.") for key in keys)
    return {f"{kind}.use": name} if wanted else {}


def _rows(target: str | None, plugin: str | None, registry: Registry) -> list[Listing]:
    kind, _, name = (target or "").partition(":")
    if kind and kind not in HOOK_OF_KIND:
        raise ConfigError(f"Unknown kind '{kind}'. {suggestion(kind, HOOK_OF_KIND)}")
    rows = registry.listing()
    plugins = {row.plugin for row in rows}
    if plugin and plugin not in plugins:
        raise ConfigError(f"Unknown plugin '{plugin}'. {suggestion(plugin, plugins)}")
    rows = [row for row in rows if kind in ("", row.kind) and plugin in (None, row.plugin)]
    if name:
        meant = registry.get(kind, name)
        rows = [row for row in rows if registry.get(kind, f"{row.plugin}:{row.name}") is meant]
    if not rows:
        raise ConfigError("No installed component matches. `cams plugins` lists them.")
    return rows


def conformance_cases(
    target: str | None = None,
    *,
    plugin: str | None = None,
    config: Config | None = None,
    registry: Registry | None = None,
) -> list[Case]:
    """The checks of `KIND`, `KIND:NAME` or everything. Nothing is built until one is run.

    A component that `config` names gets its options from there, and any other gets its defaults.
    """
    from cams_core.testing.kinds import checks_of, loads
    from cams_core.testing.subject import Subject

    registry = registry or default_registry()
    config = config or load_config(registry=registry)
    cases = []
    for row in _rows(target, plugin, registry):
        name = f"{row.plugin}:{row.name}" if row.status == "clash" else row.name
        subject = Subject(row.kind, name, config, registry, named=":" in (target or ""))
        checks = [loads] if row.status == "broken" else checks_of(row.kind)
        cases += [Case(subject, check) for check in checks]
    return cases


def conformance_tests(
    target: str | None = None,
    *,
    plugin: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    registry: Registry | None = None,
    strict: bool = False,
    **assembly: Any,
) -> Callable[[Case], None]:
    """A pytest function with one test for each check. Give it a name that starts with `test_`.

    With `strict`, a check that cannot run fails. Other keywords are those of `load_config`.
    """
    import pytest

    overrides = choosing(target, overrides or ()) | dict(overrides or {})
    config = load_config(overrides=overrides, registry=registry, **assembly)
    cases = conformance_cases(target, plugin=plugin, config=config, registry=registry)

    @pytest.mark.parametrize("case", cases, ids=[case.id for case in cases])
    def test_conformance(case: Case) -> None:
        outcome = case.run()
        if outcome.status == "failed" or (strict and outcome.status == "skipped"):
            pytest.fail(outcome.detail, pytrace=False)
        if outcome.status != "passed":
            pytest.skip(outcome.detail)

    return test_conformance
