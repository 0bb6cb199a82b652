"""The paper's genetic algorithm on a survey."""

from dataclasses import fields, replace
from typing import TypeVar

import numpy as np

from lidarplan.errors import InfeasibleError
from lidarplan.model.settings import Settings
from lidarplan.planning.genetic.problem import SurveyProblem
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates
from lidarplan.progress import Progress, silent
from lidarplan.search.ga import ALGORITHMS, GaConfig, run_ga
from lidarplan.search.nsga2 import Nsga2Config
from lidarplan.spec.sections.optimizer import Optimizer

Config = TypeVar("Config", GaConfig, Nsga2Config)


def configured(defaults: Config, optimizer: Optimizer) -> Config:
    """The defaults with the knobs that the spec sets."""
    knobs = {field.name: getattr(optimizer, field.name, None) for field in fields(defaults)}
    return replace(defaults, **{name: value for name, value in knobs.items() if value is not None})


def evolve(survey: Survey, progress: Progress = silent) -> Candidates:
    """For a survey that is known to have feasible settings."""
    optimizer = survey.mission.optimizer
    problem = SurveyProblem(survey)
    population = run_ga(problem, configured(ALGORITHMS[optimizer.algorithm or "A7"], optimizer), progress)
    if not population.feasible[0]:
        raise nothing_found("The genetic algorithm", "sweep")
    feasible = population.take(np.flatnonzero(population.feasible))
    return Candidates.ranked(survey, problem.to_fly(feasible.genes), feasible.scores.objectives[:, 0])


def nothing_found(search: str, instead: str, knob: str = "method") -> InfeasibleError:
    """For a search by chance that misses what the sweep finds."""
    return InfeasibleError(
        f"{search} found no feasible settings, but the sweep does.",
        f"Use {knob}: {instead}, or a larger population, more generations or another seed.",
        f"optimizer.{knob}",
    )


def on_other_headings(survey: Survey, settings: Settings) -> Candidates:
    """One member's settings on every second degree, or more finely in a narrow range."""
    headings = np.unique(survey.headings_from(np.linspace(0, 1, 181)))
    turned = survey.on_headings(settings, headings)
    turned = turned[survey.violation(turned) == 0]
    return Candidates.ranked(survey, turned, survey.durations(turned))
