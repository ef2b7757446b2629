"""One reading of all claims by the LLM, which says what is the same and what disagrees."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from attrs import Factory, define, evolve, field, frozen, validators

from cams_core import Claim, Disagreement, Run, Span
from cams_core.llm import (
    Forecast,
    Request,
    ask_splitting,
    has_records,
    one_line,
    parse_records,
    read_prompt,
    records_schema,
)
from cams_llm_stages.groups import groups_of
from cams_llm_stages.listing import TOKENS_PER_CLAIM, claim_tokens, described

_SAME = {"claims": list[str]}
_PAIR = dict.fromkeys(("one", "one_words", "other", "other_words", "relation"), str)
_LISTS = records_schema("same", _SAME)["properties"]
_LISTS |= records_schema("differences", _PAIR)["properties"]
_SCHEMA = records_schema("same", _SAME) | {"properties": _LISTS, "required": list(_LISTS)}
_SURE = 0.95
_FEWEST = 8
_OUTPUT_SHARE = 0.2


@frozen(kw_only=True)
class CompareOptions:
    claims_per_call: int = field(default=300, validator=validators.ge(_FEWEST))
    """More claims are compared in overlapping groups of like ones, which the embedder forms."""


@define
class Comparison:
    same: list[list[str]] = Factory(list)
    """Ids of claims that state one fact, the fullest first."""
    disagreements: list[Disagreement] = Factory(list)
    apart: list[tuple[str, str]] = Factory(list)
    """Claims that differ, also by being about another time or another thing."""
    answered: set[tuple[str, str, str]] = Factory(set)
    """A claim's words, and a source that already disputes them."""


def _request(claims: Sequence[Claim], run: Run) -> Request:
    lines = []
    for doc_id, own in groupby(claims, lambda claim: claim.span.doc_id):
        lines.append(f"Source: {described(run.documents[doc_id])}")
        lines += [f"[{claim.id}] {one_line(claim.text)}" for claim in own]
    system = read_prompt("cams_llm_stages", "compare.txt")
    return Request(system, "\n".join(lines), 512 + 20 * len(claims), _SCHEMA)


def forecast(options: CompareOptions, run: Run) -> Forecast:
    tokens, calls = claim_tokens(run), 1
    room = options.claims_per_call * TOKENS_PER_CLAIM
    while tokens > room * calls:
        calls *= 2
    each, like = min(tokens, room), evolve(_request([], run), max_tokens=room)
    return Forecast.of_guessed(like, each, _OUTPUT_SHARE * each, calls)


def _place(words: str, claim: Claim, run: Run) -> Span | None:
    start, end = claim.span.char_start, claim.span.char_end
    found = run.locator(claim.span.doc_id).locate(words, within=(start, end))
    return found if found and start <= found.char_start < found.char_end <= end else None


def _add_conflict(
    pair: Mapping[str, Any], one: Claim, other: Claim, found: Comparison, run: Run
) -> None:
    """A source that puts its side in several ways disagrees once."""
    disputes = {
        (one.id, pair["one_words"], other.span.doc_id),
        (other.id, pair["other_words"], one.span.doc_id),
    }
    if found.answered.isdisjoint(disputes):
        found.answered |= disputes
        ours, theirs = _place(pair["one_words"], one, run), _place(pair["other_words"], other, run)
        differences = (ours, theirs) if ours and theirs else ()
        found.disagreements.append(Disagreement((one.id, other.id), _SURE, differences=differences))


def _read(text: str, claims: Sequence[Claim], found: Comparison, run: Run) -> int:
    """Adds a reply's findings. Returns how many had to be skipped."""
    shown = {claim.id: claim for claim in claims}
    groups, pairs = parse_records(text, _SAME), parse_records(text, _PAIR)
    skipped = groups.malformed + pairs.malformed
    for group in groups.items:
        found.same.append([key for key in group["claims"] if key in shown])
        skipped += len(found.same[-1]) < len(group["claims"])
    for pair in pairs.items:
        one, other = shown.get(pair["one"]), shown.get(pair["other"])
        relation = pair["relation"].lower()
        if not one or not other or one is other:
            skipped += 1
        elif relation in ("conflict", "change", "separate"):
            found.apart.append((one.id, other.id))
            if relation == "conflict":
                _add_conflict(pair, one, other, found, run)
        else:
            skipped += relation != "compatible"
    return skipped


def compare(claims: Sequence[Claim], options: CompareOptions, run: Run) -> Comparison:
    found, skipped = Comparison(), 0
    for group, reply in ask_splitting(
        groups_of(claims, options.claims_per_call, run) if len(claims) > 1 else [],
        lambda group: _request(group, run),
        lambda group: groups_of(group, max(2 * len(group) // 3 + 1, _FEWEST), run),
        run,
        lambda _, text: has_records(text, _SAME) or has_records(text, _PAIR),
    ):
        if reply.problem:
            run.mark_incomplete(f"Merges and conflicts may be missing: {reply.problem}.")
        if reply.answered:
            skipped += _read(reply.text, group, found, run)
    if skipped:
        run.warn(f"Merges and conflicts that were malformed or named no real claim: {skipped}.")
    return found


@frozen
class LLMConflicts:
    options: CompareOptions

    def forecast(self, run: Run) -> Forecast:
        shared = run.assembly.config.choice("cluster").use == "llm"
        return Forecast() if shared else forecast(self.options, run)

    def find(self, claims: Sequence[Claim], run: Run) -> list[Disagreement]:
        return compare(claims, self.options, run).disagreements
