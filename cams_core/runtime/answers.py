"""Finds the answers to a question: an answerer reads, sources vote, and the judge has a say."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod

from attrs import evolve

from cams_core.data.errors import BackendError
from cams_core.data.handoffs import Evidence
from cams_core.data.records import Claim, Cluster, Conflict
from cams_core.language import NAMES, clashes, find_values, terms
from cams_core.language.answers import agree, differ
from cams_core.language.context import premise
from cams_core.language.rules import answered
from cams_core.runtime.run import Run
from cams_core.runtime.standing import Standing
from cams_core.text.cases import Answer
from cams_core.text.passages import Passage

_MOST_ANSWERS = 4
_RUNNER_UP, _BELIEVED, _SURE = 0.3, 0.5, 0.85
_CONFIRMED = 0.9
_OUTVOTED = 2
_OPENING = 30

Group = list[Answer]
"""Answers that say the same, the surest first."""


def _read(question: str, passages: Sequence[Passage], run: Run) -> list[Answer]:
    run.backbones["answerer"] = run.assembly.model_of("answerer")
    answers = list(run.component("answerer").answer(question, passages, run)) if passages else []
    if not all(
        isinstance(a, Answer) and a.passage in passages and a.text.strip() and 0 <= a.score <= 1
        for a in answers
    ):
        raise BackendError("The answerer gave an answer that is not valid. Run `cams check` on it.")
    return sorted(answers, key=lambda answer: -answer.score)


def _groups(answers: Sequence[Answer]) -> list[Group]:
    groups: list[Group] = []
    for answer in answers:
        for group in groups:
            if group[0].text == answer.text or (
                not answer.written
                and any(agree(answer.text, other.text) for other in group)
                and not any(differ(answer.text, other.text) for other in group)
            ):
                group += [answer] * all(other.passage != answer.passage for other in group)
                break
        else:
            groups.append([answer])
    return groups


def _confirmed(question: str, answer: Answer, run: Run) -> bool:
    """A reader takes any name on the subject for an answer. The judge reads the whole question."""
    if answer.written or answer.disputed:
        return True
    pair = premise([answer.passage, *answer.context]), answered(question, answer.text)
    return run.entail([pair], "nli_verify")[0].entailment >= _CONFIRMED


def find_answers(
    question: str, passages: Sequence[Passage], sources: Evidence, run: Run
) -> list[Group]:
    """Those to be shown, the likeliest first. Each independent source adds to the belief."""

    def belief(group: Group) -> float:
        best = {sources.origin[a.passage.doc_id]: a.score for a in reversed(group)}
        return 1 - prod(1 - score for score in best.values())

    groups = sorted(_groups(_read(question, passages, run)), key=belief, reverse=True)
    found: list[Group] = []
    for group in groups[:_MOST_ANSWERS]:
        # A reader that is less sure of the other side must not hide it.
        least = _RUNNER_UP if found else _BELIEVED
        if belief(group) >= _SURE or (
            belief(group) >= least and _confirmed(question, group[0], run)
        ):
            found.append(group)
    if found and any(belief(group) >= _BELIEVED for group in groups[_MOST_ANSWERS:]):
        run.warn("The sources may give more answers. These are the likeliest.")
    return found


def _is_name(answer: Answer) -> bool:
    """As against a phrase that mentions one."""
    names = " ".join(value.text for value in find_values(answer.text) if value.kind in NAMES)
    return 2 * len(terms(names)) >= len(terms(answer.text))


def _are_rivals(question: str, ours: Group, theirs: Group, run: Run) -> bool:
    one, other = ours[0], theirs[0]
    sources = [{answer.passage.doc_id for answer in group} for group in (ours, theirs)]
    if sources[0] & sources[1]:
        return False  # a list, or two cases
    if one.disputed and other.disputed:
        return True
    if not differ(one.text, other.text):
        return False
    if not clashes(one.text, other.text):
        # Names: a source that has both shows them to be aliases, or members of one list.
        wanted = terms(one.text) | terms(other.text)
        both = any(wanted <= terms(premise([a.passage, *a.context])) for a in (*ours, *theirs))
        fewer, more = sorted(map(len, sources))
        if both or more >= _OUTVOTED * fewer or not (_is_name(one) and _is_name(other)):
            return False
    return all(_confirmed(question, answer, run) for answer in (one, other))


def _are_separate_works(sources: Evidence, run: Run) -> bool:
    """Two studies with two results do not disagree. A question has no claims but the passages."""
    opening = (p for key in run.documents for p in run.passages.of_document(key)[:_OPENING])
    claims = tuple(Claim("", p.line, run.span(p.doc_id, p.start, p.end)) for p in opening)
    return Standing(evolve(sources, claims=claims), run.passages).separate_works


def conflicts_of(
    question: str,
    held: Sequence[tuple[Group, Cluster, Claim]],
    sources: Evidence,
    run: Run,
) -> Iterator[Conflict]:
    """Links the clusters whose answers cannot both be true. A claim holds each group's first."""
    for (ours, one, said), (theirs, other, denied) in combinations(held, 2):
        a, b = ours[0], theirs[0]
        if a.written or b.written:
            rivals = a.disputed and b.disputed
        else:
            rivals = _are_rivals(question, ours, theirs, run)
            rivals = rivals and not _are_separate_works(sources, run)
        if rivals and one.id != other.id:
            differences = tuple(
                run.span(x.passage.doc_id, at, at + len(x.text))
                for x in (a, b)
                if not x.disputed
                if (at := x.passage.start + x.passage.text.find(x.text)) >= x.passage.start
            )
            yield Conflict(
                (one.id, other.id),
                min(a.score, b.score),
                claim_ids=(said.id, denied.id),
                differences=differences if len(differences) == 2 else (),
            )
