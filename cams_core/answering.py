"""From a question to a result. An answerer reads passages; the core groups and cites answers."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod

from attrs import evolve

from cams_core import outcome, stages
from cams_core.data.errors import BackendError, EmptySummaryError
from cams_core.data.handoffs import Draft, Evidence
from cams_core.data.records import Claim, Cluster, Conflict, Result, Span
from cams_core.language import agree, differ, missing_values, name_sources, source_names, terms
from cams_core.language.context import premise
from cams_core.runtime.run import Run
from cams_core.text.cases import Answer, Case
from cams_core.text.passages import Passage
from cams_core.text.tokens import word_count

_BELIEVED = 0.5
_RIVALLING = 0.2
_FULLER = 0.6
_MOST_ANSWERS = 4

Group = list[Answer]
"""Answers that say the same, the surest first."""


def _read(question: str, passages: Sequence[Passage], run: Run) -> list[Answer]:
    run.backbones["answerer"] = run.assembly.model_of("answerer")
    answers = list(run.component("answerer").answer(question, passages, run))
    if not all(
        isinstance(a, Answer) and a.passage in passages and a.text.strip() and 0 <= a.score <= 1
        for a in answers
    ):
        raise BackendError("The answerer gave an answer that is not valid. Run `cams check` on it.")
    return sorted(answers, key=lambda answer: -answer.score)


def _groups(answers: Sequence[Answer], question: str, evidence: Evidence) -> list[Group]:
    """Those that are believed, the surest first. Each independent source adds to the belief."""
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

    def belief(group: Group) -> float:
        best = {evidence.origin[a.passage.doc_id]: a.score for a in reversed(group)}
        return 1 - prod(1 - score for score in best.values())

    def shared(answer: Answer) -> int:
        return len(terms(question) & terms(premise([answer.passage])))

    def rivals(group: Group) -> bool:
        """A reader that is less sure of the other side must not hide it."""
        ours, first = group[0], groups[0][0]
        likely = belief(groups[0]) >= _BELIEVED and belief(group) >= _RIVALLING
        return likely and differ(ours.text, first.text) and shared(ours) >= shared(first)

    groups.sort(key=belief, reverse=True)
    return [group for group in groups if belief(group) >= _BELIEVED or rivals(group)]


def _span(passage: Passage, run: Run) -> Span:
    return run.span(passage.doc_id, passage.start, passage.end)


def _quotation(passage: Passage) -> str:
    """The passage, after the sentence or the lead-in that it needs."""
    if passage.kind == "row":
        return passage.line
    lead_in = [own for own in passage.above[-1:] if passage.kind == "item" and own.kind != "title"]
    needed = {*passage.beside, *lead_in, passage}
    return f"“{' … '.join(own.line for own in sorted(needed, key=lambda own: own.start))}”"


def _judged(group: Group, run: Run) -> tuple[Group, Draft]:
    """A written answer cites what bears it out, in each source. Half right, it becomes a quote."""
    text, passages = group[0].text, tuple(answer.passage for answer in group)
    sources = dict.fromkeys(passage.doc_id for passage in passages)
    cases = [Case(text, tuple(p for p in passages if p.doc_id == own)) for own in sources]
    sound = [ruling for ruling in run.judge(cases) if ruling.verdict == "supported"]
    (ruling,) = sound[:1] or run.judge([Case(text, passages)])
    if ruling.verdict != "supported":
        run.drop(f"not borne out: {ruling.reason}", text, verification=ruling.verification)
        run.warn("The judge did not confirm an answer, so its wording was left out.")
        quoted = () if ruling.verdict == "unsupported" else (ruling.used or passages)[:1]
        return [evolve(group[0], passage=p) for p in quoted], Draft(
            "".join(map(_quotation, quoted)), ()
        )
    used = dict.fromkeys(passage for own in sound or [ruling] for passage in own.used)
    partial = () if sound else tuple(dict.fromkeys(passage.doc_id for passage in used))
    draft = Draft(text, (), partial_sources=partial, verification=ruling.verification)
    return [evolve(group[0], passage=passage) for passage in used], draft


def _extracted(group: Group) -> tuple[Group, Draft]:
    """The fullest form leads, and a source with only "1997" supports a part of "May 1997"."""
    surest = terms(group[0].text)
    fuller = (a for a in group if terms(a.text) > surest and a.score >= _FULLER * group[0].score)
    lead = next(fuller, group[0])
    best: dict[str, Answer] = {}
    for answer in (lead, *group):
        best.setdefault(answer.passage.doc_id, answer)
    text = lead.text
    partial = tuple(
        key for key, own in best.items() if missing_values(text, premise([own.passage]))
    )
    return list(best.values()), Draft(text, (), partial_sources=partial)


def _conflicts(groups: Sequence[Group], evidence: Evidence, run: Run) -> Iterator[Conflict]:
    """Two answers of one source are taken for a list, unless the answerer says otherwise."""
    for (one, ours), (other, theirs) in combinations(
        zip(evidence.clusters, groups, strict=True), 2
    ):
        a, b = ours[0], theirs[0]
        apart = {x.passage.doc_id for x in ours}.isdisjoint(x.passage.doc_id for x in theirs)
        if (a.disputed and b.disputed) or (apart and not a.written and differ(a.text, b.text)):
            differences = tuple(
                run.span(x.passage.doc_id, at, at + len(x.text))
                for x in (a, b)
                if (at := x.passage.start + x.passage.text.find(x.text)) >= x.passage.start
            )
            yield Conflict(
                (one.id, other.id),
                min(a.score, b.score),
                claim_ids=(one.claim_ids[0], other.claim_ids[0]),
                differences=differences if len(differences) == 2 else (),
            )


def _evidence(groups: Sequence[Group], sources: Evidence, run: Run) -> Evidence:
    claims: list[Claim] = []
    clusters = []
    for number, group in enumerate(groups, 1):
        own = [
            Claim(f"c{count}", answer.passage.line, _span(answer.passage, run))
            for count, answer in enumerate(group, len(claims) + 1)
        ]
        claims += own
        clusters.append(Cluster(f"g{number}", group[0].text, tuple(claim.id for claim in own)))
    evidence = evolve(sources, claims=tuple(claims), clusters=tuple(clusters))
    return evolve(evidence, conflicts=tuple(_conflicts(groups, evidence, run)))


def _worded(
    groups: Sequence[Group], drafts: Sequence[Draft], evidence: Evidence, run: Run
) -> Iterator[Draft]:
    """Within the budget: first every answer in short, and then the quotes that have room."""
    disputed = {key for conflict in evidence.conflicts for key in conflict.cluster_ids}
    names, left = source_names(evidence.documents), stages.BUDGET_TOLERANCE * run.settings.words
    kept = []
    for group, draft, cluster in zip(groups, drafts, evidence.clusters, strict=True):
        text, passages = draft.text, [answer.passage for answer in group]
        if cluster.id in disputed and not group[0].written:
            text += f", according to {name_sources((p.doc_id for p in passages), names)}"
        if word_count(text) > left:
            run.drop(stages.OVER_BUDGET, text, cluster_ids=[cluster.id])
            continue
        left -= word_count(text)
        context = run.context(passages, [claim.span for claim in evidence.members(cluster.id)])
        kept.append(
            (group[0], evolve(draft, text=text, cluster_ids=(cluster.id,), context=context))
        )
    for answer, draft in kept:
        quotation = _quotation(answer.passage)
        if not answer.written and word_count(quotation) <= left:
            left -= word_count(quotation)
            draft = evolve(draft, text=f"{draft.text}: {quotation}")
        yield draft


def answer_of(question: str, run: Run) -> Result:
    """Has no sentence, but the nearest passage, if the sources hold no answer."""
    with stages.stage("answerer", run):
        sources = stages.sources(run)
        passages = run.passages.candidates(question)
        found = _groups(_read(question, passages, run), question, sources) if passages else []
        if len(found) > _MOST_ANSWERS:
            run.warn(f"The sources give {len(found)} answers. These are the likeliest.")
        worded = [
            _judged(group, run) if group[0].written else _extracted(group)
            for group in found[:_MOST_ANSWERS]
        ]
        worded = [(group, draft) for group, draft in worded if group]
        groups = [group for group, _ in worded]
        evidence = _evidence(groups, sources, run)
        drafts = list(_worded(groups, [draft for _, draft in worded], evidence, run))
    if groups and not drafts:
        raise EmptySummaryError(
            f"The answer does not fit {run.settings.words} words. Raise --words."
        )
    nearest = [] if groups else [_span(passage, run) for passage in passages[:1]]
    return evolve(
        outcome.result_of(evidence, run),
        task="ask",
        question=question,
        sentences=tuple(outcome.sentence_of(draft, evidence) for draft in drafts),
        nearest=(*nearest, *run.context(passages[: len(nearest)], nearest)),
    )
