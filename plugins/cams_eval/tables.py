"""The tables of a study: one for each metric, and the comparisons."""

from collections.abc import Iterator
from itertools import groupby

from cams_eval.scoreboard import ALPHA, Cell, Scoreboard
from cams_eval.statistics import Estimate
from cams_eval.tabular import Table

Rows = list[list[object]]


def _shown(board: Scoreboard, cell: Cell, estimate: Estimate | None, sign: str = "") -> str:
    if estimate is None:
        return "–" if cell[0] in board.ran else "not run"
    form, mark = f"{sign}z.{board.plan.columns[cell[1]].digits}f", "†" * (cell in board.marked)
    value, low, high = (format(n, form) for n in board.scaled(estimate, cell[1]))
    return f"{value}{mark}" if value == low == high else f"{value}{mark} [{low}, {high}]"


def metric_table(board: Scoreboard, name: str) -> tuple[Table, Rows]:
    """The table to read, and its figures for a spreadsheet."""
    plan, estimates = board.plan, board.estimates
    if not (metric := plan.metrics.get(name)):
        return Table(name, f"Not run. {plan.captions[name]}"), []
    columns = {f"{name}.{column.key}": column for column in metric.columns}
    systems = [s.name for s in plan.systems if not s.curve and name in s.metrics]
    cells = [(s, key) for s in systems for key in columns if (s, key) in estimates]
    if not cells:
        return Table(metric.title, f"Not run. It needs {metric.needs}."), []
    panels = {panel: list(keys) for panel, keys in groupby(columns, lambda k: columns[k].panel)}
    rows = [
        [f"{s} ({panel})" if panel else s]
        + [_shown(board, (s, key), estimates.get((s, key))) for key in keys]
        for panel, keys in panels.items()
        for s in systems
        if s in dict(cells) or s not in board.ran
    ]
    header = ["System", *(columns[key].title for key in next(iter(panels.values())))]
    figures: Rows = [["system", "column", "value", "low", "high"]]
    figures += [[*cell, *board.scaled(estimates[cell], cell[1])] for cell in cells]
    return Table(metric.title, plan.captions[name], header, rows), figures


def comparison_table(board: Scoreboard) -> tuple[Table, Rows]:
    margin, rows = board.plan.study.header.margin, []
    figures: Rows = [["system", "column", "difference", "low", "high", "p", "p_holm", "marked"]]
    for cell, (gap, p, corrected) in board.comparisons.items():
        rows.append([*cell, _shown(board, cell, gap, "+"), f"{p:.2g}", f"{corrected:.2g}"])
        figures.append([*cell, *board.scaled(gap, cell[1]), p, corrected, cell in board.marked])
    caption = (
        f"Each system less '{board.plan.reference}', paired by topic. †: p < {ALPHA} after "
        f"Holm-Bonferroni correction over all {len(rows)} tests"
        + (f", and at least {margin:g} points." if margin else ".")
    )
    header = ["System", "Column", "Difference", "p", "p, corrected"]
    return Table("Comparisons", caption, header, rows), figures


def topic_rows(board: Scoreboard) -> Iterator[list[object]]:
    yield ["system", "topic", "column", "value", "part", "whole"]
    for system, key in board.estimates:
        scale = board.plan.columns[key].scale
        for topic_id, (part, whole) in zip(board.topics, board.parts[system, key], strict=True):
            if whole:
                yield [system, topic_id, key, scale * part / whole, part, whole]
