"""The front, drawn as in the paper's Figures 3 to 6."""

from collections import defaultdict
from functools import partial
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lidarplan.plan import Front
from lidarplan.report import canvas
from lidarplan.report.palette import ACCENT, AMBER, INK, MUTED, RED
from lidarplan.report.tables.front import marked_runs, objective

_DASHED: dict[str, Any] = {"linestyle": (0, (4, 3)), "linewidth": 0.7, "zorder": 1}


def front_png(front: Front) -> bytes:
    return canvas.png(partial(draw, front), (800, 520))


def draw(front: Front, figure: Figure) -> None:
    """Time runs upwards. Only the points of one cluster are joined, so the gaps stay open."""
    axes, second = figure.subplots(), objective(front)
    for index, (_, cluster) in enumerate(groupby(front.points, lambda point: point.cluster)):
        x, y = zip(*((second.of(point), point.duration_s) for point in cluster), strict=True)
        axes.plot(x, y, "o-", color=ACCENT, markersize=3, linewidth=1.2, label="" if index else "Front", gid="cluster")
    picked = front.points[front.picked - 1]
    at = second.of(picked), picked.duration_s
    axes.plot(*at, "o", color=INK, fillstyle="none", markersize=14, label=f"This plan: row {front.picked}")
    _draw_limits(axes, front)
    _draw_runs(axes, front)
    axes.set(xlabel=f"{second.name} ({second.unit})", ylabel="Flight time (s)")
    axes.margins(0.07)
    axes.locator_params(axis="x", nbins=int(figure.get_figwidth() * 1.2))
    canvas.legend_below(figure, axes)


def _draw_limits(axes: Axes, front: Front) -> None:
    """Each limit's line has its run's mark at the edge, a letter in capitals."""
    named = set()
    for mark, run in marked_runs(front):
        if run.limit is None:
            continue
        colour, name = (MUTED, "Limit") if run.point else (RED, "Limit not met")
        style = {**_DASHED, "color": colour, "label": "" if name in named else name}
        named.add(name)
        text: dict[str, Any] = {"color": colour, "fontsize": 8, "textcoords": "offset points"}
        if run.minimised == "duration":
            at = run.limit * objective(front).scale
            axes.axvline(at, **style)
            axes.annotate(mark, (at, 1), (0, 3), xycoords=("data", "axes fraction"), ha="center", **text)
        else:
            axes.axhline(run.limit, **style)
            axes.annotate(mark.upper(), (1, run.limit), (3, 0), xycoords=("axes fraction", "data"), va="center", **text)


def _draw_runs(axes: Axes, front: Front) -> None:
    second = objective(front)
    found = [
        (mark, run.limit, (second.of(run.point), run.point.duration_s)) for mark, run in marked_runs(front) if run.point
    ]
    extremes = {"*": "Least time", "x": f"{'Most' if second.is_maximised else 'Least'} {second.noun}"}
    for mark, limit, at in found:
        if limit is None:
            axes.plot(*at, marker=mark, linestyle="", color=INK, markersize=8, label=extremes[mark], zorder=4)
    limited = [(mark, at) for mark, limit, at in found if limit is not None]
    if not limited:
        return
    x, y = zip(*(at for _, at in limited), strict=True)
    axes.plot(x, y, "s", color=AMBER, fillstyle="none", markersize=7, label="Best within a limit")
    # Several limits often give one point, or nearly, and then share a label.
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    groups: dict[tuple[float, float], list[str]] = defaultdict(list)
    for mark, at in limited:
        near = (
            old
            for old in groups
            if abs(old[0] - at[0]) < (right - left) / 25 and abs(old[1] - at[1]) < (top - bottom) / 25
        )
        groups[next(near, at)].append(mark)
    side, offset = ("right", -7) if second.is_maximised else ("left", 7)
    for at, marks in groups.items():
        text = ", ".join(marks if len(marks) <= 5 else [*marks[:4], "…"])
        axes.annotate(text, at, (offset, 7), textcoords="offset points", color=AMBER, ha=side)
