"""The `llm` select stage. Beside the `llm` rewriter, one call both chooses and words."""

from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest
from math import ceil
from typing import Literal

from attrs import evolve, field, frozen, validators

from cams_core import Draft, EmptySummaryError, Evidence, Run, Selection
from cams_core.llm import (
    Forecast,
    Reply,
    Request,
    ask,
    ask_splitting,
    halves,
    parse_records,
    records_schema,
    summary_tokens,
)
from cams_core.text import word_count
from cams_llm_stages.disputes import disputes_among
from cams_llm_stages.listing import (
    TOKENS_PER_CLAIM,
    Item,
    briefing,
    claim_tokens,
    ids_of,
    items_of,
)
from cams_llm_stages.markers import named_in
from cams_llm_stages.rewrite import GROWTH_BY_MARKERS, instructions, writer_for_selector

_CHOICE = {"id": str}
_SHORTLIST_BUDGETS = 2
_TOKENS_PER_CHOICE = 10


@frozen(kw_only=True)
class SelectOptions:
    conflicts: Literal["surface-both", "defer"] = "surface-both"
    """State every side of a chosen conflict, or keep all conflicts out of the summary."""
    clusters_per_call: int = field(default=300, validator=validators.ge(2))
    """More clusters are first shortlisted in parts."""


def _within(items: Iterable[Item], words: int, evidence: Evidence) -> list[Item]:
    kept = []
    for item in items:
        length = word_count(evidence.cluster[item].text if isinstance(item, str) else item.text)
        if length <= words:
            words -= length
            kept.append(item)
    return kept


def _named(ids: Iterable[str], items: Sequence[Item]) -> list[Item]:
    """The items that these ids name. One side names its whole conflict."""
    disputes = [item for item in items if isinstance(item, Draft)]
    offered = set(ids_of(items))
    return items_of((key for key in ids if key in offered), disputes)


def _ids_in(reply: str) -> list[str]:
    return [record["id"] for record in parse_records(reply, _CHOICE).items]


def _selection(items: Sequence[Item], wording: str = "") -> Selection:
    ids = ids_of(items)
    salience = {key: round(1 - rank / len(ids), 4) for rank, key in enumerate(ids)}
    return Selection(tuple(ids), salience, wording)


def _ranking(items: Sequence[Item], reply: Reply, evidence: Evidence, run: Run) -> list[Item]:
    ids = _ids_in(reply.text) if reply.answered else []
    if unknown := sorted(set(ids) - set(ids_of(items))):
        run.warn(f"The LLM chose ids that it was not offered: {len(unknown)}.")
    if chosen := _named(ids, items):
        if reply.problem:
            run.mark_incomplete(f"The LLM did not finish its choice: {reply.problem}.")
        return chosen
    why = reply.problem or "it named no claim"
    run.mark_incomplete(f"The LLM made no choice, so the most reported claims are taken: {why}.")

    def sources(item: Item) -> int:
        claims = chain.from_iterable(map(evidence.members, ids_of([item])))
        return len({evidence.origin[claim.span.doc_id] for claim in claims})

    return sorted(items, key=sources, reverse=True)


@frozen
class LLMSelection:
    options: SelectOptions

    def _choosing(self, offered: int, run: Run) -> Request:
        system = instructions("select.txt", "select-ids.txt")
        limit = 64 + 2 * _TOKENS_PER_CHOICE * min(offered, run.settings.words)
        return Request(system, "", limit, records_schema("selected", _CHOICE))

    def _writing(self, run: Run) -> Request | None:
        writer = writer_for_selector(run)
        return writer.template(run, "select.txt", "sentences.txt") if writer else None

    def forecast(self, run: Run) -> Forecast:
        tokens, summary, total = claim_tokens(run), summary_tokens(run), Forecast()
        choosing = self._choosing(self.options.clusters_per_call, run)
        ids = _TOKENS_PER_CHOICE * summary / TOKENS_PER_CLAIM
        if (parts := ceil(tokens / TOKENS_PER_CLAIM / self.options.clusters_per_call)) > 1:
            total = Forecast.of_guessed(choosing, tokens / parts, _SHORTLIST_BUDGETS * ids, parts)
            tokens = parts * _SHORTLIST_BUDGETS * summary
        if writing := self._writing(run):
            return total + Forecast.of_guessed(writing, tokens, GROWTH_BY_MARKERS * summary)
        return total + Forecast.of_guessed(choosing, tokens, ids)

    def _written(self, items: Sequence[Item], evidence: Evidence, run: Run) -> Selection | None:
        if len(items) > self.options.clusters_per_call or not (template := self._writing(run)):
            return None
        request = evolve(template, prompt=briefing(items, run.settings.words, evidence, run))
        (reply,) = ask([request], run, lambda text: bool(_named(named_in(text), items)))
        if reply.problem:
            run.warn(f"The LLM is asked to choose and to write in turn, since {reply.problem}.")
            return None
        return _selection(_named(named_in(reply.text), items), reply.text)

    def _rankings(self, items: Sequence[Item], evidence: Evidence, run: Run) -> list[list[Item]]:
        """The best of each part of the items. A part gives more than the summary has room for."""
        size = ceil(len(items) / ceil(len(items) / self.options.clusters_per_call))

        def words(part: Sequence[Item]) -> int:
            return run.settings.words * (1 if len(part) == len(items) else _SHORTLIST_BUDGETS)

        answered = ask_splitting(
            [items[start : start + size] for start in range(0, len(items), size)],
            lambda part: evolve(
                self._choosing(len(ids_of(part)), run),
                prompt=briefing(part, words(part), evidence, run),
            ),
            halves,
            run,
            lambda part, text: bool(_named(_ids_in(text), part)),
        )
        return [
            _within(_ranking(part, reply, evidence, run), words(part), evidence)
            for part, reply in answered
        ]

    def _offered(self, evidence: Evidence, run: Run) -> list[Item]:
        ids = list(evidence.cluster)
        if self.options.conflicts != "defer":
            return items_of(ids, disputes_among(ids, evidence, run))
        disputed = {key for conflict in evidence.conflicts for key in conflict.cluster_ids}
        if disputed.issuperset(ids):
            raise EmptySummaryError(
                "No summary: every claim is disputed, and select.conflicts is 'defer'."
            )
        return [key for key in ids if key not in disputed]

    def select(self, evidence: Evidence, run: Run) -> Selection:
        if not evidence.clusters:
            return Selection(())
        items = self._offered(evidence, run)
        while not (written := self._written(items, evidence, run)):
            rankings = self._rankings(items, evidence, run)
            best = [item for rank in zip_longest(*rankings) for item in rank if item]
            if len(rankings) > 1 and 0 < len(best) < len(items):
                items = sorted(best, key=items.index)
            elif fitting := _within(best, run.settings.words, evidence):
                return _selection(fitting)
            else:
                lack = f"nothing fits in {run.settings.words} words"
                raise EmptySummaryError(f"No summary: {lack}. Raise --words.")
        return written
