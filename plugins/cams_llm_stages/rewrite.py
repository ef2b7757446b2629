"""Rewriting by the LLM, which sees the selected claims and nothing else of the sources."""

from collections.abc import Iterator, Sequence
from typing import Literal

from attrs import evolve, field, frozen, validators

from cams_core import Draft, Evidence, Run, Selection
from cams_core.language import share, terms
from cams_core.llm import (
    Forecast,
    Reply,
    Request,
    ask_about_each,
    ask_splitting,
    halves,
    one_line,
    read_prompt,
    summary_tokens,
)
from cams_llm_stages.disputes import disputes_among, framer, reworded
from cams_llm_stages.listing import Item, briefing, items_of, listed, wordings
from cams_llm_stages.markers import marked_sentences, named_in
from cams_llm_stages.ordering import chronological

_RESTATES = 0.7
_TOKENS_PER_WORD = 3
GROWTH_BY_MARKERS = 1.4
_GROWTH_BY_WORDINGS = 2


@frozen(kw_only=True)
class RewriteOptions:
    max_tokens: int | None = field(default=None, validator=validators.optional(validators.ge(1)))
    """The output limit of one call. Default: three tokens a word of the budget, at least 768."""
    order: Literal["auto", "salience"] = "auto"
    """With "auto", dated claims are listed in order of time if most claims have a date."""
    mend_markers: bool = True
    """A sentence with no valid marker cites the selected claims that it restates. Off, it goes."""
    wording: Literal["claims", "cluster"] = "claims"
    """Write from every claim of a cluster, with its sources, or from the cluster's text alone."""


def instructions(*names: str) -> str:
    return "\n\n".join(read_prompt("cams_llm_stages", name) for name in names)


def writer_for_selector(run: Run) -> "LLMRewriter | None":
    """The rewriter, if it would take the wording of a selector that writes as it chooses."""
    rewriter = run.component("rewrite")
    return rewriter if isinstance(rewriter, LLMRewriter) and rewriter.in_full else None


def _failure(draft: Draft, evidence: Evidence, in_full: bool) -> str:
    verification = draft.verification
    failed = [f'"{f.text}"' for f in verification.facts if not f.supported] if verification else []
    reason = verification.reason if verification else ""
    lines = [
        f"Sentence: {one_line(draft.text)}",
        f"Not supported: {one_line('; '.join(failed)) or 'the sentence as a whole'}",
        *([f"Why: {one_line(reason)}"] if reason else []),
    ]
    for key in draft.cluster_ids:
        lines += wordings(key, evidence) if in_full else [listed(key, evidence)]
    return "\n   ".join(lines)


def _with_disputes(
    written: Sequence[Draft], disputes: Sequence[Draft], evidence: Evidence
) -> list[Draft]:
    """Puts each conflict sentence where the LLM first touched on it, or else at the end."""
    disputed = {key for dispute in disputes for key in dispute.cluster_ids}
    plain = [draft for draft in written if disputed.isdisjoint(draft.cluster_ids)]
    told = disputed.union(*(draft.cluster_ids for draft in plain))
    drafts, untold = [], list(disputes)
    for draft in written:
        if draft in plain:
            drafts.append(draft)
        for dispute in [d for d in untold if set(d.cluster_ids) & set(draft.cluster_ids)]:
            untold.remove(dispute)
            alone = set(draft.cluster_ids) == set(dispute.cluster_ids)
            drafts.append(reworded(dispute, draft.text, evidence) if alone else dispute)
        # What the LLM joined to a disputed claim gets a sentence of its own.
        drafts += [
            Draft(evidence.cluster[k].text, (k,)) for k in draft.cluster_ids if k not in told
        ]
        told.update(draft.cluster_ids)
    return drafts + untold


