"""What each statement of a draft may mean after those before it, and where to look for that."""

from collections.abc import Sequence

from cams_core import Case, Run
from cams_core.language import (
    asserts,
    plain,
    points_to_earlier,
    readings,
)

_AS_NEAR = 0.8


def _sources_of(text: str, run: Run) -> set[str]:
    nearness = run.passages.nearness(text)
    near = nearness >= min(_AS_NEAR * nearness.max(), nearness.max())
    return {passage.doc_id for passage, own in zip(run.passages.all, near, strict=True) if own}


def _case(reading: str, subject: str, run: Run) -> Case:
    whole = run.judge_reads_much and run.passages.few
    passages = run.passages.all if whole else run.passages.search(reading)
    if subject and passages and points_to_earlier(reading):
        # "That audit" is of the sources that tell of the audit, not of any that has one.
        own = _sources_of(subject, run)
        passages = [passage for passage in passages if passage.doc_id in own]
    return Case(reading, tuple(passages))


def meanings_of(statements: Sequence[str], run: Run) -> list[list[Case]]:
    """A case for each reading of each statement, the likeliest first; none for no assertion."""
    read: list[tuple[list[str], str]] = []
    before, subject = ["", ""], ""
    for text in statements:
        own = readings(text, *before) if asserts(text) else []
        read.append((own, subject))
        if own:
            before = [plain(text), own[0]]
            subject = subject if points_to_earlier(own[0]) else own[0]
    run.embed([reading for own, _ in read for reading in own])
    return [[_case(reading, subject, run) for reading in own] for own, subject in read]
