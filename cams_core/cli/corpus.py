"""`cams batch` and `cams train`."""

from collections import defaultdict
from pathlib import Path
from typing import get_args

import click

from cams_core.cli.console import emit, say
from cams_core.cli.flags import PATH, assembly_options, executor_options, focus_option, words_option
from cams_core.cli.forecast import forecast
from cams_core.config.loading import Config
from cams_core.data.records import Task
from cams_core.pipeline import Pipeline
from cams_core.registry.discovery import default_registry
from cams_core.storage.files import refuse_overwriting
from cams_core.storage.topics import read_topics


@click.command("batch")
@click.argument("topics", type=PATH)
@click.option("--out", required=True, type=PATH, help="The results file, one line a topic.")
@click.option("--task", type=click.Choice(get_args(Task)), default="summarize", show_default=True)
@words_option
@focus_option
@click.option("--dry-run", is_flag=True, help="Estimate time and LLM calls, and stop.")
@executor_options
@assembly_options
def batch_command(topics: Path, out: Path, task: Task, dry_run: bool, config: Config) -> None:
    """Run every topic of a file. The same command resumes."""
    from cams_core.batch import PipelineJob, read_batch_topics, run_batch
    from cams_core.llm import check_ready

    if dry_run:
        emit(forecast(Pipeline(config), lambda: read_topics(topics), task))
        return
    refuse_overwriting(out, [topics])
    choice = config.choice("executor")
    executor = default_registry().build("executor", choice.use, choice.options)
    if choice.use == "local":
        check_ready(Pipeline(config), task)  # before the output is touched
    job = PipelineJob.of(config, task)
    tally = run_batch(job, lambda: read_batch_topics(topics), out, executor=executor, progress=True)
    say(f"{out}: {tally.done} done, {tally.resumed} done earlier, {tally.failed} failed.")
    if tally.failed:
        raise click.exceptions.Exit(1)


@click.command("train")
@click.argument("files", metavar="TOPICS...", nargs=-1, required=True, type=PATH)
@click.option("--out", type=PATH, help="A folder for pipeline.models. Default: used at once.")
@click.option("--only", multiple=True, metavar="TRAINER", help="Fit this model alone.")
@click.option("--ids", multiple=True, metavar="[TRAINER=]PATTERN", help="Topics to learn from.")
@click.option("--folds", type=click.IntRange(2), help="Also fit models that leave out each fold.")
@click.option("--data", metavar="TEXT", help="The topics' origin and terms, for the cards.")
@assembly_options
def train_command(
    files: tuple[Path, ...],
    out: Path | None,
    only: tuple[str, ...],
    ids: tuple[str, ...],
    folds: int | None,
    data: str | None,
    config: Config,
) -> None:
    """Fit the learned models to topics and to the configured backbones."""
    from cams_core.training import train

    patterns = defaultdict(list)
    for text in ids:
        trainer, _, pattern = text.rpartition("=")
        patterns[trainer].append(pattern)
    topics = [topic for file in files for topic in read_topics(file)]
    written = train(
        config, topics, out=out, only=only, ids=patterns, folds=folds or 0, data=data, progress=True
    )
    for name, directory in written.items():
        say(f"Trained '{name}': {directory}")
