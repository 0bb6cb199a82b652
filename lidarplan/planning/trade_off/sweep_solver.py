"""ε-constraint problems solved by the sweep: a limit on quality is one more requirement, one on time a bisection."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from lidarplan.planning.fastest import HOPELESS, fastest_flight
from lidarplan.planning.genetic.problem import densest_aim, second_objective
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates
from lidarplan.planning.sweep.probe import is_feasible
from lidarplan.planning.sweep.search import Sweep
from lidarplan.planning.trade_off.flying import best_flown
from lidarplan.planning.trade_off.objective import limited, trade_off_of
from lidarplan.planning.trade_off.point import Point

RESOLUTION = 4e-3
"""A bisection ends at this share of the second objective's range."""
GREATEST_DENSITY = 1e6


class SweepSolver:
    def __init__(self, surveys: Sequence[Survey]) -> None:
        """Raises where nothing can be flown at all."""
        self.surveys = tuple(surveys)
        self._pools: dict[tuple[tuple[Survey, ...], float], list[tuple[Survey, Candidates]]] = {}
        self.fastest = best_flown(self._swept(self.surveys, math.inf)) or self._default_plan
        self._points: dict[float, Point | None] = {math.inf: self.fastest}

    def least_time(self, limit: float) -> Point | None:
        """The best of all that is known to meet the limit, as a tighter one now and then leads to a faster flight."""
        if limit < self.fastest.value and limit not in self._points:
            self._points[limit] = best_flown(self._swept(self.surveys, limit))
        within = [p for tried, p in self._points.items() if p and min(tried, p.value) <= limit]
        return min(within, key=lambda point: (point.duration, point.value), default=None)

    def best_value(self, duration_limit: float) -> Point | None:
        if not any(point and point.duration <= duration_limit for point in self._points.values()):
            if self._default_plan.duration > duration_limit:
                return None
            self._points[self._default_plan.value] = self._default_plan
        edge = self._tightest_limit
        if math.isinf(duration_limit) and (extreme := self.least_time(edge)):
            return extreme
        while True:
            # Every problem solved so far narrows the search.
            timely = {limit: p for limit, p in self._points.items() if p and p.duration <= duration_limit}
            best = min(timely.values(), key=lambda point: (point.value, point.duration))
            missed = max([edge, *(limit for limit in self._points if limit not in timely and limit < best.value)])
            if best.value - missed <= RESOLUTION * max(self.fastest.value - edge, 1e-6 * abs(edge)):
                return best
            self.least_time((missed + best.value) / 2)

    def estimate(self, among: tuple[Survey, ...], limit: float) -> tuple[float, float] | None:
        """The time and value that least_time would come near on these surveys, without flying anything."""
        if not (pools := [pool for _, pool in self._swept(among, limit)]):
            return None
        pool = min(pools, key=lambda pool: pool.best)
        return pool.best, float(second_objective(pool.survey.scan(pool.settings[[0]]), trade_off_of(pool.survey))[0])

    @cached_property
    def _default_plan(self) -> Point:
        """The flight of method sweep, which tries harder and routes its lines. What it meets, a front must meet."""
        flight = fastest_flight(self.surveys)
        return replace(Point.of(flight), routed=flight)

    @cached_property
    def _tightest_limit(self) -> float:
        """The best value that any settings have, whether or not their lines can be flown."""
        met, survey = self.fastest.value, self.surveys[0]
        missed = 0.0 if met > 0 else -GREATEST_DENSITY
        if met <= 0 and survey.mission.requirements.density_from == "all-swaths":
            missed = min(-densest_aim(survey), met)
        while met - missed > 1e-7 * abs(met):
            middle = (met + missed) / 2
            if any(is_feasible(limited(survey, middle)) for survey in self.surveys):
                met = middle
            else:
                missed = middle
        return met

    def _swept(self, among: tuple[Survey, ...], limit: float) -> list[tuple[Survey, Candidates]]:
        if (among, limit) not in self._pools:
            sweeps = [(survey, Sweep(limited(survey, limit)).scan_grid()) for survey in among]
            grids = [sweep.best for _, sweep in sweeps]
            self._pools[among, limit] = [
                (survey, sweep.refine().candidates)
                for (survey, sweep), best in zip(sweeps, grids, strict=True)
                if best <= HOPELESS * min(grids) < math.inf
            ]
        return self._pools[among, limit]
