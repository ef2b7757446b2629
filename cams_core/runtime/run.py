"""What a component is handed for one topic: its backends, and the record of what happened."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cams_core.data.errors import BackendError
from cams_core.data.records import Document, Dropped, Span, Usage, Verification
from cams_core.provenance.copies import near_copies
from cams_core.provenance.locator import Locator
from cams_core.runtime.checks import checked_draft
from cams_core.runtime.judging import judged, uncited
from cams_core.runtime.retrieval import PassageIndex
from cams_core.runtime.scoring import Scoring
from cams_core.storage.fitted import Fitted, find_fitted
from cams_core.storage.serialize import checked

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from cams_core.config.assembly import Assembly
    from cams_core.config.loading import Settings
    from cams_core.data.handoffs import Disagreement, Draft, Evidence, Topic
    from cams_core.data.records import Claim
    from cams_core.protocols import Floats, Pair
    from cams_core.text.cases import Case, Ruling
    from cams_core.text.passages import Passage


class Run(Scoring):
    """One topic's passage through a pipeline. `Pipeline.start` makes it."""

    def __init__(self, assembly: Assembly, topic: Topic, settings: Settings) -> None:
        super().__init__(assembly)
        self.topic = topic
        self.settings = settings
        self.stage = "setup"
        """The stage at work, under which drops and usage are recorded."""
        self.warnings: list[str] = []
        self.incomplete: list[str] = []
        self.dropped: list[Dropped] = []
        self.usage: list[Usage] = []
        """One entry for each LLM call or group of calls. The result sums them by stage."""
        self.models: dict[str, str] = {}
        """Models for the result to name, besides the backbones."""
        self.rulings: dict[Case, Ruling] = {}
        """The judge is asked about no case twice."""
        self._locators: dict[str, Locator] = {}
        self._fitted: dict[str, Fitted | None] = {}

    def component(self, section: str) -> Any:
        """What a section of the configuration names, such as "selector" or "conflicts"."""
        return self.assembly.component(section)

    @cached_property
    def documents(self) -> dict[str, Document]:
        return {document.id: document for document in self.topic.documents}

    @cached_property
    def passages(self) -> PassageIndex:
        return PassageIndex(self.topic.documents, self.embed)

    @cached_property
    def copies(self) -> tuple[tuple[str, ...], ...]:
        """Groups of ids of documents that are near-copies or versions of one text."""
        return near_copies(self.topic.documents)

    def locator(self, doc_id: str) -> Locator:
        if doc_id not in self._locators:
            self._locators[doc_id] = Locator(self.documents[doc_id])
        return self._locators[doc_id]

    def span(self, doc_id: str, start: int, end: int) -> Span:
        """The span of a character range. Raises `ValueError` if it holds no text."""
        if doc_id not in self.documents:
            raise ValueError(f"there is no document '{doc_id}'")
        return self.locator(doc_id).span(int(start), int(end))

    def warn(self, message: str) -> None:
        """Tell the user, once."""
        if str(message) not in self.warnings:
            self.warnings.append(str(message))

    def mark_incomplete(self, reason: str) -> None:
        """Warn that a source went unread or a check unmade. A batch tries such a topic again."""
        self.warn(reason)
        if str(reason) not in self.incomplete:
            self.incomplete.append(str(reason))

    def drop(
        self,
        reason: str,
        text: str = "",
        *,
        doc_id: str | None = None,
        cluster_ids: Sequence[str] = (),
        verification: Verification | None = None,
    ) -> None:
        """Record something that is left out."""
        dropped = Dropped(self.stage, reason, text, doc_id, tuple(cluster_ids), verification)
        self.dropped.append(checked(dropped, Dropped))

    def judge(self, cases: Sequence[Case], *, exact: bool = True) -> list[Ruling]:
        """The judge's ruling on each case. With `exact`, figures and quotations must match too."""
        return judged(cases, self, exact)

    @property
    def judge_reads_much(self) -> bool:
        """Whether a call of the judge is slow and a case cheap, so that it pays to ask ahead."""
        return bool(getattr(self.component("judge"), "reads_much", False))

    def context(self, read: Iterable[Passage], citations: Sequence[Span]) -> tuple[Span, ...]:
        """All that the judge read with these passages, apart from the citations."""
        return tuple(self.span(*ends) for ends in uncited(read, citations))

    def match(self, pairs: Sequence[Pair]) -> list[float]:
        """For each pair, the probability that both texts state the same fact."""
        scores = [float(s) for s in self.component("matcher").match(pairs, self)] if pairs else []
        if len(scores) != len(pairs):
            raise BackendError("The matcher did not give one score a pair. Run `cams check` on it.")
        return scores

    def disagreements(self, claims: Sequence[Claim]) -> list[Disagreement]:
        """What the conflict finder finds. One that does not name two of the claims is dropped."""
        known, valid = {claim.id for claim in claims}, []
        for found in self.component("conflicts").find(claims, self):
            if len(known.intersection(found.claim_ids)) == 2:
                valid.append(found)
            else:
                self.drop("the disagreement does not name two claims", str(found.claim_ids))
        return valid

    def neighbors(self, vectors: Floats, k: int) -> tuple[NDArray[np.int64], Floats]:
        """Indexes and cosines of each row's nearest other rows. An index of -1 is a gap."""
        indexes, cosines = self.component("neighbors").search(vectors, k, self)
        return indexes, cosines

    def regenerate(self, evidence: Evidence, failed: Sequence[Draft]) -> list[Draft | None]:
        """The rewriter's new attempt at each failed draft, or `None` where it has no valid one."""
        again = list(self.component("rewrite").regenerate(evidence, failed, self)) if failed else []
        again += [None] * (len(failed) - len(again))
        return [
            None if draft is None else checked_draft(draft, evidence, self)
            for draft in again[: len(failed)]
        ]

    def fitted(
        self, name: str, shipped: Path | None = None, *, features: Iterable[str] = ()
    ) -> Fitted | None:
        """The learned model `name`, with a warning if it was fitted with other backbones.

        `None` if there is none, or only a shipped one while `pipeline.shipped_models` is off.
        One whose card names other `features` is set aside, with the command that refits it.
        """
        if name not in self._fitted:
            found = self._fitted[name] = find_fitted(
                name,
                folders=self.assembly.folders,
                shipped=shipped if self.settings.shipped_models else None,
                topic_id=self.topic.id,
                model_of=self.assembly.model_of,
            )
            if found and features and set(features) != found.features:
                self._fitted[name] = None
                self.warn(
                    f"Your model '{name}' was fitted with features that CAMS no longer has, so it "
                    f"was not used. Refit it: run `cams train TOPICS --only {name}`."
                )
            elif found:
                self.models[name] = found.origin
                if mismatches := found.mismatches(self.assembly.model_of):
                    self.warn(
                        f"The model '{name}' was fitted with {'; '.join(mismatches)}, so its "
                        "scores may be off. Refit it: run `cams train` with this configuration."
                    )
        return self._fitted[name]
