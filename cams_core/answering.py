"""Makes a result of the answers to a question, or gives them their place in a summary."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from cams_core import outcome, stages
from cams_core.data.errors import EmptySummaryError
from cams_core.data.handoffs import Draft, Evidence
from cams_core.data.records import Claim, Cluster, Conflict, Result, Span
from cams_core.language import missing_values, name_sources, terms
from cams_core.language.context import premise
from cams_core.language.sources import source_names
from cams_core.runtime.answers import Group, conflicts_of, find_answers
from cams_core.runtime.run import Run
from cams_core.text.cases import Answer, Case
from cams_core.text.passages import Passage
from cams_core.text.tokens import word_count

_FULLER = 0.6
_MOST_QUOTES = 2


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


def _evidence(question: str, groups: Sequence[Group], sources: Evidence, run: Run) -> Evidence:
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
    held = [(g, c, evidence.members(c.id)[0]) for g, c in zip(groups, clusters, strict=True)]
    return evolve(evidence, conflicts=tuple(conflicts_of(question, held, sources, run)))


def _next_quotation(group: Group, given: Sequence[str]) -> str:
    """The surest source's, and after it that of a source with other words for the answer."""
    said = " ".join([group[0].text, *given]).casefold()
    others = (answer for answer in group if not given or answer.text.casefold() not in said)
    return next((_quotation(answer.passage) for answer in others if not answer.written), "")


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
        read = [*passages, *(passage for answer in group for passage in answer.context)]
        context = run.context(read, [claim.span for claim in evidence.members(cluster.id)])
        kept.append((group, evolve(draft, text=text, cluster_ids=(cluster.id,), context=context)))
    quotes: list[list[str]] = [[] for _ in kept]
    for _ in range(_MOST_QUOTES):
        for (group, _), own in zip(kept, quotes, strict=True):
            quotation = _next_quotation(group, own)
            if quotation and word_count(quotation) <= left:
                left -= word_count(quotation)
                own.append(quotation)
    for (_, draft), own in zip(kept, quotes, strict=True):
        yield evolve(draft, text=f"{draft.text}: {' '.join(own)}") if own else draft


def answer_of(question: str, run: Run) -> Result:
    """Has no sentence, but the nearest passage, if the sources hold no answer."""
    with stages.stage("answerer", run):
        sources = stages.sources(run)
        passages = run.passages.candidates(question)
        worded = [
            _judged(group, run) if group[0].written else _extracted(group)
            for group in find_answers(question, passages, sources, run)
        ]
        worded = [(group, draft) for group, draft in worded if group]
        groups = [group for group, _ in worded]
        evidence = _evidence(question, groups, sources, run)
        drafts = list(_worded(groups, [draft for _, draft in worded], evidence, run))
    if groups and not drafts:
        raise EmptySummaryError(
            f"The answer does not fit {run.settings.words} words. Raise --words."
        )
    stating = [] if groups else sorted(passages, key=lambda p: p.kind in ("title", "heading"))[:1]
    nearest = [_span(passage, run) for passage in stating]
    return evolve(
        outcome.result_of(evidence, run),
        task="ask",
        question=question,
        sentences=tuple(outcome.sentence_of(draft, evidence) for draft in drafts),
        nearest=(*nearest, *run.context(stating, nearest)),
    )


def _held(group: Group, evidence: Evidence) -> Iterator[tuple[Group, Cluster, Claim]]:
    """The clusters that hold one of these answers, each with that answer first."""
    for answer in group:
        passage = answer.passage
        for cluster in evidence.clusters:
            for claim in evidence.members(cluster.id):
                span = claim.span
                within = span.char_start < passage.end and passage.start < span.char_end
                has_it = answer.text in span.quote or answer.text not in passage.text
                if span.doc_id == passage.doc_id and within and has_it:
                    yield [answer, *group], cluster, claim


def with_answers(evidence: Evidence, run: Run) -> Evidence:
    """If the focus is a question: which clusters answer it, and which of those are in conflict."""
    question, answerer = (run.settings.focus or "").strip(), run.assembly.config.choice("answerer")
    # With an LLM, the stages that select and find conflicts need no other call to tell them.
    by_llm = "llm" in run.assembly.registry.get(answerer.kind, answerer.use).uses
    if by_llm or not (question.endswith("?") and terms(question) and evidence.clusters):
        return evidence
    with stages.stage("answerer", run):
        groups = find_answers(question, run.passages.candidates(question), evidence, run)
        held = [first for group in groups if (first := next(_held(group, evidence), None))]
        found = (*evidence.conflicts, *conflicts_of(question, held, evidence, run))
    links: dict[frozenset[str], Conflict] = {}
    for conflict in found:
        links.setdefault(frozenset(conflict.cluster_ids), conflict)
    answers = tuple(dict.fromkeys(cluster.id for _, cluster, _ in held))
    return evolve(evidence, conflicts=tuple(links.values()), answers=answers)
