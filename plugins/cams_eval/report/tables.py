"""The tables of a study: one for each metric, and the comparisons."""

from collections import defaultdict
from collections.abc import Iterator

from cams_eval.contracts import Column
from cams_eval.scoreboard import ALPHA, Scoreboard
from cams_eval.statistics import Estimate
from cams_eval.tabular import Table

Rows = list[list[object]]


def _scaled(estimate: Estimate, column: Column) -> list[float]:
    return [column.scale * value for value in (estimate.value, estimate.low, estimate.high)]


def _shown(estimate: Estimate, column: Column, mark: str = "", sign: str = "") -> str:
    value, low, high = (f"{n:{sign}z.{column.digits}f}" for n in _scaled(estimate, column))
    return f"{value}{mark}" if value == low == high else f"{value}{mark} [{low}, {high}]"


def _cell(board: Scoreboard, system: str, key: str) -> str:
    if system in board.not_run:
        return "not run"
    if (estimate := board.estimates.get((system, key))) is None:
        return "–"
    comparison = board.comparisons.get((system, key))
    return _shown(
        estimate, board.plan.columns[key], "†" if comparison and comparison.marked else ""
    )


def metric_table(board: Scoreboard, name: str) -> tuple[Table, Rows]:
    """The table to read, and its figures for a spreadsheet."""
    plan = board.plan
    if name not in plan.metrics:
        return Table(name, f"Not run. {plan.captions[name]}"), []
    metric = plan.metrics[name]
    columns = {f"{name}.{column.key}": column for column in metric.columns}
    systems = [s.name for s in plan.systems if not s.curve and name in s.metrics]
    cells = [(s, key) for s in systems for key in columns if (s, key) in board.estimates]
    if not cells:
        return Table(metric.title, f"Not run. It needs {metric.needs}."), []
    listed = {system for system, _ in cells} | board.not_run.keys()
    panels = defaultdict(list)
    for key, column in columns.items():
        panels[column.panel].append(key)
    rows = [
        [f"{s} ({panel})" if panel else s, *(_cell(board, s, key) for key in keys)]
        for panel, keys in panels.items()
        for s in systems
        if s in listed
    ]
    header = ["System", *(columns[key].title for key in next(iter(panels.values())))]
    figures: Rows = [["system", "column", "value", "low", "high"]]
    figures += [[*cell, *_scaled(board.estimates[cell], columns[cell[1]])] for cell in cells]
    return Table(metric.title, plan.captions[name], header, rows), figures


def comparison_table(board: Scoreboard) -> tuple[Table, Rows]:
    plan, rows = board.plan, []
    figures: Rows = [["system", "column", "difference", "low", "high", "p", "p_holm", "marked"]]
    for (system, key), test in board.comparisons.items():
        column = plan.columns[key]
        shown = _shown(test.difference, column, "†" if test.marked else "", "+")
        rows.append([system, key, shown, f"{test.p:.2g}", f"{test.adjusted:.2g}"])
        gap = _scaled(test.difference, column)
        figures.append([system, key, *gap, test.p, test.adjusted, test.marked])
    margin = plan.study.header.margin
    caption = (
        f"Each system less '{plan.reference}', paired by topic. †: p < {ALPHA} after "
        f"Holm-Bonferroni correction over all {len(rows)} tests"
        + (f", and at least {margin:g} points." if margin else ".")
    )
    header = ["System", "Column", "Difference", "p", "p, corrected"]
    return Table("Comparisons", caption, header, rows), figures


def topic_rows(board: Scoreboard) -> Iterator[list[object]]:
    yield ["system", "topic", "column", "value", "part", "whole"]
    columns = board.plan.columns
    for (system, key), parts in board.parts.items():
        for topic_id, (part, whole) in zip(board.topics, parts.tolist(), strict=True):
            if whole and key in columns:
                yield [system, topic_id, key, columns[key].scale * part / whole, part, whole]
