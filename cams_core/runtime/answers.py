"""Finds the answers to a question: an answerer reads, sources vote, and the judge has a say."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import log, prod

from attrs import evolve

from cams_core.data.errors import BackendError
from cams_core.data.handoffs import Evidence
from cams_core.data.records import Claim, Cluster, Conflict
from cams_core.language import FIGURES, NAMES, TIMES, clashes, find_values, terms
from cams_core.language.answers import agree, differ, recased
from cams_core.language.context import premise
from cams_core.language.rules import answered
from cams_core.runtime.run import Run
from cams_core.runtime.standing import Standing
from cams_core.text.cases import Answer
from cams_core.text.passages import Passage

_MOST_ANSWERS = 4
_RUNNER_UP = -1.0
"""The least log odds of a further answer, which the judge must then confirm."""
_JUDGE_WEIGHT, _MENTION_WEIGHT = 0.1, 0.5
_NEARLY_CERTAIN = 0.999
_CONFIRMED = 0.9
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


def _log_odds(probability: float) -> float:
    probability = min(max(probability, 1 - _NEARLY_CERTAIN), _NEARLY_CERTAIN)
    return log(probability / (1 - probability))


def _support(question: str, answer: Answer, run: Run) -> float:
    """A reader takes any name on the subject for an answer. The judge reads the whole question."""
    if answer.written or answer.disputed:
        return 1.0
    pair = premise([answer.passage, *answer.context]), answered(question, answer.text)
    return run.entail([pair], "nli_verify")[0].entailment


def _belief(group: Group, passages: Sequence[Passage], sources: Evidence) -> float:
    """In log odds. Each independent source adds to it, even one that only has the words."""
    best = {sources.origin[a.passage.doc_id]: a.score for a in reversed(group)}
    wanted = terms(group[0].text)
    holders = {sources.origin[p.doc_id] for p in passages if wanted and wanted <= terms(p.line)}
    read = _log_odds(1 - prod(1 - score for score in best.values()))
    return read + _MENTION_WEIGHT * log(len(holders) or 1)


def _sort(answer: Answer) -> str:
    """Whether it is a time, a figure, a name or a phrase. Answers to one question are alike."""
    values = find_values(answer.text)
    names = " ".join(value.text for value in values if value.kind in NAMES)
    if 2 * len(terms(names)) >= len(terms(answer.text)) > 0:
        return "name"
    kinds = {value.kind for value in values}
    return "time" if kinds & TIMES else "figure" if kinds & FIGURES else "phrase"


def _holds(question: str, answer: Answer, belief: float, second: bool, run: Run) -> bool:
    reach = _JUDGE_WEIGHT * _log_odds(1)
    if belief >= reach or belief < (_RUNNER_UP if second else -reach):
        return belief >= reach
    support = _support(question, answer, run)
    # A reader that is less sure of the other side must not hide it.
    return belief + _JUDGE_WEIGHT * _log_odds(support) >= 0 or (second and support >= _CONFIRMED)


def find_answers(
    question: str, passages: Sequence[Passage], sources: Evidence, run: Run
) -> list[Group]:
    """Those to be shown, the likeliest first."""
    question = recased(question, passages)
    groups = _groups(_read(question, passages, run))
    believed = sorted(((_belief(g, passages, sources), g) for g in groups), key=lambda own: -own[0])
    found: list[Group] = []
    for belief, group in believed[:_MOST_ANSWERS]:
        fits = not found or group[0].written or _sort(group[0]) == _sort(found[0][0])
        if fits and _holds(question, group[0], belief, bool(found), run):
            found.append(group)
    if found and any(belief >= 0 for belief, _ in believed[_MOST_ANSWERS:]):
        run.warn("The sources may give more answers. These are the likeliest.")
    return found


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
        if both or _sort(one) != "name":
            return False
    return all(_support(question, answer, run) >= _CONFIRMED for answer in (one, other))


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
