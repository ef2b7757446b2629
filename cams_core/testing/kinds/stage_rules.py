"""What each stage is given, and what its output must be: such that the core has nothing to mend."""

from collections.abc import Callable
from typing import Any, NamedTuple

from cams_core.data.handoffs import Clustering, Disagreement
from cams_core.runtime import checks
from cams_core.runtime.run import Run
from cams_core.storage.serialize import checked, unstructure
from cams_core.testing.samples import NEWS, Sample
from cams_core.testing.subject import CannotRun, require


def _unmended(check: Callable[..., Any], output: Any, given: Any, run: Run) -> None:
    before = len(run.dropped)
    kept = check(output, given, run)
    require(len(run.dropped) == before, f"The core had to drop {run.dropped[before:]}")
    pairs = zip(output, kept, strict=True) if isinstance(output, list) else [(output, kept)]
    for own, mended in pairs:
        require(unstructure(own) == unstructure(mended), f"The core had to make {mended} of {own}")


def _skip_if_nothing(output: Any, sample: Sample) -> None:
    """A stage may be choosy, but one that gives nothing has not shown that it is sound."""
    if sample is NEWS and not output:
        raise CannotRun("It gave nothing for the sample news topic, so there is nothing to check.")


def _extractions(output: Any, sample: Sample, run: Run) -> None:
    for found in () if run.usage else output:  # an LLM misquotes, and the core is there for that
        start, end = found.within or (0, None)
        verbatim = found.quote.strip() in run.documents[found.doc_id].text[start:end]
        require(verbatim, f"{found.quote!r} is not verbatim in its document, or in its `within`")
    _skip_if_nothing(checks.checked_claims(output, run), sample)


def _clustering(output: Any, sample: Sample, run: Run) -> None:
    _unmended(checks.checked_clustering, output, sample.evidence.claims, run)
    ids = [cluster.id for cluster in output.clusters]
    require(all(key[:1] == "g" and key[1:].isdigit() for key in ids), f"Its ids are {ids}")


def _selection(output: Any, sample: Sample, run: Run) -> None:
    _unmended(checks.checked_selection, output, sample.evidence, run)
    _skip_if_nothing(output.cluster_ids, sample)


def _rewritten(output: Any, sample: Sample, run: Run) -> None:
    _unmended(checks.checked_drafts, output, sample.evidence, run)
    _skip_if_nothing(output, sample)
    unselected = {key for d in output for key in d.cluster_ids} - set(sample.selection.cluster_ids)
    require(not unselected, f"It names {sorted(unselected)}, which were not selected")


def _verified(output: Any, sample: Sample, run: Run) -> None:
    _unmended(checks.checked_drafts, output, sample.evidence, run)
    lost = len(sample.drafts) - len(output) - len(run.dropped)
    require(lost <= 0, f"{lost} sentences vanished without `run.drop`")


def _statements(output: Any, sample: Sample, run: Run) -> None:
    _unmended(checks.checked_statements, output, sample.topic.statements, run)


def _disagreements(output: Any, sample: Sample, run: Run) -> None:
    for found in (checked(item, Disagreement) for item in output):
        known = sample.evidence.claim.keys() & set(found.claim_ids)
        require(len(known) == 2, f"{found.claim_ids} are not two of the claims")
        require(0 <= found.score <= 1, f"A score is {found.score}")
        real = all(run.span(s.doc_id, s.char_start, s.char_end) == s for s in found.differences)
        require(real, "A difference is not what `run.span` gives for its range")


class Stage(NamedTuple):
    method: str
    inputs: Callable[[Sample], tuple[Any, ...]]
    judge: Callable[[Any, Sample, Run], None]


STAGE_OF_KIND = {
    "extract": Stage("extract", lambda s: (s.topic.documents,), _extractions),
    "cluster": Stage("cluster", lambda s: (s.evidence.claims,), _clustering),
    "select": Stage("select", lambda s: (s.evidence,), _selection),
    "rewrite": Stage("rewrite", lambda s: (s.evidence, s.selection), _rewritten),
    "verify": Stage("verify", lambda s: (s.evidence, s.drafts), _verified),
    "attribute": Stage("attribute", lambda s: (s.topic.statements, s.evidence), _statements),
    "conflicts": Stage("find", lambda s: (s.evidence.claims,), _disagreements),
}


def wrapped(stage: str, sample: Sample) -> Callable[..., Any]:
    """What a wrapper proceeds to: a stage that gives the sample's own output."""
    outputs = {
        "extract": list(sample.topic.claims),
        "cluster": Clustering(sample.evidence.clusters, sample.evidence.conflicts),
        "select": sample.selection,
    }
    return lambda *given: outputs.get(stage, list(given[1] if stage == "verify" else sample.drafts))
