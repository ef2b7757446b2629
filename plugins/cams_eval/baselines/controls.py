"""CAMS itself, and the systems that are made of its stages."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from attrs import evolve, field, frozen, validators

from cams_core import (
    Claim,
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
from cams_core.storage import label
from cams_core.text import word_count, words
from cams_eval.contracts import Cited, Located, Summarizer, Summary
from cams_eval.text import squeezed
from cams_eval.trial import Trial


def _summary(drafts: Iterable[Draft], evidence: Evidence) -> Summary:
    return Summary(tuple(Cited.of(sentence_of(draft, evidence)) for draft in drafts))


def _nearest(text: str, evidence: Evidence, run: Run, count: int) -> list[Cluster]:
    vectors = run.embed([text, *(cluster.text for cluster in evidence.clusters)])
    order = (-vectors[1:] @ vectors[0]).argsort(kind="stable")
    return [evidence.clusters[index] for index in order[:count]]


def _unverified(evidence: Evidence, run: Run) -> Sequence[Draft]:
    if not evidence.clusters or not (selection := stages.select(evidence, run)).cluster_ids:
        return []
    drafts = stages.rewrite(stages.with_salience(evidence, selection), selection, run)
    return stages.fit_budget(drafts, selection, run)


def _grams(text: str) -> Counter[object]:
    return Counter([*words(text), *pairwise(words(text))])


@frozen
class Cams:
    """The configured pipeline."""

    def summarize(self, trial: Trial) -> Summary:
        sentences = summary_of(trial.evidence, trial.run).sentences
        return Summary(tuple(map(Cited.of, sentences)), evidence=trial.evidence)

    def locate(self, trial: Trial) -> Located:
        reads_claims = getattr(trial.run.component("attribute"), "reads_claims", True)
        evidence = trial.evidence if reads_claims else stages.sources(trial.run)
        return [a.citations for a in stages.attribute(trial.topic.statements, evidence, trial.run)]


@frozen
class Posthoc:
    """CAMS without its markers, citing the cluster that best entails each sentence, if any."""

    threshold: float = field(default=0.5, validator=[validators.ge(0), validators.le(1)])
    """The least entailment at which a cluster is cited."""
    candidates: int = field(default=3, validator=validators.ge(1))
    """How many of the nearest clusters M_ver reads for each sentence."""

    def summarize(self, trial: Trial) -> Summary:
        evidence, run, sentences = trial.evidence, trial.run, []
        for draft in _unverified(evidence, run):
            pool = _nearest(draft.text, evidence, run, self.candidates)
            judged = run.entail([(cluster.text, draft.text) for cluster in pool], "nli_verify")
            scores = [judgment.entailment for judgment in judged]
            best = evidence.members(pool[scores.index(max(scores))].id)
            spans = (claim.span for claim in best if max(scores) >= self.threshold)
            sentences.append(Cited(draft.text, tuple(dict.fromkeys(spans)), draft.sides))
        return Summary(tuple(sentences))


@frozen
class OracleSelector:
    """CAMS, selecting the clusters that add most of the reference's words and word pairs."""

    def summarize(self, trial: Trial) -> Summary:
        run = trial.run
        if not (reference := label(trial.topic, "reference", str)):
            raise InputError("The oracle selector needs topics with a `reference`.")
        wanted, budget, chosen = _grams(reference), run.settings.words, list[str]()
        waiting = {c.id: (_grams(c.text), word_count(c.text)) for c in trial.evidence.clusters}
        while gains := {
            key: gain / size**0.5
            for key, (grams, size) in waiting.items()
            if size <= budget and (gain := (grams & wanted).total())
        }:
            chosen.append(max(gains, key=gains.__getitem__))
            grams, size = waiting.pop(chosen[-1])
            wanted, budget = wanted - grams, budget - size
        selection = Selection(tuple(chosen), {key: 1 / rank for rank, key in enumerate(chosen, 1)})
        evidence = stages.with_salience(trial.evidence, selection)
        drafts = stages.verify(evidence, stages.rewrite(evidence, selection, run), run)
        return _summary(stages.fit_budget(drafts, selection, run), evidence)


@frozen
class ExtractSelectRewrite:
    """The configured extractor, selector and rewriter on one joined text, with nothing merged."""

    def summarize(self, trial: Trial) -> Summary:
        joined = Document("joined", "\n\n".join(d.text for d in trial.topic.documents))
        trial.runs.append(run := trial.pipeline.start(evolve(trial.topic, documents=(joined,))))
        run.usage, run.counts = trial.run.usage, trial.run.counts  # its cost is the summary's
        claims = stages.extract(run)
        alone = tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in enumerate(claims, 1))
        drafts = _unverified(Evidence((joined,), claims, alone), run)
        return Summary(tuple(Cited(draft.text) for draft in drafts), cites=False)


@frozen
class Postprocessed:
    """Any system's sentences, through CAMS's verifier and its repairs."""

    inner: Summarizer

    def summarize(self, trial: Trial) -> Summary | None:
        if (summary := self.inner.summarize(trial)) is None:
            return None
        evidence = trial.evidence
        claims, clusters = list(evidence.claims), list(evidence.clusters)
        owners = {
            c.span: (group.id, c.id) for group in clusters for c in evidence.members(group.id)
        }
        for span in summary.citations:
            if span not in owners:
                claims.append(claim := Claim(f"c{len(claims) + 1}", squeezed(span.quote), span))
                clusters.append(Cluster(f"g{len(clusters) + 1}", claim.text, (claim.id,)))
                owners[span] = clusters[-1].id, claim.id
        pool, drafts = evolve(evidence, claims=tuple(claims), clusters=tuple(clusters)), []
        for sentence in summary.sentences if clusters else ():
            cluster_ids = tuple(dict.fromkeys(owners[span][0] for span in sentence.citations))
            claim_ids = tuple(owners[span][1] for span in sentence.citations)
            # A sentence that cites nothing gets its chance with the nearest cluster.
            cluster_ids = cluster_ids or (_nearest(sentence.text, pool, trial.run, 1)[0].id,)
            drafts.append(Draft(sentence.text, cluster_ids, claim_ids, sentence.sides))
        return _summary(stages.verify(pool, drafts, trial.run), pool)
