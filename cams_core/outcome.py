"""Takes a run from its evidence to its result."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve, fields

from cams_core import stages
from cams_core.config.options import options_table
from cams_core.data.errors import EmptySummaryError
from cams_core.data.handoffs import Draft, Evidence, Sources
from cams_core.data.records import Result, Sentence, Usage
from cams_core.provenance.copies import versions
from cams_core.runtime.run import Run
from cams_core.text.tokens import TOKENIZER


def _usage_by_stage(calls: Sequence[Usage]) -> tuple[Usage, ...]:
    totals = []
    for stage in dict.fromkeys(usage.stage for usage in calls):
        sums: dict[str, Any] = {}
        for column in fields(Usage)[1:]:
            values = [getattr(usage, column.name) for usage in calls if usage.stage == stage]
            sums[column.name] = None if None in values else sum(values)
        totals.append(Usage(stage, **sums))
    return tuple(totals)


def result_of(evidence: Evidence, run: Run) -> Result:
    """A result with the evidence and the run's records, but no sentences or statements yet."""
    read = run.topic.documents if isinstance(run.topic.documents, Sources) else Sources()
    return Result(
        run.topic.id,
        evidence.documents,
        evidence.claims,
        evidence.clusters,
        tuple(link for link in evidence.conflicts if link.kind != "change"),
        updates=tuple(link for link in evidence.conflicts if link.kind == "change"),
        warnings=(*read.warnings, *run.warnings),
        incomplete=(*read.unread, *run.incomplete),
        copies=evidence.copies,
        versions=versions(evidence.copies, evidence.document),
        dropped=tuple(run.dropped),
        config=run.assembly.config.tables() | {"pipeline": options_table(run.settings)},
        tokenizer=TOKENIZER,
        models=run.backbones | run.models,
        usage=_usage_by_stage(run.usage),
        timing={name: round(seconds, 4) for name, seconds in run.timing.items()},
        counts=dict(run.counts),
    )


def sentence_of(draft: Draft, evidence: Evidence) -> Sentence:
    """Citations come from the named clusters and from nowhere else."""
    citations = tuple(dict.fromkeys(claim.span for claim in evidence.cited(draft)))
    return Sentence(
        draft.text,
        draft.cluster_ids,
        citations,
        draft.partial_sources,
        draft.sides,
        draft.verification,
        draft.context,
    )


def _with_confirmed(evidence: Evidence, drafts: Sequence[Draft]) -> Evidence:
    """A cluster is no longer tentative once verified sentences cite all its claims."""
    cited = {claim.id for draft in drafts if draft.verification for claim in evidence.cited(draft)}
    clusters = (
        evolve(cluster, tentative=False) if cited.issuperset(cluster.claim_ids) else cluster
        for cluster in evidence.clusters
    )
    return evolve(evidence, clusters=tuple(clusters))


def _require(items: Sequence[object], lack: str, run: Run) -> None:
    if not items:
        warnings = "".join(f" {warning}" for warning in run.warnings[:3])
        raise EmptySummaryError(f"No summary: {lack}.{stages.why_empty(run)}{warnings}")


def summary_of(evidence: Evidence, run: Run) -> Result:
    """Selects, rewrites and verifies. Raises `EmptySummaryError` if no sentence is left."""
    too_few = f"nothing fits in {run.settings.words} words. Raise --words"
    _require(evidence.claims, "no claim could be taken from the sources", run)
    _require(evidence.clusters, "the cluster stage gave no valid cluster", run)
    selection = stages.select(evidence, run)
    if found := stages.further_conflicts(evidence, selection, run):
        evidence = evolve(evidence, conflicts=evidence.conflicts + found)
        selection = stages.select(evidence, run)
    _require(selection.cluster_ids, "the select stage chose nothing", run)
    evidence = stages.with_salience(evidence, selection)
    drafts = stages.rewrite(evidence, selection, run)
    _require(drafts, "the rewrite stage gave no valid sentence", run)
    drafts = stages.verify(evidence, drafts, run)
    _require(drafts, "no sentence passed verification", run)
    drafts = stages.fit_budget(drafts, selection, run)
    _require(drafts, too_few, run)
    evidence = _with_confirmed(evidence, drafts)
    sentences = tuple(sentence_of(draft, evidence) for draft in drafts)
    return evolve(result_of(evidence, run), sentences=sentences, selected=selection.cluster_ids)


def attribution_of(evidence: Evidence, run: Run) -> Result:
    """Attributes the statements of the run's topic."""
    statements = stages.attribute(run.topic.statements, evidence, run)
    return evolve(result_of(evidence, run), task="attribute", statements=statements)
