"""Flight time against the lines' heading."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lidarplan.arrays import Floats
from lidarplan.plan import Plan
from lidarplan.report import canvas
from lidarplan.report.palette import ACCENT, AMBER, RED


def draw(plan: Plan, figure: Figure) -> None:
    """Lines are flown both ways, so the plan is marked at whichever of its two headings the search tried."""
    axes = figure.subplots()
    tried = np.array([(each.heading_deg, each.duration_s) for each in plan.heading_times], dtype=float)
    headings, seconds = _in_one_arc(tried[:, 0]), tried[:, 1]
    order = headings.argsort()
    axes.plot(headings[order], seconds[order] / 60, ".-", color=ACCENT, markersize=2, linewidth=1.2, label="Estimate")
    if (ruled_out := headings[np.isnan(seconds)]).size:
        on_axis = axes.get_xaxis_transform()
        axes.plot(
            ruled_out, np.full(ruled_out.size, 0.02), "|", color=RED, transform=on_axis, label="None, or far slower"
        )
    chosen = min(plan.settings.heading_deg + 180 * np.arange(-1, 4), key=lambda way: abs(headings - way).min())
    axes.plot(chosen, plan.duration_s / 60, "o", color=AMBER, label="This plan")
    axes.xaxis.set_major_locator(MaxNLocator(int(figure.get_figwidth() * 1.6), steps=[1, 1.5, 3, 4.5, 9, 10]))
    axes.xaxis.set_major_formatter(lambda degrees, _: f"{degrees % 360:g}°")
    axes.set(xlabel="True heading of the lines", ylabel="Flight time (min)")
    axes.grid(axis="y")
    canvas.legend_below(figure, axes)


def _in_one_arc(headings: Floats) -> Floats:
    """A range that passes north runs on past 360°.

    >>> _in_one_arc(np.array([0.0, 10.0, 350.0])).tolist()
    [360.0, 370.0, 350.0]
    """
    ordered = np.sort(headings)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    first = ordered[gaps.argmax() if gaps.max() > 90 else 0]
    return np.where(headings < first, headings + 360, headings)
