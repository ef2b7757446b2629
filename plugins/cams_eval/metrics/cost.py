"""What one summary costs. Stages that systems share are charged to each in full."""

from cams_eval.contracts import Column, Scores
from cams_eval.judge import Judge
from cams_eval.trial import Trial

_USAGE = ("calls", "input_tokens", "output_tokens", "cost")
_COUNTS = ("nli_pairs", "similarity_pairs", "embeddings")
_CACHED = (*_COUNTS, "token_embeddings", "generations")


class Cost:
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
        if replayed := sum(entry.cached_calls for entry in usage):
            spent["calls"] = replayed + sum(entry.calls for entry in usage)
        else:
            for name in _USAGE:
                if None not in (values := [getattr(entry, name) for entry in usage]):
                    spent[name] = sum(values)
            if all(counts[name] == counts[f"{name}_computed"] for name in _CACHED):
                spent["seconds"] = trial.seconds
        return {name: (value, 1) for name, value in spent.items()}
