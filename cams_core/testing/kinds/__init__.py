"""The checks of each kind of component."""

from cams_core.protocols import Language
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

_MEMBERS = {
    "extract": ("extract",),
    "cluster": ("cluster",),
    "select": ("select",),
    "rewrite": ("rewrite", "regenerate"),
    "verify": ("verify", "assess"),
    "attribute": ("attribute",),
    "language": tuple(name for name in ("code", *vars(Language)) if name[0] != "_"),
    "llm": ("model", "complete"),
    "embedder": ("model", "embed"),
    "nli": ("model", "three_way", "judge"),
    "judge": ("judge",),
    "answerer": ("answer",),
    "similarity": ("model", "score"),
    "matcher": ("match",),
    "conflicts": ("find",),
    "selector": ("score",),
    "neighbors": ("search",),
    "executor": ("map",),
    "trainer": ("order", "fitted_name", "examples", "fit"),
    "reader": ("suffixes", "read"),
    "report": ("render",),
    "dataset": ("topics",),
    "metric": ("columns", "measure"),
}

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


def loads(subject: Subject) -> None:
    """A plugin can be imported, and its offers are well formed."""
    rows = subject.registry.listing()
    raise Broken(next(r.problem for r in rows if (r.kind, r.name) == ("plugin", subject.name)))


def starts(subject: Subject) -> None:
    """The factory makes an object with every member of its kind's protocol."""
    # Built alone first, since a pipeline reports a factory's crash as bad configuration.
    require(subject.build() is not None, "The factory returned None")
    members = _MEMBERS.get(subject.kind, ())
    missing = [name for name in members if not hasattr(subject.component, name)]
    require(not missing, f"It has no {', '.join(missing)}")


def checks_of(kind: str) -> list[Check]:
    return [starts, *_CHECKS.get(kind, ())]
