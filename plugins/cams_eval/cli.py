"""`cams eval` and `cams export`."""

from pathlib import Path

import click

from cams_core import ConfigError
from cams_core.cli import PATH, executor_options, say
from cams_core.config import default_registry
from cams_core.storage import refuse_overwriting
from cams_eval.studyfile import choice_of


@click.command("eval")
@click.argument("study", metavar="STUDY.toml", type=PATH)
@click.option("--out", required=True, type=PATH, help="A folder for the report and the work.")
@click.option("--sample", type=click.IntRange(1), metavar="N", help="Use N topics, drawn by seed.")
@click.option("--set", "keys", multiple=True, metavar="SECTION.KEY=VALUE", help="A key of [base].")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@executor_options
def eval_command(
    study: Path,
    out: Path,
    sample: int | None,
    keys: tuple[str, ...],
    no_cache: bool,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Compare the systems of a study. The same command resumes, also after the study has grown."""
    from cams_eval.evaluate import evaluate

    if workers is not None and scheduler is not None:
        raise ConfigError("Give --workers for this machine or --scheduler for a cluster, not both.")
    assignments = ["pipeline.cache=false"] if no_cache else []
    for key, value in (("workers", workers), ("scheduler", scheduler)):
        if value is not None:
            assignments += ["executor.use=dask", f"executor.{key}={value}"]
    board = evaluate(study, out, assignments=[*assignments, *keys], sample=sample)
    say(f"{out / 'report.md'}: {len(board.topics)} of {len(board.plan.corpus.digests)} topics.")
    if not board.complete:
        say("Some work failed. The same command tries it again.")
        raise click.exceptions.Exit(1)


@click.command("export")
@click.argument("path", metavar="FILE", type=PATH)
@click.option("-o", "--output", required=True, type=PATH, help="The records file to write.")
@click.option("--refill", "corpus", type=PATH, help="Restore FILE's quotes from this corpus.")
@click.option("--dataset", default="topics", metavar="NAME", help="The corpus's format.")
@click.option("--set", "keys", multiple=True, metavar="KEY=VALUE", help="An option of the dataset.")
def export_command(
    path: Path, output: Path, corpus: Path | None, dataset: str, keys: tuple[str, ...]
) -> None:
    """Write the claims of `cams batch` results without their quotes, or refill such records."""
    from cams_core.config import Typed
    from cams_eval.export import export, refill

    refuse_overwriting(output, [path, *([corpus] if corpus else [])])
    if corpus is None:
        say(f"{output}: {export(path, output)} records.")
        return
    table = {key: Typed(value) for key, _, value in (text.partition("=") for text in keys)}
    choice = choice_of("dataset", {**table, "path": str(corpus)}, "dataset", Path(), dataset)
    topics = default_registry().build("dataset", choice.use, choice.options).topics()
    say(f"{output}: {refill(path, topics, output)} quotes restored.")
