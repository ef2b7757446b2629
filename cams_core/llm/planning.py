"""What can be said about a run before any call: whether it can start, and what it will take."""

from collections.abc import Iterable, Sequence

from attrs import astuple, evolve, frozen

from cams_core.data.handoffs import Topic
from cams_core.data.records import Task
from cams_core.llm.caller import Caller
from cams_core.llm.numbered import decomposition
from cams_core.llm.prompting import prompt_tokens
from cams_core.llm.protocol import Reply, Request
from cams_core.pipeline import Pipeline
from cams_core.registry.components import STAGES
from cams_core.runtime.run import Run
from cams_core.text.tokens import word_count

_TOKENS_PER_WORD = 1.4


@frozen
class Forecast:
    """What a component expects to ask for one topic. It offers `forecast(run) -> Forecast`."""

    calls: int = 0
    cached_calls: int = 0
    input_tokens: int = 0
    output_tokens: int = 0

    def __add__(self, other: "Forecast") -> "Forecast":
        return Forecast(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @classmethod
    def of_known(cls, calls: Sequence[tuple[Request, int]], run: Run) -> "Forecast":
        """For requests known in advance, each with its expected output. Cached ones are free."""
        caller = Caller.of(run.assembly)
        distinct = dict(zip(caller.keys([request for request, _ in calls]), calls, strict=True))
        stored = caller.stored(list(distinct))
        new = (cls.of_guessed(r, 0, out) for key, (r, out) in distinct.items() if key not in stored)
        return sum(new, cls(cached_calls=len(stored)))

    @classmethod
    def of_guessed(
        cls, like: Request, more_input: float, output: float, calls: int = 1
    ) -> "Forecast":
        """For calls whose prompts depend on earlier replies. The sizes are those of one."""
        tokens = prompt_tokens(like) + round(more_input)
        return cls(calls, 0, calls * tokens, calls * min(round(output), like.max_tokens))


def summary_tokens(run: Run) -> float:
    """About how long the topic's summary will be."""
    source_words = sum(word_count(document.text) for document in run.topic.documents)
    return _TOKENS_PER_WORD * min(run.settings.words, source_words)


def _llm_sections(run: Run, task: Task) -> list[str]:
    config, registry = run.assembly.config, run.assembly.registry
    reads_claims = task == "attribute" and getattr(run.component(task), "reads_claims", True)
    gathers = task == "summarize" or reads_claims
    stages = {"summarize": STAGES, "attribute": ("attribute",), "ask": ("answerer",)}[task]
    gathering = ("extract", "cluster", "matcher", "conflicts") if gathers else ()
    judging = () if config.choice("verify").use == "none" else ("judge",)
    order = dict.fromkeys([*gathering, *stages, *judging])
    choices = {section: config.sections[section] for section in order if section in config.sections}
    return [name for name, c in choices.items() if "llm" in registry.get(c.kind, c.use).uses]


def check_ready(pipeline: Pipeline, task: Task = "summarize") -> None:
    """Raises now, with no call, for a missing key or device that the run would meet later."""
    run = pipeline.start(Topic("", ()))
    if _llm_sections(run, task):
        getattr(Caller.of(run.assembly).backend, "check", lambda: None)()


def _forecast(section: str, run: Run) -> Forecast | None:
    if forecast := getattr(run.component(section), "forecast", None):
        own: Forecast = forecast(run)
        return own
    if section == "verify":  # it splits each sentence into facts, which take twice the room
        return Forecast.of_guessed(decomposition(run), summary_tokens(run), 2 * summary_tokens(run))
    return None


def estimate(pipeline: Pipeline, topics: Iterable[Topic], task: Task = "summarize") -> str:
    """A table of the calls, tokens and cost to expect. It makes no call and needs no key."""
    empty = pipeline.start(Topic("", ()))
    sections = _llm_sections(empty, task)
    if not sections:
        return "This configuration makes no LLM call.\n"
    totals: dict[str, Forecast] = {}
    count = 0
    for topic in topics:
        count += 1
        run = pipeline.start(topic if task == "attribute" else evolve(topic, statements=()))
        for section in sections:
            if forecast := _forecast(section, run):
                totals[section] = totals.get(section, Forecast()) + forecast
    caller = Caller.of(empty.assembly)
    unknown = [section for section in sections if count and section not in totals]
    totals = {name: total for name, total in totals.items() if total != Forecast()}
    rows: list[tuple[str, ...]] = [("", "calls", "cached", "input tokens", "output tokens", "cost")]
    for name, total in [*totals.items(), ("total", sum(totals.values(), Forecast()))]:
        read, written = (round(caller.traits.token_scale * n) for n in astuple(total)[2:])
        cost = caller.budget.cost(Reply("", "complete", read, written))
        figures = [f"{figure:,}" for figure in (total.calls, total.cached_calls, read, written)]
        rows.append((name, *figures, "unknown" if cost is None else f"{cost:,.4f}"))
    lines = [
        f"Estimate for {count:,} topic{'s' * (count != 1)} on {empty.assembly.model_of('llm')}. "
        "Nothing was sent.",
        *("{:<10}{:>8}{:>8}{:>15}{:>15}{:>12}".format(*row) for row in rows),
        "Tokens are approximate, and leave out thinking and repairs (two calls a round).",
    ]
    if unknown:
        lines.append(f"Not counted: the calls of {', '.join(unknown)}.")
    if rows[-1][-1] == "unknown":
        lines.append("For the cost, set llm.input_price and llm.output_price (per million tokens).")
    return "\n".join(lines) + "\n"
