"""NSGA-II on a survey, with its front thinned and flown."""

from dataclasses import replace

import numpy as np

from lidarplan.planning.genetic.evolve import configured, nothing_found
from lidarplan.planning.genetic.problem import SurveyProblem
from lidarplan.planning.survey import Survey
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.flying import flown
from lidarplan.planning.trade_off.objective import trade_off_of
from lidarplan.planning.trade_off.point import Point, unbeaten
from lidarplan.progress import Progress, silent
from lidarplan.search.fronts import thin, worthwhile
from lidarplan.search.nsga2 import Nsga2Config, run_nsga2


def evolved_front(survey: Survey, flyable: Point, progress: Progress = silent) -> list[Point]:
    """Fastest first. The search only guesses at zones, so a row that is blocked tries the heading of `flyable`."""
    problem = SurveyProblem(survey, trade_off_of(survey))
    front = run_nsga2(problem, configured(Nsga2Config(), survey.mission.optimizer), progress)
    if not len(front):
        raise nothing_found("NSGA-II", "epsilon")
    front = front.take(worthwhile(front.scores.objectives))
    members, times = problem.to_fly(front.genes), front.scores.objectives[:, 0]
    lines = len(survey.strips(members[[0]], 0).member) * len(survey.blocks) * times.mean() / times[0]
    affordable = int(TRADE_OFFS.lines_in_all_rows / lines)
    rows = thin(front.scores.objectives, min(max(affordable, TRADE_OFFS.fewest_rows), TRADE_OFFS.most_rows))

    points = []
    for done, row in enumerate(rows.tolist()):
        progress("Flying the front", done, len(rows))
        settings = members[[row]]
        turned = replace(settings, headings=np.resize(flyable.settings.headings, settings.headings.shape))
        point = flown(survey, settings) or (flown(survey, turned) if survey.violation(turned)[0] == 0 else None)
        points += [point] if point else []
    if not points:
        raise nothing_found("NSGA-II", "epsilon")
    return unbeaten(points)
