"""The `mmr` select stage."""

import numpy as np
from attrs import evolve

from cams_core import BackendError, EmptySummaryError, Evidence, Run, Selection, Standing
from cams_core.language import presupposed
from cams_core.protocols import Floats
from cams_core.text import word_count
from cams_select.features import as_table, cluster_features
from cams_select.focus import answer_first, relevance_to, steered
from cams_select.greedy import Greedy
from cams_select.options import SelectOptions

_POOR_LEAD = 0.7
_SHORTEST_LEAD = 5
_ON_FOCUS = 0.4


class GreedySelection:
    def __init__(self, options: SelectOptions) -> None:
        self.options = options

    def _salience(self, evidence: Evidence, columns: dict[str, Floats], run: Run) -> Floats:
        given = run.component("selector").score(as_table(columns), list(columns), run)
        scores = np.asarray(given, dtype=np.float32)
        if scores.shape != (len(evidence.clusters),) or not np.isfinite(scores).all():
            raise BackendError("The selector did not give one score a cluster. Run `cams check`.")
        # References do not reward it, so no selector would learn to shun an unbacked claim.
        return np.asarray(scores * (0.5 + 0.5 * columns["self_support"]), dtype=np.float32)

    def _why_nothing(self, evidence: Evidence, scores: Floats, run: Run) -> str:
        theta, words = self.options.theta, run.settings.words
        if theta is not None and scores.max() < theta:
            return f"no cluster reaches select.theta; the best scores {scores.max():.2f}"
        disputed = {key for conflict in evidence.conflicts for key in conflict.cluster_ids}
        if self.options.conflicts == "defer" and len(disputed) == len(evidence.clusters):
            return "every claim is disputed, and select.conflicts is 'defer'"
        shortest = min(word_count(cluster.text) for cluster in evidence.clusters)
        return f"nothing fits in {words} words; the shortest claim has {shortest}. Raise --words"

    def select(self, evidence: Evidence, run: Run) -> Selection:
        if not evidence.clusters:
            return Selection(())
        columns = cluster_features(evidence, self.options, run)
        scores = self._salience(evidence, columns, run)
        leads: Floats | float = 1.0
        if self.options.readability:
            poor = columns["dangling"] + [bool(presupposed(c.text)) for c in evidence.clusters]
            poor += columns["verbless"] + (columns["words"] < _SHORTEST_LEAD)
            leads = np.asarray(_POOR_LEAD**poor, dtype=np.float32)
        eligible = [True] * len(scores)
        focus = (run.settings.focus or "").strip()
        if focus and (relevance := relevance_to(focus, evidence, run)) is not None:
            scores, eligible = steered(scores, relevance), list(relevance >= _ON_FOCUS)
            leads = answer_first(evidence) if evidence.answers else 1.0
        vectors = run.embed([cluster.text for cluster in evidence.clusters])
        options, retold = self.options, bool(columns["retold"][0] > 0.5)
        if options.readability and not retold:
            # One writer's like sentences, such as rows or clauses, mostly say different things.
            options = evolve(options, redundancy=options.redundancy / 2)
        retold = options.readability and retold
        standing = Standing(evidence, run.passages)
        greedy = Greedy(standing, scores, vectors, options, run.settings.words, retold)
        chosen = greedy.select(eligible, leads)
        if not chosen:
            raise EmptySummaryError(f"No summary: {self._why_nothing(evidence, scores, run)}.")
        ids = [cluster.id for cluster in evidence.clusters]
        salience = {key: round(score, 4) for key, score in zip(ids, scores.tolist(), strict=True)}
        return Selection(tuple(ids[index] for index in chosen), salience)
