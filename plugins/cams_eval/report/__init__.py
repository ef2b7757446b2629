"""Writes everything that a study gives, into its folder."""

import shutil
from contextlib import ExitStack
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import tomli_w

from cams_core.config import options_table
from cams_core.storage import atomic_writer, dump_json, replacing, write_text, writing
from cams_eval.report.frontier import write_frontier
from cams_eval.report.tables import comparison_table, metric_table, topic_rows
from cams_eval.scoreboard import Scoreboard
from cams_eval.systems import slug
from cams_eval.tabular import csv_text, markdown_text

FORMAT_VERSION = 1
MARK = ".cams-eval"
"""The file that makes a folder a study's. It lists the files of the report."""


def _write_outputs(board: Scoreboard, folder: Path) -> None:
    files = {system.name: f"{system.file_name}.jsonl" for system in board.plan.systems}
    with ExitStack() as stack:
        streams = {}
        for topic_id, records in board.records():
            for name, record in records.items():
                if record["sentences"] is None:
                    continue
                if name not in streams:
                    streams[name] = stack.enter_context(atomic_writer(folder / files[name]))
                line = {"id": topic_id, "sentences": record["sentences"]}
                streams[name].write(f"{dump_json(line)}\n".encode())


def _write_provenance(board: Scoreboard, out: Path) -> None:
    plan, systems = board.plan, {}
    for system in plan.systems:
        path = f"configs/{system.file_name}.toml"
        tables = system.config.tables()
        del tables["executor"]
        write_text(out / path, tomli_w.dumps(tables))
        systems[system.name] = {
            "config": path,
            "baseline": {"use": system.baseline.use, **options_table(system.baseline.options)},
            "postprocess": system.postprocess,
            "models": {role: sorted(names) for role, names in board.models[system.name].items()},
        }
    manifest = {
        "format_version": FORMAT_VERSION,
        "cams": version("cams"),
        "study": options_table(plan.study.header),
        "dataset": {"use": plan.study.dataset.use, **options_table(plan.study.dataset.options)},
        "topics": board.topics,
        "judge": {name: plan.judge.tables()[name] for name in plan.study.judge},
        "training": plan.study.training and options_table(plan.study.training),
        "metrics": plan.captions,
        "systems": systems,
    }
    write_text(out / "study.json", dump_json(manifest, 2) + "\n")


def _introduction(board: Scoreboard) -> str:
    plan, header = board.plan, board.plan.study.header
    notes = [
        f"{len(board.topics)} of the dataset's {plan.corpus.available} topics. Brackets are 95% "
        f"intervals from {header.resamples:,} resamples of the topics (seed {header.seed}), "
        "left out where they have no width. "
        f"† marks a difference from '{plan.reference}': see Comparisons. "
        "– is a score that does not apply."
    ]
    if lost := len(plan.corpus.digests) - len(board.topics):
        notes.append(f"Topics left out because a system failed on them: {lost}.")
    notes += [f"'{name}' was not run: {why}." for name, why in board.not_run.items()]
    if any("shipped" in names for used in board.models.values() for names in used.values()):
        notes.append(
            "Shipped models took part. Their cards name their training data: scores on those "
            "topics are optimistic."
        )
    return "\n\n".join([f"# {markdown_text(header.title)}", *map(markdown_text, notes)]) + "\n"


def _write_files(board: Scoreboard, out: Path) -> None:
    for folder in ("tables", "configs", "outputs"):
        (out / folder).mkdir(exist_ok=True)
    tables = {slug(name): metric_table(board, name) for name in board.plan.captions}
    if board.comparisons:
        tables["comparisons"] = comparison_table(board)
    sections = [_introduction(board)]
    if frontier := board.plan.study.header.frontier:
        sections.append(write_frontier(board, frontier, out))
    for name, (table, figures) in tables.items():
        sections.append(table.markdown())
        if table.rows:
            write_text(out / "tables" / f"{name}.md", table.markdown())
            write_text(out / "tables" / f"{name}.tex", table.latex())
            write_text(out / "tables" / f"{name}.csv", csv_text(figures))
    write_text(out / "topics.csv", csv_text(topic_rows(board)))
    _write_outputs(board, out / "outputs")
    _write_provenance(board, out)
    write_text(out / "report.md", "\n".join(sections))


def write_report(board: Scoreboard, out: Path) -> None:
    """Then removes the files of an earlier report that would still look current, and no others."""
    earlier = (out / MARK).read_text("utf-8").splitlines()
    with writing(out), TemporaryDirectory(".tmp", ".cams-", out) as staging:
        _write_files(board, fresh := Path(staging))
        names = [path.relative_to(fresh).as_posix() for path in fresh.rglob("*") if path.is_file()]
        write_text(out / MARK, "\n".join(sorted({*earlier, *names})))
        for name in sorted(names, key=lambda name: name == "report.md"):
            (out / name).parent.mkdir(exist_ok=True)
            with replacing(out / name) as file:
                shutil.copyfile(fresh / name, file)
        for path in list(out.glob("*")) + list(out.glob("*/*")):
            if path.relative_to(out).as_posix() in set(earlier).difference(names):
                path.unlink()
    write_text(out / MARK, "\n".join(sorted(names)))
