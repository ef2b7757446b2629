"""Asks the judge's model whether the two sides of a slot are at odds, and about one thing."""

from collections.abc import Mapping
from itertools import pairwise

from cams_conflicts.slots import Filler, Slot
from cams_core import Run, premise
from cams_core.language import (
    finite_verbs,
    reporting_terms,
    split_parts,
    term,
    terms,
)
from cams_core.protocols import Pair
from cams_core.text import token_ranges

_SURE = {"negation": 0.95, "direction": 0.95, "wording": 0.99}
"""Where no value or cause ties two claims to one question, a doubtful model is mostly wrong."""
_LIKELY = 0.75


def _gist(filler: Filler, shared: frozenset[str]) -> tuple[str, str]:
    """What a claim says before and after its value, without its speaker and its trailing details.

    Two sources seldom give the same details, and any extra one would defeat entailment.
    """
    text, start = filler.claim.text, filler.start
    if text.count(filler.text) == 1:
        text = next((p.statement for p in split_parts(text) if filler.text in p.statement), text)
        start = text.index(filler.text)
    end, reporting = start + len(filler.text), reporting_terms()
    tokens = [(a, b, term(text[a:b])) for a, b in token_ranges(text)]
    finite = finite_verbs(text)
    verbs = [a for a, _, stem in tokens if a in finite and stem not in reporting]
    told = (b for (a, _, stem), (b, _, _) in pairwise(tokens) if stem in reporting and a in finite)
    first = max((at for at in told if at <= min(start, max(verbs, default=0) - 1)), default=0)
    verb = next((at for at in verbs if at >= first), 0)
    kept = [end, next((b for a, b, stem in tokens if stem and a >= verb), 0)]
    kept += (b for _, b, stem in tokens if stem in shared)
    breaks = (a for a, b, stem in tokens if not stem and text[a:b] not in "-'’")
    last = next((at for at in breaks if at >= max(kept)), len(text))
    return text[first:start], f"{text[end:last].rstrip('. ')}."


def _headings(filler: Filler, run: Run) -> str:
    above = (frame for p in run.passages.touching(filler.claim.span)[:1] for frame in p.above)
    headings = [frame.line for frame in above if frame.kind == "heading"]
    return "".join(f"{line}: " for line in headings[-1:] if line not in filler.claim.text)


def _questions(slot: Slot, run: Run) -> tuple[Pair, Pair]:
    """Whether one side's passage denies the other's claim, and the question that settles it.

    That is the same with one value in both, or where nothing can be swapped, the other way round.
    The premise is the side that says more, with its context.
    """
    asked = []
    for ours, theirs in slot.sides:
        read = premise(run.passages.touching(ours.claim.span)) or ours.claim.span.quote
        stated = swapped = theirs.claim.text
        if slot.swaps:
            before, after = _gist(theirs, terms(read))
            # Under two headings, like sentences may be about two things.
            before = _headings(theirs, run) * bool(_headings(ours, run)) + before
            stated, swapped = before + theirs.text + after, before + ours.text + after
        if slot.times:
            own, other = slot.times.sides[ours is slot.b]
            swapped = swapped.replace(other.text, own.text)
        asked.append((len(terms(swapped) - terms(read)), (read, stated), (read, swapped)))
    (_, stated_first, swapped_first), (_, reverse, _) = sorted(asked, key=lambda own: own[0])
    return stated_first, swapped_first if slot.swaps else reverse


def confirmed(priors: Mapping[Slot, float], run: Run) -> dict[Slot, float]:
    """The probability that a slot holds a conflict, or with `times`, a change."""
    three_way = not priors or run.component("nli_verify").three_way
    if not three_way:
        run.warn(
            f"The judge's model '{run.component('nli_verify').model}' scores only support, so only "
            "conflicts of figures, dates, names and duties were looked for."
        )
    questions = {slot: _questions(slot, run) for slot in priors if three_way or slot.swaps}
    # A model finds no contradiction in two times, or in "shall" and "may", and overlooks an age.
    shown = {slot for slot in questions if slot.times or slot.is_duty or slot.is_one_persons_age}
    deniable = [slot for slot in questions if three_way and slot not in shown]
    stated = run.entail([questions[slot][0] for slot in deniable], "nli_verify")
    denied = {slot: judged.contradiction for slot, judged in zip(deniable, stated, strict=True)}
    left = [slot for slot in questions if denied.get(slot, 1) >= _SURE.get(slot.kind, _LIKELY)]
    settling = run.entail([questions[slot][1] for slot in left], "nli_verify")
    scores = {}
    for slot, judged in zip(left, settling, strict=True):
        if slot.is_one_persons_age:
            scores[slot] = _LIKELY * (1 - judged.contradiction)
        elif slot not in denied:
            scores[slot] = judged.entailment * priors[slot]
        elif slot.swaps:
            # A detail may defeat entailment. Then the wording must show that it is one thing,
            # which it cannot for names: any two sentences on a subject differ in one.
            same = max(judged.entailment, priors[slot] ** 2 * (slot.kind != "name"))
            scores[slot] = denied[slot] * same * (1 - judged.contradiction)
        elif judged.contradiction >= _SURE.get(slot.kind, _LIKELY):
            scores[slot] = denied[slot] * judged.contradiction
    return scores
