"""Pipelines that need no model, with any stage replaced by a test's own."""

from types import SimpleNamespace

from cams_core import (
    Cluster,
    Clustering,
    Component,
    Draft,
    Pipeline,
    Registry,
    Selection,
    hookimpl,
)
from cams_core.registry.components import HOOK_OF_KIND

DOCUMENTS = {
    "a.txt": "The bridge closed on Monday. Engineers found a crack in one pier.",
    "b.txt": "Traffic was sent through the tunnel. Repairs will take a month.",
}


def singletons(claims, run):
    return Clustering(tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in enumerate(claims, 1)))


def everything(evidence, run):
    return Selection(tuple(evidence.cluster))


def verbatim(evidence, selection, run):
    return [Draft(evidence.cluster[key].text, (key,)) for key in selection.cluster_ids]


def offering(kind, *components):
    """A plugin that offers components of one kind."""

    @hookimpl(specname=HOOK_OF_KIND[kind])
    def offer():
        return list(components)

    return SimpleNamespace(**{HOOK_OF_KIND[kind]: offer})


def pipeline(overrides=None, offers=None, **stages):
    """`stages` maps a stage to a function; `offers` maps a kind to an object named "test"."""
    stages = {"cluster": singletons, "select": everything, "rewrite": verbatim, **stages}
    built = {kind: SimpleNamespace(**{kind: function}) for kind, function in stages.items()}
    built |= offers or {}
    plugins = {
        f"test-{kind}": offering(kind, Component("test", lambda _, made=made: made))
        for kind, made in built.items()
    }
    chosen = {f"{kind}.use": "test" for kind in built if kind not in ("wrapper", "trainer")}
    return Pipeline.from_config(
        overrides={"extract.use": "sentences", "verify.use": "none", **chosen, **(overrides or {})},
        registry=Registry.installed(plugins),
    )
