"""Repeats the genetic algorithm over seeds and configurations, as in the paper's Tables 5 to 11."""

import statistics
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from lidarplan.errors import InfeasibleError, InputError
from lidarplan.plan import Settings
from lidarplan.planning.batch.executor import ALL_CORES, Workers, outcomes
from lidarplan.planning.genetic.evolve import configured
from lidarplan.planning.planner import make_plan
from lidarplan.planning.stages.blocks import require_feasible
from lidarplan.progress import Progress, silent
from lidarplan.search.ga import ALGORITHMS, GaConfig
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission
from lidarplan.spec.sections.optimizer import Optimizer

OUTLIER = 1.05
"""A run that takes more than this many times the best known plan is an outlier."""
MAX_RUNS = 100_000


@dataclass(frozen=True)
class Run:
    """One seed's plan. Its time and settings are None where it found nothing feasible."""

    seed: int
    duration: float | None
    settings: Settings | None


@dataclass(frozen=True)
class Series:
    """The runs of one configuration, by seed."""

    config: GaConfig
    runs: tuple[Run, ...]

    @property
    def durations(self) -> list[float]:
        return [run.duration for run in self.runs if run.duration is not None]


@dataclass(frozen=True)
class Summary:
    """Of the feasible runs of a series. Times are seconds, and gaps are shares of the sweep's time."""

    feasible: int
    outliers: int
    minimum: float | None = None
    maximum: float | None = None
    mean: float | None = None
    deviation: float | None = None
    """The sample's standard deviation, which takes two runs."""
    best_gap: float | None = None
    mean_gap: float | None = None


@dataclass(frozen=True)
class Study:
    name: str
    sweep: float
    """The seconds of the sweep's plan."""
    series: tuple[Series, ...]

    @property
    def best_known(self) -> float:
        return min([self.sweep, *(duration for series in self.series for duration in series.durations)])

    def summary(self, series: Series) -> Summary:
        durations, slow = series.durations, OUTLIER * self.best_known
        if not durations:
            return Summary(feasible=0, outliers=0)
        mean = statistics.fmean(durations)
        return Summary(
            feasible=len(durations),
            outliers=sum(duration > slow for duration in durations),
            minimum=min(durations),
            maximum=max(durations),
            mean=mean,
            deviation=statistics.stdev(durations) if len(durations) > 1 else None,
            best_gap=min(durations) / self.sweep - 1,
            mean_gap=mean / self.sweep - 1,
        )


def run_study(
    mission: Mission,
    site: Site,
    optimizers: Sequence[Optimizer],
    seeds: int = 30,
    workers: Workers = ALL_CORES,
    progress: Progress = silent,
) -> Study:
    """Plans the mission with the sweep, and `seeds` times with each genetic algorithm, counting from its own seed."""
    _require_a_study(mission, optimizers, seeds)
    require_feasible(mission, site)
    sweep = Optimizer()
    seeded = {ga: [ga.model_copy(update={"seed": ga.seed + n}) for n in range(seeds)] for ga in optimizers}
    tasks = dict.fromkeys([sweep, *(task for series in seeded.values() for task in series)])
    runs: dict[Optimizer, Run] = {}
    progress("Studying", 0, len(tasks))
    with closing(outcomes(partial(_run, mission, site), tasks, workers)) as finished:
        for task, outcome in finished:
            if isinstance(outcome, InfeasibleError) and task is not sweep:
                outcome = Run(task.seed, None, None)
            if isinstance(outcome, Exception):
                raise outcome
            runs[task] = outcome
            progress("Studying", len(runs), len(tasks))
    series = tuple(Series(_config(ga), tuple(runs[task] for task in own)) for ga, own in seeded.items())
    return Study(mission.name, runs[sweep].duration or 0.0, series)


def _require_a_study(mission: Mission, optimizers: Sequence[Optimizer], seeds: int) -> None:
    if any(optimizer.method != "ga" for optimizer in optimizers):
        raise InputError("A study repeats the genetic algorithm.", "Leave the method at ga.", "optimizer.method")
    if mission.flight.flown:
        raise InputError("The lines of a saved plan leave nothing to search for.", "Remove this.", "flight.flown")
    if not 0 < (count := len(optimizers) * seeds) <= MAX_RUNS:
        raise InputError(f"The study has {count} runs.", f"Ask for 1 to {MAX_RUNS}.")


def _config(optimizer: Optimizer) -> GaConfig:
    return configured(ALGORITHMS[optimizer.algorithm or "A7"], optimizer)


def _run(mission: Mission, site: Site, optimizer: Optimizer) -> Run:
    plan = make_plan(mission.with_value("optimizer", optimizer), site)
    return Run(optimizer.seed, plan.duration_s, plan.settings)
