"""Faithfulness against coverage: a curve for each swept system, and a point for each baseline."""

from collections.abc import Iterator
from io import BytesIO
from itertools import cycle
from typing import NamedTuple

from cams_eval.scoreboard import Scoreboard


class Point(NamedTuple):
    """Each axis has a value and the ends of its interval."""

    series: str
    name: str
    x: list[float]
    y: list[float]


def points_of(board: Scoreboard, keys: tuple[str, str]) -> Iterator[Point]:
    systems = board.plan.systems
    main = {board.plan.reference, *(system.curve for system in systems)}
    for s in systems:
        # Ablations and swaps would bury the curves.
        shown = s.curve or s.name in main or s.baseline.use != "cams"
        if shown and all((s.name, key) in board.estimates for key in keys):
            x, y = (board.scaled(board.estimates[s.name, key], key) for key in keys)
            yield Point(s.curve or s.name, s.name, x, y)


def drawn(points: list[Point], across: str, up: str) -> Iterator[tuple[str, bytes]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.add_subplot(xlabel=f"Coverage: {across}", ylabel=f"Faithfulness: {up}")
    lines = {}
    for series, marker in zip(dict.fromkeys(p.series for p in points), cycle("osD^vP<>X")):
        own = [point for point in points if point.series == series]
        curve = [point for point in own if point.name != series] or own
        (line,) = axes.plot([p.x[0] for p in curve], [p.y[0] for p in curve], marker=marker)
        lines[series.replace("$", r"\$")], color = line, line.get_color()
        for _, name, (x, *wide), (y, *tall) in own:
            axes.plot(wide, [y, y], [x, x], tall, color=color, alpha=0.3)
            if knob := name.removeprefix(series).strip(" ()"):
                axes.text(x, y, f"  {knob}", fontsize=7, color=color, va="bottom", parse_math=False)
            elif curve is not own:
                axes.plot(x, y, marker="*", markersize=13, color=color)
    axes.grid(alpha=0.2)
    axes.margins(x=0.14, y=0.08)
    figure.legend(lines.values(), lines, loc="outside right upper", frameon=False, fontsize=8)
    for suffix in ("png", "pdf"):
        figure.savefig(image := BytesIO(), format=suffix, dpi=130)
        yield f"frontier.{suffix}", image.getvalue()
