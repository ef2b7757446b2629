"""Diagnostics of extraction (E1 to E3) and of verification (E5)."""

from collections.abc import Sequence

from cams_core import Claim, Evidence, Run
from cams_core.text import words
from cams_eval.contracts import Column, Scores
from cams_eval.corpus import sampled
from cams_eval.judge import Judge
from cams_eval.metrics import ExtractionOptions
from cams_eval.metrics.gold import covered
from cams_eval.text import joined_quotes
from cams_eval.trial import Trial

_CONTEXT_SENTENCES = 2


def _share(verdicts: Sequence[bool]) -> tuple[int, int]:
    return sum(verdicts), len(verdicts)


def _quotes(evidence: Evidence, run: Run) -> Scores:
    found = {name: run.counts[f"quotes_{name}"] for name in ("exact", "fuzzy", "unmatched")}
    spans = [claim.span for claim in evidence.claims]
    repeated = [evidence.document[span.doc_id].text.count(span.quote) > 1 for span in spans]
    return {
        "claims": (len(spans), len(evidence.documents)),
        **{name: (count, sum(found.values())) for name, count in found.items()},
        "repeated": _share(repeated),
        "recall": covered(run.topic, spans),
    }


class Extraction:
    title = "Extraction (E1 to E3)"
    needs = "a CAMS system"
    columns = (
        Column("claims", "Claims a document", 1),
        Column("supported", "Entailed by quote (E1)"),
        Column("kept", "The same, of those cited"),
        Column("filled", "Added words unsupported (E2)"),
        Column("exact", "Exact quotes"),
        Column("fuzzy", "Rescued"),
        Column("unmatched", "Dropped"),
        Column("repeated", "Quote occurs twice (E3)"),
        Column("atomic", "Atomic"),
        Column("recall", "Gold facts extracted"),
    )

    def __init__(self, options: ExtractionOptions) -> None:
        self.options = options

    def method(self, judge: Judge) -> str:
        atomic = f"Atomicity by {judge.llm_named()}" if "llm" in judge.sections else "No atomicity"
        return (
            f"E1 and E2 on up to {self.options.claims} claims a topic, judged by "
            f"{judge.nli_named()}. E2: of the claims that add words to their quote, those that its "
            f"sentence and the {_CONTEXT_SENTENCES} before do not entail. E3 is an upper bound on "
            f"wrong occurrences. {atomic}."
        )

    def _sample(self, claims: Sequence[Claim]) -> list[Claim]:
        chosen = sampled((claim.text for claim in claims), self.options.claims, 0)
        return list({claim.text: claim for claim in claims if claim.text in chosen}.values())

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (evidence := trial.summary.evidence):
            return {}
        cited = {span for sentence in trial.summary.sentences for span in sentence.citations}
        claims = self._sample(evidence.claims)
        kept = self._sample([claim for claim in evidence.claims if claim.span in cited])
        scores = dict(_quotes(evidence, trial.run))
        for name, listed in (("supported", claims), ("kept", kept)):
            scores[name] = _share(
                judge.entails([(joined_quotes([c.span]), c.text) for c in listed])
            )
        filled = [c for c in claims if not set(words(c.text)) <= set(words(c.span.quote))]
        pairs = [(judge.whole_sentences([c.span], _CONTEXT_SENTENCES), c.text) for c in filled]
        scores["filled"] = _share([not entailed for entailed in judge.entails(pairs)])
        if "llm" in judge.sections:
            scores["atomic"] = _share([len(f) == 1 for f in judge.facts([c.text for c in claims])])
        return scores


class Verification:
    title = "Verification (E5)"
    needs = "a CAMS system that verifies"
    columns = (
        Column("dropped", "Sentences dropped"),
        Column("passed", "Kept, but not entailed"),
        Column("refused", "Dropped, but entailed"),
    )

    def method(self, judge: Judge) -> str:
        return (
            f"Where the verifier and {judge.nli_named()}, disagree. The judge reads the source "
            "sentences around the citations, and errs too."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (evidence := trial.summary.evidence):
            return {}
        if trial.run.assembly.config.choice("verify").use == "none":
            return {}
        kept = [(judge.whole_sentences(s.citations), s.text) for s in trial.summary.sentences]
        failed = [d for d in trial.run.dropped if d.stage == "verify" and d.verification]
        dropped = [
            (
                judge.whole_sentences(
                    [c.span for key in d.cluster_ids for c in evidence.members(key)]
                ),
                d.text,
            )
            for d in failed
        ]
        return {
            "dropped": (len(dropped), len(dropped) + len(kept)),
            "passed": _share([not entailed for entailed in judge.entails(kept)]),
            "refused": _share(judge.entails(dropped)),
        }
