"""`cams study prepare`, `serve` and `report`."""

from pathlib import Path

import click

from cams_core import CamsError, InputError
from cams_core.batch import only_writer
from cams_core.cli import PATH, emit, printable, say
from cams_core.storage import write_text
from cams_eval.human.analysis import analyse
from cams_eval.human.design import GAP, design_of, load_design, save_design
from cams_eval.human.server import StudyServer
from cams_eval.tabular import csv_text

_COUNT = click.IntRange(1)


@click.group("study")
def study_command() -> None:
    """People check claims against what is cited for them, blind to the system."""


@study_command.command()
@click.argument("systems", metavar="[NAME=]FILE...", nargs=-1, required=True)
@click.option("--out", required=True, type=PATH, help="A new folder for the study.")
@click.option("--claims", default=255, type=_COUNT, show_default=True, help="For each system.")
@click.option("--annotators", default=3, type=_COUNT, show_default=True)
@click.option("--seed", default=0, show_default=True)
def prepare(systems: tuple[str, ...], out: Path, claims: int, annotators: int, seed: int) -> None:
    """Draw the claims from each system's output, and fix each annotator's order."""
    files: dict[str, Path] = {}
    for text in systems:
        name, _, file = ("", "", text) if Path(text).exists() else text.partition("=")
        path = Path(file or name)
        if (name := name if name and file else path.stem) in files:
            raise InputError(f"Two systems are called '{name}'. Name them, as in NAME={path}.")
        files[name] = path
    design = design_of(files, claims, annotators, seed)
    save_design(design, out)
    if claims < GAP:
        say(f"Warning: related items are only {claims} apart. Use {GAP} claims or more.")
    if annotators % len(files):
        say(f"Warning: only a multiple of {len(files)} annotators completes the Latin square.")
    say(f"{out}: {len(design.items)} items. Next: cams study serve {out}")


@study_command.command()
@click.argument("folder", type=PATH)
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8765, type=click.IntRange(0, 65535), show_default=True)
def serve(folder: Path, host: str, port: int) -> None:
    """Print each annotator's link, and collect labels until Ctrl-C."""
    load_design(folder)
    with only_writer(folder / "labels"):
        try:
            server = StudyServer(folder, (host, port))
        except OSError as error:
            raise CamsError(f"Cannot serve {host}:{port}: {error.strerror}. Try --port.") from error
        with server:
            emit("\n".join(f"{name}  {link}" for name, link in server.links.items()))
            server.serve_forever()


@study_command.command()
@click.argument("folder", type=PATH)
def report(folder: Path) -> None:
    """Print support rates, times and agreement, and write every judgment to judgments.csv."""
    table, judgments = analyse(folder)
    rows: list[list[object]] = [["annotator", "system", "topic", "claim", "label", "seconds"]]
    for j in judgments:
        rows.append([j.annotator, j.item.system, j.item.topic_id, j.item.claim, j.label, j.seconds])
    write_text(folder / "judgments.csv", csv_text(rows))
    write_text(folder / "report.tex", table.latex())
    emit(printable(table.markdown()))