class LLMRewriter:
    def __init__(self, options: RewriteOptions) -> None:
        self._options = options
        self.in_full = options.wording == "claims"

    def template(self, run: Run, *prompts: str) -> Request:
        limit = self._options.max_tokens or max(768, _TOKENS_PER_WORD * run.settings.words)
        return Request(instructions(*prompts), "", limit)

    def _writing(self, run: Run) -> Request:
        prompts = ("write.txt", "sentences.txt") if self.in_full else ("rewrite.txt",)
        return self.template(run, *prompts)

    def forecast(self, run: Run) -> Forecast:
        if self.in_full and run.assembly.config.choice("select").use == "llm":
            return Forecast()
        tokens = GROWTH_BY_MARKERS * summary_tokens(run)
        growth = _GROWTH_BY_WORDINGS if self.in_full else 1
        return Forecast.of_guessed(self._writing(run), growth * tokens, tokens)

    def rewrite(self, evidence: Evidence, selection: Selection, run: Run) -> list[Draft]:
        ids = list(selection.cluster_ids)
        if self._options.order == "auto" and run.assembly.config.choice("select").use != "llm":
            ids = chronological(ids, evidence)
        disputes = disputes_among(ids, evidence, run)
        named = [key for key in named_in(selection.wording) if key in evidence.cluster]
        # A wrapper may have changed the selection since it was worded.
        if named and set(items_of(named, disputes)) == set(items_of(ids, disputes)):
            replies = [Reply(selection.wording)]
        else:
            replies = self._ask(items_of(ids, disputes), ids, evidence, run)
        written = [draft for reply in replies for draft in self._cited(reply, ids, evidence, run)]
        return _with_disputes(written, disputes, evidence) if written else []

    def _ask(
        self, items: Sequence[Item], ids: Sequence[str], evidence: Evidence, run: Run
    ) -> list[Reply]:
        def request(part: Sequence[Item]) -> Request:
            words = max(run.settings.words * len(part) // len(items), 1)
            prompt = briefing(part, words, evidence, run, in_full=self.in_full)
            return evolve(self._writing(run), prompt=prompt)

        def usable(part: Sequence[Item], text: str) -> bool:
            sentences = marked_sentences(text)
            return any(d.cluster_ids or self._restated(d, ids, evidence) for d in sentences)

        answered = ask_splitting([items] if items else [], request, halves, run, usable)
        return [reply for _, reply in answered]

    def _restated(self, draft: Draft, ids: Sequence[str], evidence: Evidence) -> tuple[str, ...]:
        """The clusters that a sentence without a valid marker may be taken to cite."""
        said = terms(draft.text) if self._options.mend_markers else frozenset()
        return tuple(k for k in ids if share(terms(evidence.cluster[k].text), said) >= _RESTATES)

    def _cited(
        self, reply: Reply, ids: Sequence[str], evidence: Evidence, run: Run
    ) -> Iterator[Draft]:
        """The reply's sentences that name a selected cluster."""
        if reply.problem:
            run.mark_incomplete(f"The LLM did not write the whole summary: {reply.problem}.")
            run.drop(reply.problem)
        sentences = marked_sentences(reply.text) if reply.answered else []
        for draft in sentences:
            named = tuple(key for key in draft.cluster_ids if key in ids)
            run.counts["markers_unknown"] += len(draft.cluster_ids) - len(named)
            unfinished = reply.finish == "cut_off" and draft is sentences[-1]
            if not named and not unfinished:
                named = self._restated(draft, ids, evidence)
                run.counts["markers_mended"] += bool(named)
            if named:
                yield Draft(draft.text, named)
            else:
                reason = "the sentence has no marker of a selected cluster"
                run.drop(reason, draft.text, cluster_ids=draft.cluster_ids)

    def regenerate(
        self, evidence: Evidence, failed: Sequence[Draft], run: Run
    ) -> list[Draft | None]:
        """One call for all. A conflict sentence falls back to its claims' own words instead."""
        plain = [draft for draft in failed if not draft.sides]
        answers = ask_about_each(
            [_failure(draft, evidence, self.in_full) for draft in plain],
            self.template(run, "regenerate.txt"),
            {"sentence": str},
            run,
            lacking="Sentences that the LLM did not repair",
        )
        answer_to = dict(zip(plain, answers, strict=True))
        again: list[Draft | None] = []
        for draft in failed:
            if draft.sides:
                again += framer(run).regenerate(evidence, [draft], run)
            elif (answer := answer_to[draft]) and (parts := marked_sentences(answer["sentence"])):
                named = {key for part in parts for key in part.cluster_ids}
                ids = tuple(key for key in draft.cluster_ids if key in named) or draft.cluster_ids
                again.append(Draft(" ".join(part.text for part in parts), ids))
            else:
                again.append(None)
        return again
