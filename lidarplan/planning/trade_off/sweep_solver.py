"""ε-constraint problems solved by the sweep: a limit on quality is one more requirement, one on time a bisection."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from lidarplan.planning.fastest import fastest_flight
from lidarplan.planning.genetic.problem import densest_aim, second_objective
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates
from lidarplan.planning.sweep.probe import is_feasible
from lidarplan.planning.sweep.search import Sweep, hopeful
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.flying import best_flown
from lidarplan.planning.trade_off.objective import limited, trade_off_of
from lidarplan.planning.trade_off.point import Point

GREATEST_DENSITY = 1e6


class SweepSolver:
    def __init__(self, surveys: Sequence[Survey]) -> None:
        """Raises where nothing can be flown at all."""
        self.surveys = tuple(surveys)
        self._sweeps: dict[float, dict[Survey, Sweep]] = {}
        """For each limit, the finished sweeps of those surveys that had a chance."""
        self.fastest = best_flown(self._pools(math.inf)) or self._default_plan
        self._points: dict[float, Point | None] = {math.inf: self.fastest}

    def least_time(self, limit: float) -> Point | None:
        """The best of all that is known to meet the limit, as a tighter one now and then leads to a faster flight."""
        if limit < self.fastest.value and limit not in self._points:
            self._points[limit] = best_flown(self._pools(limit))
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
        missed = edge
        while True:
            # Every problem solved so far narrows the search.
            timely = {limit: p for limit, p in self._points.items() if p and p.duration <= duration_limit}
            best = min(timely.values(), key=lambda point: (point.value, point.duration))
            missed = max([missed, *(limit for limit in self._points if limit not in timely and limit < best.value)])
            if best.value - missed <= TRADE_OFFS.resolution * max(self.fastest.value - edge, 1e-6 * abs(edge)):
                return best
            middle = (missed + best.value) / 2
            if self._least_likely_time(middle) > duration_limit:
                missed = middle
            else:
                self.least_time(middle)

    def estimate(self, among: tuple[Survey, ...], limit: float) -> tuple[float, float] | None:
        """The time and value that least_time would come near on these surveys, without flying anything."""
        if not (sweeps := [sweep for survey, sweep in self._swept(limit, is_step=True).items() if survey in among]):
            return None
        pool = min(sweeps, key=lambda sweep: sweep.best).candidates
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

    def _least_likely_time(self, limit: float) -> float:
        """The estimate under a limit, less the most by which any flight so far has beaten its own."""

        def estimated(limit: float) -> float:
            return min((sweep.best for sweep in self._swept(limit, is_step=True).values()), default=math.inf)

        shares = [p.duration / estimated(tried) for tried, p in self._points.items() if p and tried in self._sweeps]
        return estimated(limit) * min([1.0, *shares]) * (1 - TRADE_OFFS.estimate_doubt)

    def _pools(self, limit: float) -> list[tuple[Survey, Candidates]]:
        return [(survey, sweep.candidates) for survey, sweep in self._swept(limit).items()]

    def _swept(self, limit: float, is_step: bool = False) -> dict[Survey, Sweep]:
        """A step of a bisection starts from the sweeps under the nearest limits on either side."""
        if limit not in self._sweeps:
            tighter = max((known for known in self._sweeps if known < limit), default=None)
            looser = min((known for known in self._sweeps if known > limit), default=None)
            beside = [self._sweeps[known] for known in (tighter, looser) if is_step and known is not None]
            sweeps = {}
            for survey in self.surveys:
                similar = [known[survey] for known in beside if survey in known]
                if similar or not beside or not all(beside):
                    sweeps[survey] = Sweep(limited(survey, limit)).scan_grid(similar)
            refined = [sweep.refine() for sweep in hopeful(list(sweeps.values()))]
            self._sweeps[limit] = {survey: sweep for survey, sweep in sweeps.items() if sweep in refined}
        return self._sweeps[limit]
