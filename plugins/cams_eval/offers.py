"""Describes components without importing them, since every `cams` command loads this plugin."""

from importlib import import_module
from typing import Any

from cams_core import Component
from cams_core.config import NoOptions

PATH = {"path": True}
"""Metadata of an option that names a file. It is read relative to the study file."""


def offer(
    name: str, target: str, summary: str, options: type = NoOptions, **more: Any
) -> Component:
    """`target` is "module:name" in this package. A class is built, with its options if any."""

    def factory(given: Any) -> Any:
        module, _, attribute = target.partition(":")
        found = getattr(import_module(f"cams_eval.{module}"), attribute)
        if not isinstance(found, type):
            return found
        return found() if options is NoOptions else found(given)

    return Component(name, factory, summary, options, **more)
