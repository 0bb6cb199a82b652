"""The path's height above the ground beneath it, between its least clearance and its ceiling."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from lidarplan.plan import Plan
from lidarplan.report import canvas
from lidarplan.report.figures.profile import Profile, frame_panel
from lidarplan.report.palette import ACCENT, INK, RED, RULE


def is_telling(plan: Plan, panels: Sequence[Profile]) -> bool:
    """Over level lines with no ceiling, the altitude profile says it all."""
    has_ground = plan.terrain.source == "dem" and not all(np.isnan(panel.heights).all() for panel in panels)
    return has_ground and bool(plan.format > 1 or plan.spec.aircraft.ceiling)


def draw(plan: Plan, panels: Sequence[Profile], figure: Figure) -> None:
    column = figure.subplots(len(panels), sharey=True, squeeze=False)[:, 0]
    ceiling, clearance = plan.spec.aircraft.ceiling, plan.spec.clearance
    top = max(np.nanmax(panel.heights, initial=1.0) for panel in panels)
    column[0].set_ylim(0, 1.08 * max(top, min(ceiling or 0, 2 * top)))
    for axes, panel in zip(column, panels, strict=True):
        off_lines = [(own[0], own[-1] - own[0]) for leg, own in panel.legs if not leg.line]
        axes.broken_barh(off_lines, (0, axes.get_ylim()[1]), color=RULE, alpha=0.6, lw=0, label="Turn or transit")
        axes.fill_between(panel.kilometres, *panel.heights, color=ACCENT, linewidth=0.9, label="Height")
        if clearance:
            axes.axhline(clearance, color=RED, linewidth=0.8, label=f"Least clearance, {clearance:,.0f} m")
        if ceiling:
            axes.axhline(ceiling, color=INK, linewidth=0.8, linestyle=(0, (4, 2)), label=f"Ceiling, {ceiling:,.0f} m")
        frame_panel(axes, plan, panel)
    column[-1].set_xlabel("Distance flown (km)")
    canvas.legend_below(figure, column[0])
