"""Topics, fixed systems and a judge whose answers can be worked out by hand."""

import json
from types import SimpleNamespace

from click.testing import CliRunner

from cams_core import Component, Judgment, Pipeline, Registry, hookimpl
from cams_core.cli.main import main
from cams_core.config.options import build_options
from cams_core.registry.discovery import default_registry
from cams_core.storage.topics import topic_from_dict
from cams_core.text import words
from cams_eval.contracts import Cited, Summary
from cams_eval.judge import Judge
from cams_eval.trial import Trial
from support import ROOT

EXAMPLES = ROOT / "examples"
FERRY = {
    "id": "ferry",
    "documents": [
        {"id": "a", "text": "The ferry sank on Monday. Twelve people were hurt. The port closed."},
        {"id": "b", "text": "A ferry sank near Orlen. Twenty people were hurt. Divers came later."},
    ],
    "reference": "The ferry sank on Monday. Divers came later.",
}


class WordJudge:
    """Entails what has no word of its own, and contradicts what differs only by "not"."""

    model = "words"
    three_way = True

    def judge(self, pairs):
        differences = (
            set(words(hypothesis)) - set(words(premise)) for premise, hypothesis in pairs
        )
        return [
            Judgment(not new, bool(new) and new != {"not"}, new == {"not"}) for new in differences
        ]

    @hookimpl
    def cams_nli_models(self):
        return [Component("words", lambda _: self)]


REGISTRY = Registry.installed({"test": WordJudge()})


def topic(**changes):
    return topic_from_dict(FERRY | changes)


def build(kind, name, **options):
    registry = default_registry()
    return registry.build(
        kind, name, build_options(registry.get(kind, name).options, options, kind)
    )


def pipeline(tables=None):
    return Pipeline.from_config({"nli": {"use": "words"}} | (tables or {}), registry=REGISTRY)


def span(run, place):
    """ "a:The port" is those words in document a."""
    doc_id, _, quote = place.partition(":")
    return run.locator(doc_id).locate(quote)


def writes(*sentences, evidence=None):
    """A system that writes these (text, place, ...)."""

    def summarize(trial):
        cited = (Cited(text, tuple(span(trial.run, p) for p in at)) for text, *at in sentences)
        return Summary(tuple(cited), evidence=evidence and evidence(trial.run))

    return SimpleNamespace(summarize=summarize)


def measure(metric, system, on=None, llm=None, **options):
    """The metric's scores on one topic, as plain ratios."""
    on, backends = on or topic(), pipeline({"llm": llm} if llm else None)
    judge = Judge(backends.start(on), frozenset(["nli", "llm"] if llm else ["nli"]))
    scores = build("metric", metric, **options).measure(Trial(backends, system, on), judge)
    return {column: part / whole for column, (part, whole) in scores.items() if whole}


def write_lines(path, *values):
    path.write_text("".join(json.dumps(value) + "\n" for value in values), encoding="utf-8")
    return path


def read_lines(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def cams(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))
