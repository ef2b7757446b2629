"""Baselines that prompt the LLM. Things are labelled S1, P2 or H3, so that no id is copied."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any

from attrs import field, frozen, validators

from cams_core import BackendError, Run, Span
from cams_core.llm import (
    Request,
    ask,
    has_records,
    inert,
    one_line,
    parse_records,
    read_prompt,
    records_schema,
)
from cams_core.text import word_count
from cams_eval.contracts import Cited, Located, Summary
from cams_eval.judge import Judge
from cams_eval.text import passages
from cams_eval.trial import Trial


def _numbers(labels: Iterable[str]) -> list[int]:
    return list(dict.fromkeys(int(n) for label in labels for n in re.findall(r"\d{1,9}", label)))


def _sources(run: Run) -> str:
    return "\n\n".join(
        f'<source label="S{number}">\n{inert(document.text)}\n</source>'
        for number, document in enumerate(run.topic.documents, 1)
    )


def _records(
    prompt: str, texts: Sequence[str], fields: Mapping[str, Any], run: Run, name: str = "sentences"
) -> list[tuple[dict[str, Any], ...]]:
    """The records of the reply to each text, with room for quotes several times a summary."""
    system, schema = read_prompt("cams_eval", prompt), records_schema(name, fields)
    requests = [Request(system, text, 1024 + 8 * run.settings.words, schema) for text in texts]
    replies = ask(requests, run, lambda text: has_records(text, fields))
    for reply in replies:
        if not reply.answered:
            raise BackendError(f"The LLM gave no usable answer: {reply.problem}.")
    return [parse_records(reply.text, fields).items for reply in replies]


def _quoted(quotes: Iterable[tuple[str, str]], run: Run, claim: str = "") -> tuple[Span, ...]:
    """Each (source label, quote) through CAMS's resolver. Without a label, any source will do."""
    found, rho = [], run.settings.rho
    for source, quote in quotes:
        places = [d for at, d in enumerate(run.documents, 1) if _numbers([source]) in ([], [at])]
        spans = (run.locator(doc_id).locate(quote, claim=claim, rho=rho) for doc_id in places)
        found.append(next(filter(None, spans), None))
    return tuple(dict.fromkeys(filter(None, found)))


@frozen
class PassageCiter:
    """One LLM call that writes the summary and cites numbered passages."""

    passage_words: int = field(default=100, validator=validators.ge(1))
    """The size of the numbered passages."""

    def summarize(self, trial: Trial) -> Summary:
        run, fields = trial.run, {"text": str, "passages": list[str]}
        numbered = dict(enumerate(passages(run, self.passage_words), 1))
        listed = "\n".join(f"P{number}: {one_line(p.quote)}" for number, p in numbered.items())
        prompt = f"Length: {run.settings.words} words.\n\n{listed}"
        sentences = (
            Cited(s["text"], tuple(numbered[n] for n in _numbers(s["passages"]) if n in numbered))
            for s in _records("cite_passages.txt", [prompt], fields, run)[0]
        )
        return Summary(tuple(sentences))


@frozen
class Quoter:
    """One LLM call whose quotes go through the resolver, with nothing else of CAMS."""

    def summarize(self, trial: Trial) -> Summary:
        run, sentences = trial.run, []
        fields = {"text": str, "quotes": list[str], "sources": list[str]}
        prompt = f"Length: {run.settings.words} words.\n\n{_sources(run)}"
        for written in _records("cite_quotes.txt", [prompt], fields, run)[0]:
            quotes = zip(chain(written["sources"], repeat("")), written["quotes"], strict=False)
            sentences.append(Cited(written["text"], _quoted(quotes, run, written["text"])))
        return Summary(tuple(sentences))


def _highlights(tasks: Sequence[str], run: Run) -> list[tuple[Span, ...]]:
    prompts = [f"Task: {task}\n\n{_sources(run)}" for task in tasks]
    answers = _records("highlight.txt", prompts, {"source": str, "quote": str}, run, "spans")
    return [_quoted(((span["source"], span["quote"]) for span in spans), run) for spans in answers]


@frozen
class AttributeFirst:
    """Selects spans, plans sentences, then writes them (Slobodkin et al. 2024)."""

    spans: int = field(default=15, validator=validators.ge(1))
    """The most source spans that it may select."""

    def summarize(self, trial: Trial) -> Summary:
        run, written = trial.run, list[Cited]()
        task = f"the {self.spans} spans, at most, for a summary of {run.settings.words} words."
        waiting = dict(enumerate(_highlights([task], run)[0][: self.spans], 1))
        listed = "\n".join(f"H{number}: {one_line(s.quote)}" for number, s in waiting.items())
        plan = _records("plan.txt", [listed], {"highlights": list[str]}, run)[0] if waiting else ()
        around = Judge(run, frozenset()).whole_sentences
        for step in plan:
            group = tuple(waiting.pop(n) for n in _numbers(step["highlights"]) if n in waiting)
            so_far = one_line(Summary(tuple(written)).text)
            if group and word_count(so_far) < run.settings.words:
                shown = "\n\n".join(
                    f"Highlight: {one_line(span.quote)}\nAround it: {one_line(around([span]))}"
                    for span in group
                )
                prompt = f"Summary so far: {so_far or '(nothing)'}\n\n{shown}"
                (fused,) = _records("fuse.txt", [prompt], {"text": str}, run)
                written += [Cited(sentence["text"], group) for sentence in fused[:1]]
        return Summary(tuple(written))

    def locate(self, trial: Trial) -> Located:
        tasks = [f"the spans behind this sentence: {one_line(s)}" for s in trial.topic.statements]
        return _highlights(tasks, trial.run)
