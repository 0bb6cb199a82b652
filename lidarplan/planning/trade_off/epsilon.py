"""The ε-constraint method: a series of single-objective runs, each under a limit on the other objective."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from lidarplan.planning.survey import Survey
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.objective import limit_key, own_limit, signed, trade_off_of
from lidarplan.planning.trade_off.point import Point
from lidarplan.progress import Progress, silent

Minimised = Literal["duration", "trade_off"]
TASK = "Solving under each limit"


class Solver(Protocol):
    """Solves one problem. An infinite limit asks for an extreme of the front; None means that nothing was found."""

    def least_time(self, limit: float) -> Point | None:
        """With the second objective at `limit` or better."""

    def best_value(self, duration_limit: float) -> Point | None:
        """The best second objective within this many seconds."""


@dataclass(frozen=True)
class Run:
    minimised: Minimised
    limit: float
    """On the other objective; infinite for an extreme."""
    point: Point | None = None
    finding: str | None = None


def extremes() -> list[Run]:
    return [Run("duration", math.inf), Run("trade_off", math.inf)]


def even_steps(ends: Sequence[Point], steps: int) -> list[Run]:
    """Limits of both kinds, evenly spaced between the ends and without them."""

    def between(numbers: list[float], digits: int) -> list[float]:
        inner = np.linspace(min(numbers), max(numbers), steps + 2)[1:-1].round(digits)
        return sorted({float(limit) for limit in inner if min(numbers) < limit < max(numbers)})

    return [
        *(Run("duration", limit) for limit in reversed(between([point.value for point in ends], 6))),
        *(Run("trade_off", limit) for limit in between([point.duration for point in ends], 0)),
    ]


def solved(runs: Sequence[Run], solver: Solver, sweep: Solver, progress: Progress = silent) -> list[Run]:
    results = []
    for done, run in enumerate(runs):
        progress(TASK, done, len(runs))
        answered = replace(run, point=_answer(solver, run))
        results.append(answered if solver is sweep else replace(answered, finding=_shortfall(answered, sweep)))
    return results


def _answer(solver: Solver, run: Run) -> Point | None:
    return solver.least_time(run.limit) if run.minimised == "duration" else solver.best_value(run.limit)


def _shortfall(run: Run, sweep: Solver) -> str | None:
    """A genetic algorithm that stays on the wrong pulse rate shows no sign of it, so the sweep answers too."""
    if (known := _answer(sweep, run)) is None:
        return None
    if run.point is None:
        return "The genetic algorithm found nothing, but the sweep does."
    if run.minimised == "duration":
        behind = run.point.duration / known.duration - 1
    else:
        ends = [point.value for end in extremes() if (point := _answer(sweep, end))]
        behind = (run.point.value - known.value) / max(float(np.ptp(ends)), 1e-4 * abs(known.value))
    return "The sweep does better." if behind > TRADE_OFFS.behind else None


def epsilon_runs(survey: Survey, solver: Solver, sweep: Solver, progress: Progress = silent) -> list[Run]:
    """The two extremes, the limits that the spec lists, and even steps if it asks for them or lists none."""
    optimizer = survey.mission.optimizer
    ends = solved(extremes(), solver, sweep, progress)
    runs = [Run("duration", signed(survey, limit)) for limit in optimizer.limits or ()]
    runs += [Run("trade_off", limit) for limit in optimizer.duration_limits or ()]
    if optimizer.steps or not runs:
        points = [run.point for run in ends if run.point]
        runs += even_steps(points, optimizer.steps or TRADE_OFFS.steps) if points else []
    results = [*ends, *solved(runs, solver, sweep, progress)]
    if solver is sweep:
        # It remembers its answers, so a second round is quick, and lets each run gain from the later ones.
        results = solved(results, solver, sweep)
    return [_with_own_limits(survey, run) for run in results]


def _with_own_limits(survey: Survey, run: Run) -> Run:
    """Says where one of the mission's requirements, and not the run's limit, had the last word."""
    cap = survey.mission.requirements.max_density
    if run.finding is None and run.minimised == "duration" and own_limit(survey) < run.limit < math.inf:
        return replace(run, finding=f"{limit_key(survey).removeprefix('requirements.')} is tighter, and applies.")
    if run.finding is None and cap is not None and trade_off_of(survey) == "density":
        densest = run.minimised == "trade_off" and run.point and -run.point.value > 0.995 * cap
        if densest or (run.minimised == "duration" and run.limit < -cap):
            return replace(run, finding="Capped by max_density.")
    return run
