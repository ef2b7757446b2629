"""Asks the configured judge, and holds its rulings to the passages and to the exact checks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from cams_core.data.errors import BackendError
from cams_core.language import exact
from cams_core.language.context import premise
from cams_core.language.exact import Mismatch
from cams_core.text.cases import Case, Ruling

if TYPE_CHECKING:
    from cams_core.data.records import Span, Verdict
    from cams_core.runtime.run import Run
    from cams_core.text.passages import Passage

NO_EVIDENCE = Ruling("unsupported", 0.0, reason="no source speaks of it")


def _held_to(case: Case, ruling: object) -> Ruling:
    """A ruling rests on passages that it was given, or it is no support."""
    if not isinstance(ruling, Ruling) or not 0 <= ruling.score <= 1:
        raise BackendError("The judge gave no ruling with a score from 0 to 1. Run `cams check`.")
    own = {passage: passage for passage in (*case.background, *case.passages)}
    used = tuple(own[passage] for passage in dict.fromkeys(ruling.used) if passage in own)
    if not used and ruling.verdict not in ("unsupported", "unchecked"):
        return evolve(NO_EVIDENCE, reason="the judge named no passage for its verdict")
    failing = tuple((a, b) for a, b in ruling.failing if 0 <= a < b <= len(case.statement))
    return evolve(ruling, used=used, failing=failing)


def _misquotations(statement: str, run: Run) -> Iterator[Mismatch]:
    for start, end in exact.quotations(statement):
        quotation = statement[start:end]
        if not any(exact.is_quoted_in(quotation, text) for text in run.passages.wordings):
            yield Mismatch(start, end, f'no source has the quoted words "{quotation.strip(" ,.")}"')


def _mismatches(statement: str, ruling: Ruling, run: Run) -> list[Mismatch]:
    read = premise(ruling.used)
    vocabulary = frozenset().union(*(run.passages.vocabulary(p.doc_id) for p in ruling.used))
    return [
        *exact.value_mismatches(statement, read, vocabulary),
        *exact.name_mismatches(statement, read, vocabulary),
        *_misquotations(statement, run),
    ]


def _merged(ranges: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        first, last = merged.pop() if merged and start <= merged[-1][1] else (start, end)
        merged.append((first, max(last, end)))
    return tuple(merged)


def _exactly(case: Case, ruling: Ruling, run: Run) -> Ruling:
    """A mismatch overrules support. Beside another verdict it says more closely what is wrong."""
    found = _mismatches(case.statement, ruling, run) if ruling.used else []
    if not found or ruling.verdict == "unchecked":
        return ruling
    verdict: Verdict = "partial" if ruling.verdict == "supported" else ruling.verdict
    wrong = [case.statement[mismatch.start : mismatch.end] for mismatch in found]
    return evolve(
        ruling,
        verdict="contradicted" if any(mismatch.contradicts for mismatch in found) else verdict,
        score=0.0,
        facts=tuple(
            evolve(fact, supported=False) if any(text in fact.text for text in wrong) else fact
            for fact in ruling.facts
        ),
        failing=_merged([*ruling.failing, *((own.start, own.end) for own in found)]),
        reason="; ".join(dict.fromkeys(filter(None, [*(m.reason for m in found), ruling.reason]))),
    )


def judged(cases: Sequence[Case], run: Run, check_exactly: bool) -> list[Ruling]:
    asked = [case for case in dict.fromkeys(cases) if case.passages and case.statement.strip()]
    new = [case for case in asked if case not in run.rulings]
    answers = list(run.component("judge").judge(new, run)) if new else []
    if len(answers) != len(new):
        raise BackendError("The judge did not give one ruling a case. Run `cams check` on it.")
    run.rulings.update(zip(new, map(_held_to, new, answers), strict=True))
    rulings = {case: run.rulings[case] for case in asked}
    if check_exactly:
        rulings = {case: _exactly(case, ruling, run) for case, ruling in rulings.items()}
    return [rulings.get(case, NO_EVIDENCE) for case in cases]


def uncited(read: Iterable[Passage], citations: Sequence[Span]) -> Iterator[tuple[str, int, int]]:
    """The ranges of the passages and their context that hold words outside every citation."""
    shown = {own for passage in read for own in passage.read_with}
    for passage in sorted(shown, key=lambda own: (own.doc_id, own.start)):
        cited = sorted((s.char_start, s.char_end) for s in citations if s.doc_id == passage.doc_id)
        start = passage.start
        for first, last in [*cited, (passage.end, passage.end)]:
            end = min(first, passage.end)
            gap = passage.text[start - passage.start : max(end - passage.start, 0)]
            if any(map(str.isalnum, gap)):
                yield passage.doc_id, start, end
            start = max(start, last)
