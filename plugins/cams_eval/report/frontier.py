"""Faithfulness against coverage: a curve for each swept system, and a point for each baseline."""

from importlib.util import find_spec
from itertools import cycle
from pathlib import Path

from attrs import frozen

from cams_core.storage import atomic_writer, write_text
from cams_eval.scoreboard import Scoreboard
from cams_eval.statistics import Estimate
from cams_eval.tabular import csv_text, markdown_text

_TITLE = "## Faithfulness and coverage\n\n"


@frozen
class _Point:
    series: str
    name: str
    x: Estimate
    y: Estimate


def _points(board: Scoreboard, x: str, y: str) -> list[_Point]:
    swept = {system.curve for system in board.plan.systems}
    return [
        _Point(s.curve or s.name, s.name, board.estimates[s.name, x], board.estimates[s.name, y])
        for s in board.plan.systems
        if {(s.name, x), (s.name, y)} <= board.estimates.keys()
        # Ablations and swaps would bury the curves.
        and (
            s.curve or s.name in swept or s.name == board.plan.reference or s.baseline.use != "cams"
        )
    ]


def _draw(board: Scoreboard, points: list[_Point], keys: tuple[str, str], out: Path) -> None:
    from matplotlib.figure import Figure

    across, up = (board.plan.columns[key] for key in keys)
    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.add_subplot()
    handles, labels = [], []
    for series, marker in zip(dict.fromkeys(p.series for p in points), cycle("osD^vP<>X")):
        own = [point for point in points if point.series == series]
        curve = [point for point in own if point.name != series] or own
        xs, ys = [across.scale * p.x.value for p in curve], [up.scale * p.y.value for p in curve]
        (line,) = axes.plot(xs, ys, marker=marker, linestyle="-" if len(curve) > 1 else "none")
        for point in own:
            x, y = across.scale * point.x.value, up.scale * point.y.value
            ends = up.scale * point.y.low, up.scale * point.y.high
            axes.vlines(x, *ends, color=line.get_color(), alpha=0.3)
            ends = across.scale * point.x.low, across.scale * point.x.high
            axes.hlines(y, *ends, color=line.get_color(), alpha=0.3)
            if knob := point.name.removeprefix(series).strip(" ()"):
                place = {"xytext": (4, 4), "textcoords": "offset points", "parse_math": False}
                axes.annotate(knob, (x, y), fontsize=7, color=line.get_color(), **place)
            elif curve is not own:
                axes.plot(x, y, marker="*", markersize=13, color=line.get_color())
        handles.append(line)
        labels.append(series.replace("$", r"\$"))
    axes.set(xlabel=f"Coverage: {across.title}", ylabel=f"Faithfulness: {up.title}")
    axes.grid(alpha=0.2)
    axes.margins(x=0.14, y=0.08)
    figure.legend(handles, labels, loc="outside right upper", frameon=False, fontsize=8)
    for suffix in ("png", "pdf"):
        with atomic_writer(out / f"frontier.{suffix}") as stream:
            figure.savefig(stream, format=suffix, dpi=130)


def write_frontier(board: Scoreboard, keys: tuple[str, str], out: Path) -> str:
    """Writes the plot and its figures. Returns its section of the report."""
    named = markdown_text(" and ".join(keys))
    if not (points := _points(board, *keys)):
        return f"{_TITLE}Not run. No system has both {named}.\n"
    scales = [board.plan.columns[key].scale for key in keys]
    rows: list[list[object]] = [["curve", "system"]]
    rows[0] += [key + end for key in keys for end in ("", " low", " high")]
    for point in points:
        axes = zip((point.x, point.y), scales, strict=True)
        figures = [scale * n for e, scale in axes for n in (e.value, e.low, e.high)]
        rows.append([point.series, point.name, *figures])
    write_text(out / "frontier.csv", csv_text(rows))
    if not find_spec("matplotlib"):
        return f'{_TITLE}Not drawn: pip install ".[eval]". The figures are in frontier.csv.\n'
    _draw(board, points, keys, out)
    return (
        f"{_TITLE}![The frontier](frontier.png)\n\nColumns {named}. A star is a swept system's "
        "own setting. Bars are 95% intervals.\n"
    )
