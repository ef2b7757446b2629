"""The paper's evaluation: `cams eval`, `cams score`, `cams export` and `cams study`.

A built-in dataset, metric or baseline is its own options class, and loads its libraries on use.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from cams_core import Component, hookimpl
from cams_eval.baselines import bounds, controls, extractive, imported, prompted, seq2seq
from cams_eval.datasets import corpora, spark
from cams_eval.metrics import alignments, citations, conflicts, content, encoders, fidelity, modules

_LLM = ("llm",)


def _offer(name: str, options: type, **more: Any) -> Component:
    summary = (options.__doc__ or "").partition("\n")[0]
    return Component(name, lambda built: built, summary, options, **more)


def _command(module: str, name: str) -> Callable[[Any], Any]:
    return lambda _: getattr(import_module(f"cams_eval.{module}"), f"{name}_command")


@hookimpl
def cams_datasets() -> list[Component]:
    return [
        _offer("topics", corpora.TopicsFile),
        _offer("multinews", corpora.MultiNews),
        _offer("wcep", corpora.Wcep),
        _offer("diversesumm", corpora.DiverseSumm),
        _offer("spark", spark.Spark),
    ]


@hookimpl
def cams_metrics() -> list[Component]:
    return [
        _offer("rouge", content.Rouge, needs=("rouge_score",), extra="eval"),
        _offer("bertscore", encoders.BertScore),
        _offer("coverage", content.Coverage),
        _offer("divergent", content.Divergent),
        _offer("content", content.Content),
        _offer("summac", fidelity.SummaC),
        _offer("factscore", fidelity.FActScore),
        _offer("alignscore", encoders.AlignScore),
        _offer("citations", citations.Citations),
        _offer("localization", alignments.Localization),
        _offer("clustering", alignments.Clustering),
        _offer("conflicts", conflicts.Conflicts),
        _offer("extraction", modules.Extraction),
        _offer("verification", modules.Verification),
        _offer("cost", modules.Cost),
    ]


@hookimpl
def cams_baselines() -> list[Component]:
    return [
        _offer("cams", controls.Cams),
        _offer("posthoc", controls.Posthoc),
        _offer("oracle", controls.OracleSelector),
        _offer("extract-select-rewrite", controls.ExtractSelectRewrite),
        _offer("lead", extractive.Lead),
        _offer("lexrank", extractive.LexRank),
        _offer("llm", prompted.PassageCiter, uses=_LLM),
        _offer("llm-quotes", prompted.Quoter, uses=_LLM),
        _offer("attribute-first", prompted.AttributeFirst, uses=_LLM),
        _offer("seq2seq", seq2seq.Seq2Seq),
        _offer("imported", imported.Imported),
        _offer("retrieval", bounds.Retrieval),
        _offer("cite-top-2", bounds.CiteTopTwo),
        _offer("gold-claims", bounds.GoldClaims),
    ]


@hookimpl
def cams_commands() -> list[Component]:
    return [
        Component("eval", _command("cli", "eval"), "Compare systems, in tables and figures."),
        Component("score", _command("cli", "score"), "Score batch results against labels."),
        Component("export", _command("cli", "export"), "Write or refill claim-span records."),
        Component("study", _command("human.cli", "study"), "Run a blinded study with people."),
    ]
