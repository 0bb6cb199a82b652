"""ε-constraint problems solved by the genetic algorithm, as in section 6.1 of the paper."""

import math
from dataclasses import dataclass, replace

from lidarplan.model.settings import Settings
from lidarplan.planning.genetic.evolve import configured, on_other_headings
from lidarplan.planning.genetic.problem import SurveyProblem
from lidarplan.planning.survey import Survey
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.flying import best_flown, flown
from lidarplan.planning.trade_off.objective import limited, trade_off_of
from lidarplan.planning.trade_off.point import Point
from lidarplan.search.epsilon import EPSILON_GA, EpsilonProblem
from lidarplan.search.ga import ALGORITHMS, GaConfig, run_ga


@dataclass(frozen=True)
class GaSolver:
    survey: Survey

    def least_time(self, limit: float) -> Point | None:
        problem = SurveyProblem(limited(self.survey, limit))
        population = run_ga(problem, self._config)
        if not population.feasible[0]:
            return None
        settings = problem.to_fly(population.genes[:1])
        return flown(self.survey, settings) or self._turned(settings, limit)

    def best_value(self, duration_limit: float) -> Point | None:
        problem = SurveyProblem(self.survey, trade_off_of(self.survey))
        aim = duration_limit
        for _ in range(TRADE_OFFS.genetic_tries):
            population = run_ga(EpsilonProblem(problem, 1, aim if math.isfinite(aim) else None), self._config)
            if not population.feasible[0]:
                return None
            # This search has no reason to prefer a faster heading, so it gets one afterwards.
            settings = problem.to_fly(population.genes[:1])
            found = [flown(self.survey, settings), self._turned(settings, population.scores.objectives[0, 0])]
            point = min(filter(None, found), key=lambda point: point.duration, default=None)
            if point is None or point.duration <= duration_limit:
                return point
            aim = min(aim, self.survey.durations(settings)[0]) * duration_limit / point.duration
        return None

    @property
    def _config(self) -> GaConfig:
        optimizer = self.survey.mission.optimizer
        named = ALGORITHMS[optimizer.algorithm or "A7"]
        parts = replace(EPSILON_GA, sampling=named.sampling, elitism=named.elitism, niching=named.niching)
        return configured(parts, optimizer)

    def _turned(self, settings: Settings, limit: float) -> Point | None:
        return best_flown([(self.survey, on_other_headings(limited(self.survey, limit), settings))])
