"""Runs a trade-off method, and picks the point that becomes the plan."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from lidarplan.errors import InputError
from lidarplan.plan import EpsilonRun, Front
from lidarplan.planning.genetic.evolve import nothing_found
from lidarplan.planning.stages.fly import Flight
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.search import Sweep
from lidarplan.planning.trade_off.config import TRADE_OFFS
from lidarplan.planning.trade_off.cross_check import cross_checked
from lidarplan.planning.trade_off.epsilon import Run, Solver, epsilon_runs
from lidarplan.planning.trade_off.flying import final_flight
from lidarplan.planning.trade_off.ga_solver import GaSolver
from lidarplan.planning.trade_off.gaps import cluster_numbers
from lidarplan.planning.trade_off.nsga2 import evolved_front
from lidarplan.planning.trade_off.objective import signed, trade_off_of
from lidarplan.planning.trade_off.point import Point, objectives, unbeaten
from lidarplan.planning.trade_off.sweep_solver import SweepSolver
from lidarplan.progress import Progress, silent
from lidarplan.search.fronts import knee


def traded_off(surveys: Sequence[Survey], progress: Progress = silent) -> tuple[Flight, Front]:
    """The front, and the picked row's flight, which routing may have made faster than its row."""
    progress("Sweeping the headings", 0, 1)
    sweep = SweepSolver(surveys)
    survey = _survey_to_evolve(surveys)
    optimizer = survey.mission.optimizer
    solver: Solver = GaSolver(survey) if optimizer.solver == "ga" else sweep
    runs: list[Run] = []
    if optimizer.method == "nsga2":
        points = evolved_front(survey, sweep.fastest, progress)
    else:
        runs = epsilon_runs(survey, solver, sweep, progress)
        if not any(run.point for run in runs):
            raise nothing_found("The genetic algorithm", "sweep", "solver")
        points = unbeaten([run.point for run in runs if run.point])
    picked = _picked(points, optimizer.pick)
    in_use = tuple(dict.fromkeys(point.survey for point in points))
    clusters = cluster_numbers(objectives(points), partial(sweep.estimate, in_use), progress)
    if optimizer.cross_check:
        runs = cross_checked(points, clusters, solver, sweep, optimizer.steps or TRADE_OFFS.steps, progress)

    front = Front(
        trade_off=trade_off_of(survey),
        points=[point.row(cluster) for point, cluster in zip(points, clusters, strict=True)],
        picked=picked + 1,
        epsilon_runs=[_written(survey, run, points, clusters) for run in runs],
    )
    return final_flight(points[picked], progress), front


def _survey_to_evolve(surveys: Sequence[Survey]) -> Survey:
    """A population has one layout and one division: the layout that allows the most, divided the fastest way."""
    rivals = [survey for survey in surveys if survey.layout is surveys[0].layout]
    return min(rivals, key=lambda survey: Sweep(survey).scan_grid().best) if rivals[1:] else rivals[0]


def _picked(points: Sequence[Point], pick: str | int) -> int:
    if isinstance(pick, str):
        return knee(objectives(points)) if pick == "knee" else 0
    if pick > len(points):
        cause = f"There is no row {pick}: the front ends at row {len(points)}."
        raise InputError(cause, "Run with pick: fastest to see the rows.", "optimizer.pick")
    return pick - 1


def _written(survey: Survey, run: Run, points: Sequence[Point], clusters: Sequence[int]) -> EpsilonRun:
    limit = signed(survey, run.limit) if run.minimised == "duration" else run.limit
    row = None
    if run.point:
        front = objectives(points)
        apart = (front - objectives([run.point])) / np.maximum(np.ptp(front, axis=0), 1e-12)
        row = run.point.row(clusters[int(np.linalg.norm(apart, axis=1).argmin())])
    return EpsilonRun(
        minimised=run.minimised, limit=limit if math.isfinite(limit) else None, point=row, finding=run.finding
    )
