"""Runs one stage at a time: inside its wrappers, timed, and with its output checked."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from attrs import evolve

from cams_core.data.errors import CamsError, StageError
from cams_core.data.handoffs import Clustering, Draft, Evidence, Selection
from cams_core.data.records import Claim, Conflict, Statement
from cams_core.registry.speaking import speaking
from cams_core.runtime import checks
from cams_core.runtime.links import conflicts_between, differing
from cams_core.runtime.run import Run
from cams_core.text.tokens import word_count

__all__ = [
    "BUDGET_TOLERANCE",
    "attribute",
    "cluster",
    "extract",
    "gather",
    "rewrite",
    "select",
    "verify",
]

BUDGET_TOLERANCE = 1.1
OVER_BUDGET = "over the word budget"


@contextmanager
def stage(name: str, run: Run) -> Iterator[None]:
    run.stage, began = name, time.perf_counter()
    try:
        with speaking(run.component("language")):
            yield
    except CamsError:
        raise
    except Exception as error:
        use = run.assembly.config.choice(name).use
        raise StageError(
            f"The {name} stage ('{use}') failed: {type(error).__name__}: {error}"
        ) from error
    finally:
        run.add_time(name, time.perf_counter() - began)


def _call(run: Run, *inputs: Any) -> object:
    at_work = run.stage

    def settled(function: Callable[..., Any], *arguments: Any) -> Any:
        output = function(*arguments, run)
        return list(output) if isinstance(output, Iterator) else output

    proceed = partial(settled, getattr(run.component(at_work), at_work))
    for name in reversed(run.settings.wrappers):
        if hook := getattr(run.component(f"wrapper.{name}"), f"cams_run_{at_work}", None):
            proceed = partial(settled, hook, proceed)
    return proceed(*inputs)


def extract(run: Run) -> tuple[Claim, ...]:
    with stage("extract", run):
        claims = checks.checked_claims(_call(run, run.topic.documents), run)
    heard = {claim.span.doc_id for claim in claims}
    if silent := [f"'{doc_id}'" for doc_id in run.documents if doc_id not in heard]:
        run.warn(f"No claim was taken from {', '.join(silent)}.")
    return claims


def sources(run: Run) -> Evidence:
    """The documents and their copies, with no claims."""
    for group in run.copies:
        run.warn(f"Near-copies or versions that count as one source: {', '.join(group)}.")
    return Evidence(run.topic.documents, (), (), (), run.copies)


def cluster(claims: Sequence[Claim], run: Run) -> Evidence:
    if not claims:
        return Evidence(run.topic.documents, (), ())
    with stage("cluster", run):
        found = checks.checked_clustering(_call(run, tuple(claims)), claims, run)
        bare = sources(run)
    return evolve(bare, claims=tuple(claims), clusters=found.clusters, conflicts=found.conflicts)


def gather(run: Run) -> Evidence:
    """Extraction and clustering."""
    return cluster(extract(run), run)


def select(evidence: Evidence, run: Run) -> Selection:
    with stage("select", run):
        return checks.checked_selection(_call(run, evidence), evidence, run)


def further_conflicts(evidence: Evidence, selection: Selection, run: Run) -> tuple[Conflict, ...]:
    """Those of the selected claims that a search of all claims had no time for."""
    clusterer = run.assembly.registry.get("cluster", run.assembly.config.choice("cluster").use)
    finder = run.component("conflicts") if "conflicts" in clusterer.uses else None
    find_for = getattr(finder, "find_for", None)
    disputed = {key for link in evidence.conflicts for key in link.cluster_ids}
    given = [
        c for key in selection.cluster_ids if key not in disputed for c in evidence.members(key)
    ]
    if not (find_for and given):
        return ()
    with stage("cluster", run):
        clustered = {key for cluster in evidence.clusters for key in cluster.claim_ids}
        claims = [claim for claim in evidence.claims if claim.id in clustered]
        known = {differing(link) for link in evidence.conflicts if link.differences}
        new = (found for found in find_for(given, claims, run) if differing(found) not in known)
        linked = Clustering(evidence.clusters, conflicts_between(evidence.clusters, new))
        return checks.checked_clustering(linked, claims, run).conflicts


def rewrite(evidence: Evidence, selection: Selection, run: Run) -> tuple[Draft, ...]:
    with stage("rewrite", run):
        return checks.checked_drafts(_call(run, evidence, selection), evidence, run)


def verify(evidence: Evidence, drafts: Sequence[Draft], run: Run) -> tuple[Draft, ...]:
    with stage("verify", run):
        return checks.checked_drafts(_call(run, evidence, tuple(drafts)), evidence, run)


def fit_budget(drafts: Sequence[Draft], selection: Selection, run: Run) -> tuple[Draft, ...]:
    """Keeps the sentences selected first that fit the budget, give or take a tenth."""
    rank = {cluster_id: index for index, cluster_id in enumerate(selection.cluster_ids)}
    ranks = [min(rank.get(key, len(rank)) for key in draft.cluster_ids) for draft in drafts]
    left, kept = BUDGET_TOLERANCE * run.settings.words, set()
    for index in sorted(range(len(drafts)), key=ranks.__getitem__):
        draft = drafts[index]
        if word_count(draft.text) <= left:
            left -= word_count(draft.text)
            kept.add(index)
        else:
            run.drop(OVER_BUDGET, draft.text, cluster_ids=draft.cluster_ids)
    return tuple(drafts[index] for index in sorted(kept))


def attribute(statements: Sequence[str], evidence: Evidence, run: Run) -> tuple[Statement, ...]:
    with stage("attribute", run):
        answers = run.component("attribute").attribute(tuple(statements), evidence, run)
        return checks.checked_statements(answers, statements, run)


def with_salience(evidence: Evidence, selection: Selection) -> Evidence:
    scored = (evolve(c, salience=selection.salience.get(c.id)) for c in evidence.clusters)
    return evolve(evidence, clusters=tuple(scored))


def why_empty(run: Run) -> str:
    """The commonest reason for which the stage at work dropped something, as a sentence."""
    reasons = Counter(dropped.reason for dropped in run.dropped if dropped.stage == run.stage)
    return "".join(f" Dropped {count}: {reason}." for reason, count in reasons.most_common(1))
