"""Diagnostics of extraction (E1 to E3), of verification (E5) and of cost."""

from collections.abc import Sequence

from attrs import field, frozen, validators

from cams_core import Claim
from cams_core.text import words
from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.metrics.gold import covered
from cams_eval.text import sampled, squeezed
from cams_eval.trial import Trial

_CONTEXT_SENTENCES = 2
_COUNTS = ("nli_pairs", "similarity_pairs", "embeddings")


def _share(verdicts: Sequence[bool]) -> tuple[int, int]:
    return sum(verdicts), len(verdicts)


@frozen
class Extraction:
    """Diagnostics of extraction (E1 to E3)."""

    claims: int = field(default=20, validator=validators.ge(1))
    """How many claims of each topic the judges read."""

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

    def method(self, judge: Judge) -> str:
        atomic = f"Atomicity by {judge.llm_named()}" if "llm" in judge.sections else "No atomicity"
        return (
            f"E1 and E2 on up to {self.claims} claims a topic, judged by "
            f"{judge.nli_named()}. E2: of the claims that add words to their quote, those that its "
            f"sentence and the {_CONTEXT_SENTENCES} before do not entail. E3 is an upper bound on "
            f"wrong occurrences. {atomic}."
        )

    def _sample(self, claims: Sequence[Claim]) -> list[Claim]:
        chosen = sampled((claim.text for claim in claims), self.claims)
        return list({claim.text: claim for claim in claims if claim.text in chosen}.values())

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None or not (evidence := trial.summary.evidence):
            return {}
        cited, spans = set(trial.summary.citations), [claim.span for claim in evidence.claims]
        claims = self._sample(evidence.claims)
        kept = self._sample([claim for claim in evidence.claims if claim.span in cited])
        found = {
            name: trial.run.counts[f"quotes_{name}"] for name in ("exact", "fuzzy", "unmatched")
        }
        filled = [c for c in claims if not set(words(c.text)) <= set(words(c.span.quote))]
        pairs = [(judge.whole_sentences([c.span], _CONTEXT_SENTENCES), c.text) for c in filled]
        scores = {
            "claims": (len(spans), len(evidence.documents)),
            "supported": _share(judge.entails([(squeezed(c.span.quote), c.text) for c in claims])),
            "kept": _share(judge.entails([(squeezed(c.span.quote), c.text) for c in kept])),
            "filled": _share([not entailed for entailed in judge.entails(pairs)]),
            **{name: (count, sum(found.values())) for name, count in found.items()},
            "repeated": _share(
                [evidence.document[s.doc_id].text.count(s.quote) > 1 for s in spans]
            ),
            "recall": covered(trial.topic, spans),
        }
        if "llm" in judge.sections:
            scores["atomic"] = _share([len(f) == 1 for f in judge.facts([c.text for c in claims])])
        return scores


@frozen
class Verification:
    """Diagnostics of verification (E5)."""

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
        dropped = []
        for lost in trial.run.dropped:
            if lost.stage == "verify" and lost.verification:
                spans = [claim.span for key in lost.cluster_ids for claim in evidence.members(key)]
                dropped.append((judge.whole_sentences(spans), lost.text))
        return {
            "dropped": (len(dropped), len(dropped) + len(kept)),
            "passed": _share([not entailed for entailed in judge.entails(kept)]),
            "refused": _share(judge.entails(dropped)),
        }


@frozen
class Cost:
    """Calls, tokens, money and time for a summary."""

    title = "Cost of a summary"
    needs = "a system that writes summaries"
    columns = (
        Column("calls", "LLM calls", 1),
        Column("input_tokens", "Tokens in", 1, 0),
        Column("output_tokens", "Tokens out", 1, 0),
        Column("cost", "Price", 1, 4),
        Column("nli_pairs", "NLI pairs", 1, 0),
        Column("similarity_pairs", "Similarity pairs", 1, 0),
        Column("embeddings", "Embeddings", 1, 0),
        Column("seconds", "Seconds", 1),
    )

    def method(self, judge: Judge) -> str:
        return (
            "Means over topics. Calls, pairs and embeddings include those answered from the cache. "
            "Tokens, price and seconds are given only for topics on which the cache saved nothing: "
            "measure them with --no-cache."
        )

    def measure(self, trial: Trial, judge: Judge) -> Scores:
        if trial.summary is None:
            return {}
        usage, counts = trial.run.usage, trial.run.counts
        spent: dict[str, float] = {name: counts[name] for name in _COUNTS}
        spent["calls"] = sum(entry.calls + entry.cached_calls for entry in usage)
        if not any(entry.cached_calls for entry in usage):
            for name in ("input_tokens", "output_tokens", "cost"):
                if None not in (values := [getattr(entry, name) for entry in usage]):
                    spent[name] = sum(values)
            cacheable = (*_COUNTS, "token_embeddings", "generations")
            if all(counts[name] == counts[f"{name}_computed"] for name in cacheable):
                spent["seconds"] = trial.seconds
        return {name: (value, 1) for name, value in spent.items()}
