"""Writes everything that a study gives, into its folder."""

from collections.abc import Generator, Iterator
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import tomli_w

from cams_core import InputError
from cams_core.cli import emit
from cams_core.config import options_table
from cams_core.storage import dump_json, write_text, writing
from cams_eval.frontier import drawn, points_of
from cams_eval.scoreboard import Scoreboard
from cams_eval.systems import slug
from cams_eval.tables import comparison_table, metric_table, topic_rows
from cams_eval.tabular import csv_text, markdown_text

_MARK = ".cams-eval"
"""The file that makes a folder a study's. It lists the files of the report."""

File = tuple[str, str | bytes]


def claim_folder(out: Path) -> None:
    """A report replaces files by name, so it goes only into a folder of its own."""
    if out.exists() and not (out / _MARK).exists() and (out.is_file() or any(out.glob("[!.]*"))):
        raise InputError(f"{out} exists and was not written by `cams eval`. Name another --out.")
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        (out / _MARK).touch()


def _provenance(board: Scoreboard) -> Iterator[File]:
    plan, study, systems = board.plan, board.plan.study, {}
    for system in plan.systems:
        path, tables = f"configs/{slug(system.name)}.toml", system.config.tables()
        del tables["executor"]
        yield path, tomli_w.dumps(tables)
        systems[system.name] = {
            "config": path,
            "baseline": {"use": system.baseline.use, **options_table(system.baseline.options)},
            "postprocess": system.postprocess,
            "models": {role: sorted(names) for role, names in board.models[system.name].items()},
        }
    manifest = {
        "format_version": 1,
        "cams": version("cams"),
        "study": options_table(study.header),
        "dataset": {"use": study.dataset.use, **options_table(study.dataset.options)},
        "topics": board.topics,
        "judge": {name: plan.judge.tables()[name] for name in study.judge},
        "training": study.training and options_table(study.training),
        "metrics": plan.captions,
        "systems": systems,
    }
    yield "study.json", dump_json(manifest, 2)


def _introduction(board: Scoreboard) -> Iterator[str]:
    plan, header = board.plan, board.plan.study.header
    yield (
        f"{len(board.topics)} of the dataset's {plan.available} topics. Brackets are 95% intervals "
        f"from {header.resamples:,} resamples of the topics (seed {header.seed}), left out where "
        f"they have no width. † marks a difference from '{plan.reference}': see Comparisons. "
        "– is a score that does not apply."
    )
    if lost := len(plan.digests) - len(board.topics):
        yield f"Topics left out because a system failed on them: {lost}."
    for name in (system.name for system in plan.systems if system.name not in board.ran):
        failed = name in board.work.keys
        why = "it failed on every topic" if failed else "refitting needs a [training] section"
        yield f"'{name}' was not run: {why}."
    if any("shipped" in names for used in board.models.values() for names in used.values()):
        yield (
            "Shipped models took part. Their cards name their training data: scores on those "
            "topics are optimistic."
        )


def _frontier(board: Scoreboard, keys: tuple[str, str]) -> Generator[File, None, str]:
    """The plot and its figures. Returns what the report says of it."""
    named = markdown_text(" and ".join(keys))
    if not (points := list(points_of(board, keys))):
        return f"Not run. No system has both {named}."
    header = ["curve", "system", *(key + end for key in keys for end in ("", " low", " high"))]
    yield "frontier.csv", csv_text([header, *([*p[:2], *p.x, *p.y] for p in points)])
    if not find_spec("matplotlib"):
        return 'Not drawn: pip install ".[eval]". The figures are in frontier.csv.'
    yield from drawn(points, *(board.plan.columns[key].title for key in keys))
    legend = "A star is a swept system's own setting. Bars are 95% intervals."
    return f"![The frontier](frontier.png)\n\nColumns {named}. {legend}"


def _files(board: Scoreboard) -> Iterator[File]:
    header = board.plan.study.header
    sections = [f"# {markdown_text(header.title)}", *map(markdown_text, _introduction(board))]
    if header.frontier:
        sections += ["## Faithfulness and coverage", (yield from _frontier(board, header.frontier))]
    tables = {slug(name): metric_table(board, name) for name in board.plan.captions}
    if board.comparisons:
        tables["comparisons"] = comparison_table(board)
    for name, (table, figures) in tables.items():
        sections.append(table.markdown())
        if table.rows:
            yield f"tables/{name}.md", table.markdown()
            yield f"tables/{name}.tex", table.latex()
            yield f"tables/{name}.csv", csv_text(figures)
    yield "topics.csv", csv_text(topic_rows(board))
    for name in board.ran:
        written = ((key, board.work.record(name, key)["sentences"]) for key in board.topics)
        if lines := [dump_json({"id": key, "sentences": s}) for key, s in written if s is not None]:
            yield f"outputs/{slug(name)}.jsonl", "\n".join(lines)
    yield from _provenance(board)
    yield "report.md", "\n\n".join(sections)


def write_report(board: Scoreboard, out: Path) -> None:
    """First removes the files of an earlier report, which would look current, and no others."""
    earlier = (out / _MARK).read_text("utf-8").splitlines()
    with writing(out):
        for path in [*out.glob("*"), *out.glob("*/*")]:
            if path.relative_to(out).as_posix() in earlier:
                path.unlink()
        names = []
        for name, content in _files(board):
            names.append(name)
            write_text(out / _MARK, "\n".join(names))
            (out / name).parent.mkdir(exist_ok=True)
            emit(content, out / name)
