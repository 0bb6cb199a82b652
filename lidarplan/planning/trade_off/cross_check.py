"""Checks NSGA-II's front with ε-constraint runs: at its extremes, at even steps, and in the middle of each gap."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.epsilon import Minimised, Run, Solver, even_steps, extremes, solved
from lidarplan.planning.trade_off.point import Point, objectives
from lidarplan.progress import Progress, silent
from lidarplan.search.fronts import GAP

AGREES = "Agrees with the front."


def cross_checked(
    points: Sequence[Point],
    clusters: Sequence[int],
    solver: Solver,
    sweep: Solver,
    steps: int,
    progress: Progress = silent,
) -> list[Run]:
    front = objectives(points)
    runs: list[tuple[Run, int | None]] = [(run, None) for run in (*extremes(), *even_steps(points, steps))]
    for gap in (np.flatnonzero(np.diff(clusters)) + 1).tolist():
        duration, value = front[gap - 1 : gap + 1].mean(axis=0).tolist()
        runs += [(Run("duration", round(value, 8)), gap), (Run("trade_off", round(duration, 1)), gap)]
    checked = []
    for run, (_, aim) in zip(solved([run for run, _ in runs], solver, sweep, progress), runs, strict=True):
        if run.point:
            point = objectives([run.point])[0]
            verdicts = [on_gap(front, point, aim) if aim else None, on_rows(front, point, run.minimised), run.finding]
            run = replace(run, finding=" ".join(filter(None, verdicts)) or AGREES)
        checked.append(run)
    return checked


def on_gap(front: Floats, point: Floats, gap: int) -> str | None:
    """Whether a point that was aimed at the gap after row number `gap` fell into it, or back on one of its sides."""
    faster, slower = (front[gap - 1 : gap + 1] - point) / _extent(front)
    where = f"the gap between rows {gap} and {gap + 1}."
    as_slow = abs(front[gap, 0] - point[0]) <= TRADE_OFFS.same_time * point[0]
    if as_slow or min(np.hypot(*faster), np.hypot(*slower)) <= GAP:
        return f"Confirms {where}"
    return f"Lies inside {where}" if faster[1] > 0 and slower[0] > 0 else None


def on_rows(front: Floats, point: Floats, minimised: Minimised) -> str | None:
    """None where the point is as good as the rows beside it."""
    lead = (front - point) / [TRADE_OFFS.same_time * point[0], TRADE_OFFS.same_value * _extent(front)[1]]
    beaten = np.flatnonzero((lead >= 0).all(axis=1) & (lead > 1).any(axis=1)) + 1
    if beaten.size:
        return f"Beats row {beaten[0]}." if beaten.size == 1 else f"Beats rows {beaten[0]} to {beaten[-1]}."
    if (lead.min(axis=0) > 1).any():
        return "Reaches beyond the front."
    if ((lead <= 0).all(axis=1) & (lead[:, int(minimised == "trade_off")] < -1)).any():
        return "Falls short of the front."
    return None


def _extent(front: Floats) -> Floats:
    extent: Floats = np.maximum(np.ptp(front, axis=0), 1e-4 * np.abs(front[0]))
    return extent
