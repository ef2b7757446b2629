"""Self-support: how well a cluster's own spans back its text."""

from cams_core import Evidence, Run, premise
from cams_core.language import reporting_terms, terms
from cams_select.options import SelectOptions


def self_support(evidence: Evidence, options: SelectOptions, run: Run) -> list[float]:
    """One score a cluster. M_sel is asked only where the wording leaves the source's."""
    scores = [1.0] * len(evidence.clusters)
    doubtful = {}
    for index, cluster in enumerate(evidence.clusters if options.self_support else ()):
        members = evidence.members(cluster.id)
        claim = next((member for member in members if member.text == cluster.text), members[0])
        added = terms(cluster.text) - terms(claim.span.quote) - reporting_terms()
        if options.entail_all or (added and added - run.passages.vocabulary(claim.span.doc_id)):
            doubtful[index] = (premise(run.passages.touching(claim.span)), cluster.text)
    judged = run.entail(list(doubtful.values()), "nli_select")
    for index, judgment in zip(doubtful, judged, strict=True):
        scores[index] = judgment.entailment
    return scores
