"""The hooks that a plugin can implement, marked with `@cams_core.hookimpl`.

A plugin is a module in the `cams` entry-point group. Its offer hooks return `Component`s, which do
nothing until configuration names them; `cams_core.protocols` says what each kind must do.

Run hooks belong on a wrapper, not on the module. A wrapper calls `proceed` with the stage's input,
changed or not, and returns the stage's output, changed or not. The first wrapper named is the
outermost, and the core checks what it returns.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

import pluggy

if TYPE_CHECKING:
    from cams_core.data.handoffs import Clustering, Draft, Evidence, Extraction, Selection
    from cams_core.data.records import Claim, Document
    from cams_core.registry.components import Component
    from cams_core.runtime.run import Run

HOOK_VERSION = 1
"""A plugin module may state the version that it was written for as `CAMS_HOOK_VERSION`."""

hookspec = pluggy.HookspecMarker("cams")
hookimpl = pluggy.HookimplMarker("cams")


class OfferHooks(Protocol):
    @hookspec
    def cams_languages(self) -> Iterable[Component]:
        """Offer `Language`s for `[language]`."""

    @hookspec
    def cams_extractors(self) -> Iterable[Component]:
        """Offer `Extractor`s for `[extract]`."""

    @hookspec
    def cams_clusterers(self) -> Iterable[Component]:
        """Offer `Clusterer`s for `[cluster]`."""

    @hookspec
    def cams_select_stages(self) -> Iterable[Component]:
        """Offer `SelectStage`s for `[select]`."""

    @hookspec
    def cams_rewriters(self) -> Iterable[Component]:
        """Offer `Rewriter`s for `[rewrite]`."""

    @hookspec
    def cams_verifiers(self) -> Iterable[Component]:
        """Offer `Verifier`s for `[verify]`."""

    @hookspec
    def cams_attributors(self) -> Iterable[Component]:
        """Offer `Attributor`s for `[attribute]`."""

    @hookspec
    def cams_llms(self) -> Iterable[Component]:
        """Offer `cams_core.llm.LLM`s for `[llm]`."""

    @hookspec
    def cams_embedders(self) -> Iterable[Component]:
        """Offer `Embedder`s for `[embedder]`."""

    @hookspec
    def cams_nli_models(self) -> Iterable[Component]:
        """Offer `NLI` models for `[nli]`, `[nli_select]` and `[nli_verify]`."""

    @hookspec
    def cams_judges(self) -> Iterable[Component]:
        """Offer `Judge`s for `[judge]`."""

    @hookspec
    def cams_answerers(self) -> Iterable[Component]:
        """Offer `Answerer`s for `[answerer]`."""

    @hookspec
    def cams_pair_scorers(self) -> Iterable[Component]:
        """Offer `PairScorer`s for `[similarity]`."""

    @hookspec
    def cams_matchers(self) -> Iterable[Component]:
        """Offer `Matcher`s for `[matcher]`."""

    @hookspec
    def cams_conflict_finders(self) -> Iterable[Component]:
        """Offer `ConflictFinder`s for `[conflicts]`."""

    @hookspec
    def cams_selectors(self) -> Iterable[Component]:
        """Offer `Selector`s for `[selector]`."""

    @hookspec
    def cams_neighbor_searches(self) -> Iterable[Component]:
        """Offer `NeighborSearch`es for `[neighbors]`."""

    @hookspec
    def cams_executors(self) -> Iterable[Component]:
        """Offer `Executor`s for `[executor]`."""

    @hookspec
    def cams_wrappers(self) -> Iterable[Component]:
        """Offer objects that implement run hooks, for `pipeline.wrappers` and `[wrapper.NAME]`."""

    @hookspec
    def cams_trainers(self) -> Iterable[Component]:
        """Offer `Trainer`s for `cams train`."""

    @hookspec
    def cams_readers(self) -> Iterable[Component]:
        """Offer `cams_core.reading.Reader`s of file formats."""

    @hookspec
    def cams_reports(self) -> Iterable[Component]:
        """Offer `Report`s for `--format`."""

    @hookspec
    def cams_datasets(self) -> Iterable[Component]:
        """Offer dataset loaders for `cams eval`."""

    @hookspec
    def cams_metrics(self) -> Iterable[Component]:
        """Offer metrics for `cams eval`."""

    @hookspec
    def cams_baselines(self) -> Iterable[Component]:
        """Offer baseline systems for `cams eval`."""

    @hookspec
    def cams_commands(self) -> Iterable[Component]:
        """Offer commands of `cams`. The factory returns a `click.Command`."""


class RunHooks(Protocol):
    @hookspec(firstresult=True)
    def cams_run_extract(
        self,
        proceed: Callable[[Sequence[Document]], Iterable[Extraction]],
        documents: Sequence[Document],
        run: Run,
    ) -> Iterable[Extraction]:
        """Wrap extraction. Quotes are resolved against the original documents."""

    @hookspec(firstresult=True)
    def cams_run_cluster(
        self, proceed: Callable[[Sequence[Claim]], Clustering], claims: Sequence[Claim], run: Run
    ) -> Clustering:
        """Wrap clustering and conflict detection."""

    @hookspec(firstresult=True)
    def cams_run_select(
        self, proceed: Callable[[Evidence], Selection], evidence: Evidence, run: Run
    ) -> Selection:
        """Wrap selection."""

    @hookspec(firstresult=True)
    def cams_run_rewrite(
        self,
        proceed: Callable[[Evidence, Selection], Iterable[Draft]],
        evidence: Evidence,
        selection: Selection,
        run: Run,
    ) -> Iterable[Draft]:
        """Wrap rewriting. What it returns is still verified."""

    @hookspec(firstresult=True)
    def cams_run_verify(
        self,
        proceed: Callable[[Evidence, Sequence[Draft]], Iterable[Draft]],
        evidence: Evidence,
        drafts: Sequence[Draft],
        run: Run,
    ) -> Iterable[Draft]:
        """Wrap verification, with its repairs."""
