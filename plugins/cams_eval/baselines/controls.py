"""CAMS itself, and the systems that are made of its stages."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from attrs import evolve

from cams_core import (
    Cluster,
    Document,
    Draft,
    Evidence,
    InputError,
    Run,
    Selection,
    sentence_of,
    stages,
    summary_of,
)
from cams_core.text import word_count, words
from cams_eval.baselines import PosthocOptions
from cams_eval.contracts import Cited, Located, Summary
from cams_eval.metrics.gold import label
from cams_eval.trial import Trial, absorb


def cited(drafts: Iterable[Draft], evidence: Evidence) -> tuple[Cited, ...]:
    return tuple(Cited(d.text, sentence_of(d, evidence).citations, d.sides) for d in drafts)


def nearest_clusters(
    texts: Sequence[str], evidence: Evidence, run: Run, count: int
) -> list[list[Cluster]]:
    if not texts or not evidence.clusters:
        return [[] for _ in texts]
    cosines = run.embed(texts) @ run.embed([cluster.text for cluster in evidence.clusters]).T
    ranked = np.argsort(-cosines, axis=1, kind="stable")[:, :count]
    return [[evidence.clusters[index] for index in row] for row in ranked]


def _unverified(evidence: Evidence, run: Run) -> Sequence[Draft]:
    if not evidence.clusters or not (selection := stages.select(evidence, run)).cluster_ids:
        return []
    drafts = stages.rewrite(stages.with_salience(evidence, selection), selection, run)
    return stages.fit_budget(drafts, selection, run)


class Cams:
    def summarize(self, trial: Trial) -> Summary:
        result = summary_of(trial.evidence, trial.run)
        sentences = tuple(Cited(s.text, s.citations, s.sides, s.context) for s in result.sentences)
        return Summary(sentences, evidence=trial.evidence)

    def locate(self, trial: Trial) -> Located:
        statements, evidence = trial.topic.statements, trial.evidence
        answers = trial.once("attribute", lambda run: stages.attribute(statements, evidence, run))
        return [answer.citations for answer in answers]


class Posthoc:
    """Throws the markers away, and cites the cluster that best entails each sentence, if any."""

    def __init__(self, options: PosthocOptions) -> None:
        self.options = options

    def summarize(self, trial: Trial) -> Summary:
        evidence, run, sentences = trial.evidence, trial.run, []
        drafts = _unverified(evidence, run)
        pools = nearest_clusters([d.text for d in drafts], evidence, run, self.options.candidates)
        for draft, pool in zip(drafts, pools, strict=True):
            judged = run.entail([(cluster.text, draft.text) for cluster in pool], "nli_verify")
            scores = [judgment.entailment for judgment in judged]
            best = evidence.members(pool[scores.index(max(scores))].id)
            found = best if max(scores) >= self.options.threshold else ()
            spans = tuple(dict.fromkeys(claim.span for claim in found))
            sentences.append(Cited(draft.text, spans, draft.sides))
        return Summary(tuple(sentences))


def _grams(text: str) -> Counter[object]:
    listed = words(text)
    return Counter([*listed, *pairwise(listed)])


class OracleSelector:
    """Greedily selects the clusters that add most of the reference's words and word pairs."""

    def _selection(self, evidence: Evidence, reference: str, budget: int) -> Selection:
        wanted, chosen = _grams(reference), []
        waiting = {c.id: (_grams(c.text), word_count(c.text)) for c in evidence.clusters}
        while gains := {
            key: gain / size**0.5
            for key, (grams, size) in waiting.items()
            if size <= budget and (gain := (grams & wanted).total())
        }:
            chosen.append(max(gains, key=gains.__getitem__))
            grams, size = waiting.pop(chosen[-1])
            wanted, budget = wanted - grams, budget - size
        return Selection(tuple(chosen), {key: 1 / rank for rank, key in enumerate(chosen, 1)})

    def summarize(self, trial: Trial) -> Summary:
        run = trial.run
        if not (reference := label(trial.topic, "reference", str)):
            raise InputError("The oracle selector needs topics with a `reference`.")
        selection = self._selection(trial.evidence, reference, run.settings.words)
        if not selection.cluster_ids:
            return Summary(())
        evidence = stages.with_salience(trial.evidence, selection)
        drafts = stages.verify(evidence, stages.rewrite(evidence, selection, run), run)
        return Summary(cited(stages.fit_budget(drafts, selection, run), evidence))


class ExtractSelectRewrite:
    """The configured extractor, selector and rewriter on one joined text, with nothing merged."""

    def summarize(self, trial: Trial) -> Summary:
        joined = Document("joined", "\n\n".join(d.text for d in trial.topic.documents))
        run = Run(trial.run.assembly, evolve(trial.topic, documents=(joined,)), trial.run.settings)
        claims = stages.extract(run)
        alone = tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in enumerate(claims, 1))
        drafts = _unverified(Evidence((joined,), claims, alone), run)
        absorb(trial.run, run)
        return Summary(tuple(Cited(draft.text) for draft in drafts), cites=False)
