"""Scores the results of `cams batch` against the labels of their topics, with no model."""

import logging
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from cams_core import Evidence, InputError, Pipeline, Result, Topic, read_topics, result_from_dict
from cams_core.config import default_registry, suggestion
from cams_core.storage import gold_evidence, label, read_json_values
from cams_eval.contracts import Cited, Located, Scores, Summary
from cams_eval.judge import Judge
from cams_eval.metrics.conflicts import says
from cams_eval.metrics.gold import Words, covered
from cams_eval.text import squeezed
from cams_eval.trial import Trial

logger = logging.getLogger("cams")

_ANSWER_WORDS = 60


@frozen
class _Stored:
    """A finished result, as the baseline of a trial."""

    result: Result

    def summarize(self, trial: Trial) -> Summary:
        own = self.result
        evidence = Evidence(own.documents, own.claims, own.clusters, own.conflicts)
        return Summary(tuple(map(Cited.of, own.sentences)), evidence=evidence)

    def locate(self, trial: Trial) -> Located:
        return [s.citations for s in self.result.statements] or [()] * len(trial.topic.statements)


def checks(topic: Topic, result: Result) -> Scores:
    """Supported against the rest. A statement of a failed topic is judged wrongly."""
    true = [name == "supported" for name in label(topic, "labels", list[str]) or ()]
    verdicts = [statement.verdict for statement in result.statements]
    given = list(zip(true, (verdict == "supported" for verdict in verdicts), strict=False))
    return {
        "true_accepted": (given.count((True, True)), true.count(True)),
        "faulty_caught": (given.count((False, False)), true.count(False)),
        "unchecked": (verdicts.count("unchecked"), len(true)),
    }


def keypoints(topic: Topic, result: Result) -> Scores:
    return {"made": covered(topic, [c for s in result.sentences for c in s.citations], "keypoints")}


def sources(topic: Topic, result: Result) -> Scores:
    """Where a sentence cites a fact, the share of that fact's other documents that it cites too."""
    words, found, wanted = Words(topic), 0, 0
    for gold in gold_evidence(topic):
        reached = (
            {g.doc_id for g in words.half_cited(gold, s.citations)} for s in result.sentences
        )
        if most := max(map(len, reached), default=0):
            found, wanted = found + most - 1, wanted + len({span.doc_id for span in gold}) - 1
    return {"cited": (found, wanted)}


def briefs(topic: Topic, result: Result) -> Scores:
    """A point is made, or a rule broken, when one sentence matches all of its patterns."""
    texts, scores = [squeezed(sentence.text) for sentence in result.sentences], {}
    for column, key in (("made", "must"), ("rules_broken", "never")):
        entries = label(topic, key, list[list[str]]) or []
        met = (any(all(re.search(p, text, re.I) for p in own) for text in texts) for own in entries)
        scores[column] = sum(met), len(entries)
    return scores


def answers(topic: Topic, result: Result) -> Scores:
    """An empty list of `answers` means that the sources hold none."""
    if wanted := label(topic, "answers", list[str]):
        opening = " ".join(result.text.split()[:_ANSWER_WORDS])
        return {"answered": (any(says(opening, answer) for answer in wanted), 1)}
    declined = bool(result.documents) and not result.sentences
    return {"declined": (declined, "answers" in topic.extras)}


_OWN: dict[str, Callable[[Topic, Result], Scores]] = {
    measure.__name__: measure for measure in (checks, keypoints, sources, briefs, answers)
}
_OF_STUDIES = {
    "spans": ("localization",),
    "summary": ("rouge", "content"),
    "clusters": ("clustering",),
    "conflicts": ("conflicts",),
}


def _results(path: Path) -> Iterator[Result]:
    for where, data in read_json_values(path):
        try:
            yield result_from_dict(data)
        except InputError as error:
            if not (isinstance(data, dict) and "error" in data):
                raise InputError(f"{where}: {error}") from error


def score(measure: str, topics: Path, results: Path) -> dict[str, float]:
    """Pooled over the topics. One that has no result scores as an empty one."""
    if measure not in (known := [*_OWN, *_OF_STUDIES]):
        raise InputError(f"Unknown measure '{measure}'. {suggestion(measure, known)}")
    stored = {result.id: result for result in _results(results)}
    metrics = [default_registry().build("metric", name) for name in _OF_STUDIES.get(measure, ())]
    pipeline = Pipeline.from_config()
    totals: dict[str, Any] = defaultdict(lambda: np.zeros(2))
    for topic in read_topics(topics):
        if (result := stored.get(topic.id)) is None:
            logger.warning("Topic '%s' has no result, and scores as an empty one.", topic.id)
            result = Result(topic.id, ())
        elif [d.text for d in result.documents] != [d.text for d in topic.documents]:
            raise InputError(f"The result of '{topic.id}' was made from other documents.")
        trial = Trial(pipeline, _Stored(result), topic)
        found = [metric.measure(trial, Judge(trial.run, frozenset())) for metric in metrics]
        for scores in found or [_OWN[measure](topic, result)]:
            for key, fraction in scores.items():
                totals[key] += fraction
    scales = {column.key: column.scale for metric in metrics for column in metric.columns}
    if not any(whole for _, whole in totals.values()):
        raise InputError(f"{topics} has no labels for the measure '{measure}'.")
    return {
        key: round(float(scales.get(key, 100) * part / whole), 2)
        for key, (part, whole) in totals.items()
        if whole
    }
