"""The component under test, and the ways in which a check can end."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from attrs import evolve

from cams_core.config.loading import Choice, Config
from cams_core.config.options import build_options
from cams_core.data.errors import ConfigError
from cams_core.data.handoffs import Topic
from cams_core.pipeline import Pipeline
from cams_core.registry.components import KIND_OF_SECTION
from cams_core.registry.discovery import Registry
from cams_core.runtime.run import Run

T = TypeVar("T")


class Broken(Exception):
    """The component broke its contract."""


class CannotRun(Exception):
    """The check applies, but cannot be made here."""


class NotApplicable(Exception):
    """The check is about something optional that the component does not offer."""


def require(condition: object, problem: str) -> None:
    if not condition:
        raise Broken(problem)


class Subject:
    """A component, put in its place in the user's configuration. `named`: the user asked for it."""

    def __init__(
        self, kind: str, name: str, config: Config, registry: Registry, *, named: bool
    ) -> None:
        self.kind, self.name, self.registry = kind, name, registry
        self._config, self._named = config, named
        self._section = f"wrapper.{name}" if kind == "wrapper" else kind * (kind in KIND_OF_SECTION)
        """Where a configuration holds its options, if it can."""
        self._observed: dict[object, Any] = {}

    @cached_property
    def options(self) -> Any:
        offer = self.registry.get(self.kind, self.name)
        chosen = self._config.sections.get(self._section)
        if chosen and self.registry.get(self.kind, chosen.use) is offer:
            return chosen.options
        if not self._named and (offer.remote or self.kind == "llm"):
            cost = "may send text to another machine" if offer.remote else "may load a large model"
            naming = f"--llm {self.name}:MODEL" if self.kind == "llm" else ""
            raise CannotRun(
                f"It {cost}, so it runs only when named: "
                f"cams check {self.kind}:{self.name} {naming}".strip()
            )
        try:
            return build_options(offer.options, {}, self._section or self.kind)
        except ConfigError as error:
            if self._section:
                raise
            raise CannotRun("It needs options, such as a study gives to `cams eval`.") from error

    def build(self) -> Any:
        """A new instance, outside any pipeline."""
        if missing := self.registry.get(self.kind, self.name).missing():
            raise CannotRun(f"It {missing}.")
        return self.registry.build(self.kind, self.name, self.options)

    @cached_property
    def pipeline(self) -> Pipeline:
        """With no cache, so that every answer comes from the component."""
        sections = dict(self._config.sections)
        if self._section:
            sections[self._section] = Choice(self.kind, self.name, self.options)
        plain = evolve(self._config.settings, cache=False, wrappers=(), focus=None, words=200)
        return Pipeline(Config(plain, sections), registry=self.registry)

    @cached_property
    def component(self) -> Any:
        return self.start().component(self._section) if self._section else self.build()

    def start(self, topic: Topic | None = None, **settings: Any) -> Run:
        run = self.pipeline.start(topic or Topic("check", ()), **settings)
        run.stage = self.kind
        return run

    def once(self, observe: Callable[["Subject"], T]) -> T:
        """Lets several checks share one costly observation."""
        if observe not in self._observed:
            self._observed[observe] = observe(self)
        observed: T = self._observed[observe]
        return observed


Check = Callable[[Subject], None]
"""Returns if the component passes. Its name is shown, and its docstring states the contract."""
