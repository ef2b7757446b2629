"""How a plugin describes what it offers, and the kinds of things that it can offer."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from attrs import frozen

from cams_core.registry.hookspecs import KINDS, SECTION_KINDS


@frozen
class NoOptions:
    """The options of a component that has none."""


@frozen
class Component:
    """Something that configuration can pick by name."""

    name: str
    factory: Callable[[Any], Any]
    """Called with an instance of `options`."""
    summary: str = ""
    options: type = NoOptions
    """An attrs class. Fields with `metadata={"secret": True}` are never recorded or printed.

    Fields with `metadata={"operational": True}`, such as a time-out, cannot change a result, so
    changing them neither empties the cache nor stops a batch from resuming.
    """
    needs: tuple[str, ...] = ()
    """Top-level modules that must be installed."""
    extra: str | None = None
    """The extra of `cams` that installs them."""
    uses: tuple[str, ...] = ()
    """Sections that it always calls, such as "llm". They are built before any work starts."""
    remote: bool = False
    """Whether it sends text to another machine."""

    def missing(self) -> str | None:
        """What to install before it can run, if anything."""
        absent = [module for module in self.needs if find_spec(module) is None]
        if not absent:
            return None
        remedy = f'pip install ".[{self.extra}]" in the CAMS folder' if self.extra else "install it"
        return f"needs {', '.join(absent)}: {remedy}"


HOOK_OF_KIND = {kind: hook for kind, (hook, _) in KINDS.items()}
STAGES = ("extract", "cluster", "select", "rewrite", "verify")
NLI_ROLES = ("nli_select", "nli_verify")
"""M_sel and M_ver. Each is the `nli` section, with its own section laid over it."""

KIND_OF_SECTION = {kind: kind for kind in SECTION_KINDS} | dict.fromkeys(NLI_ROLES, "nli")
