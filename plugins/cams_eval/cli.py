"""`cams eval`, `cams score` and `cams export`."""

from pathlib import Path
from typing import Any

import click
from attrs import evolve

from cams_core.batch import only_writer
from cams_core.cli import PATH, emit, executor_options, say, shorthands
from cams_core.config import Typed
from cams_core.storage import dump_json, refuse_overwriting
from cams_eval.export import export, refill
from cams_eval.studyfile import built, choice_of, read_study


@click.command("eval")
@click.argument("path", metavar="STUDY.toml", type=PATH)
@click.option("--out", required=True, type=PATH, help="A folder for the report and the work.")
@click.option("--sample", type=click.IntRange(1), metavar="N", help="Use N topics, drawn by seed.")
@click.option("--set", "keys", multiple=True, metavar="SECTION.KEY=VALUE", help="A key of [base].")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@executor_options
def eval_command(
    path: Path, out: Path, sample: int | None, keys: tuple[str, ...], **flags: Any
) -> None:
    """Compare the systems of a study. The same command resumes, also after the study has grown."""
    from cams_eval.plan import plan_of
    from cams_eval.refit import fitted
    from cams_eval.report import claim_folder, write_report
    from cams_eval.scoreboard import Scoreboard
    from cams_eval.work import Work

    study = read_study(path)
    header = evolve(study.header, sample=sample or study.header.sample)
    plan = plan_of(evolve(study, header=header), [*shorthands(flags), *keys])
    claim_folder(out)
    with only_writer(out / "report.md"):
        plan = fitted(plan, out.resolve() / "models")
        work = Work(plan, out / "work")
        work.complete()
        write_report(board := Scoreboard(plan, work), out)
    say(f"{out / 'report.md'}: {len(board.topics)} of {len(plan.digests)} topics.")
    if not board.complete:
        say("Some work failed. The same command tries it again.")
        raise click.exceptions.Exit(1)


@click.command("score")
@click.argument("measure")
@click.argument("topics", type=PATH)
@click.argument("results", type=PATH)
def score_command(measure: str, topics: Path, results: Path) -> None:
    """Score the RESULTS of `cams batch` against the labels in TOPICS, and print JSON.

    MEASURE is checks, spans, summary, keypoints, briefs, sources, clusters, conflicts or answers.
    """
    from cams_eval.score import score

    emit(dump_json(score(measure, topics, results)))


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
    refuse_overwriting(output, [path, *([corpus] if corpus else [])])
    if corpus is None:
        say(f"{output}: {export(path, output)} records.")
        return
    table = {key: Typed(value) for key, _, value in (text.partition("=") for text in keys)}
    choice = choice_of("dataset", {**table, "path": str(corpus)}, "dataset", Path(), dataset)
    say(f"{output}: {refill(path, built(choice).topics(), output)} quotes restored.")
