"""Our results beside those of Dashora, Lohani and Deb (KanGAL report 2013012, 2013). docs/paper.md discusses them.

python benchmarks/paper.py               # all three parts: about 20 minutes on one core
python benchmarks/paper.py findings      # the figures that do not depend on the area's outline: one minute
python benchmarks/paper.py algorithms    # the configurations of the paper's section 5
python benchmarks/paper.py sweep         # the sweep against A7 and a grid, on generated areas
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, cycle, groupby, pairwise, product
from pathlib import Path

from harness import ROOT, print_header, print_row
from sweep_rivals import best_on_grid, feasible_grid, write_area

from lidarplan.api import load_job, plan_mission
from lidarplan.plan import FrontPoint, Plan
from lidarplan.planning.genetic.problem import SurveyProblem
from lidarplan.planning.stages.blocks import feasible_surveys
from lidarplan.planning.stages.fly import fly
from lidarplan.planning.survey import Survey
from lidarplan.search.ga import ALGORITHMS, GaConfig, run_ga
from lidarplan.spec.load import load_mission

SPECS = ROOT / "specs" / "paper"
PROBLEMS = ("P1", "P2", "P3", "P4")
SEEDS = 30
AREAS = 20
SWEEP_SLACK = 0.002
OUTLIER = 1.05
CLUSTER_TIMES = (1.0, 1.41, 2.02, 2.76)
CLUSTER_ERRORS = ((8.06, 8.07), (8.04, 8.04), (8.024, 8.024), (8.024, 8.024))
"""Table 12: the least and greatest vertical error of each cluster, in cm."""


@dataclass(frozen=True)
class Row:
    claim: str
    paper: str
    ours: str
    accepted: str
    holds: bool


@dataclass(frozen=True)
class Runs:
    """The seconds that each feasible run ended at, and the best time known."""

    times: tuple[float, ...]
    best_known: float

    @property
    def outliers(self) -> int:
        return sum(time > OUTLIER * self.best_known for time in self.times)


@cache
def plan(problem: str, *overrides: str) -> Plan:
    return plan_mission(load_mission(SPECS / f"{problem.lower()}.yaml", overrides))


@cache
def survey(problem: str, *overrides: str) -> Survey:
    job = load_job(load_mission(SPECS / f"{problem.lower()}.yaml", overrides))
    return feasible_surveys(job.mission, job.site)[0]


@cache
def runs(problem: str, config: GaConfig, seeds: int, *overrides: str) -> Runs:
    """The best member of each run is flown, so its time is a flight's and not the search's estimate."""
    task = SurveyProblem(survey(problem, *overrides))
    ends = [run_ga(task, replace(config, seed=seed)) for seed in range(1, seeds + 1)]
    times = tuple(fly(task.survey, task.settings(end.genes[:1]))[0].duration for end in ends if end.feasible[0])
    return Runs(times, min([plan(problem, *overrides).duration_s, *times]))


def clusters(problem: str, trade_off: str) -> list[list[FrontPoint]]:
    """Of NSGA-II at the paper's size."""
    front = plan(problem, "optimizer.method=nsga2", f"optimizer.trade_off={trade_off}").front
    assert front
    return [list(points) for _, points in groupby(front.points, lambda point: point.cluster)]


def time_ratios() -> Iterator[Row]:
    for over, under, paper, low, high in (
        ("P3", "P1", 1.0, 0.998, 1.002),
        ("P2", "P1", 1.185, 1.1, 1.3),
        ("P4", "P2", 1.04, 1.0, 1.1),
    ):
        ratio = plan(over).duration_s / plan(under).duration_s
        yield Row(
            f"{over} time / {under} time", f"{paper:.3f}", f"{ratio:.3f}", f"{low} to {high}", low <= ratio <= high
        )


def vertical_front() -> Iterator[Row]:
    found = clusters("P4", "vertical_error")
    rates = [{point.settings.pulse_rate_hz for point in cluster} for cluster in found]
    one_each = rates == [{100e3}, {70e3}, {50e3}, {33e3}]
    yield Row("P4 against vertical error: clusters, one per pulse rate", "4", str(len(found)), "4", one_each)

    times = [cluster[0].duration_s / found[0][0].duration_s for cluster in found]
    near = one_each and all(abs(ours / theirs - 1) <= 0.2 for ours, theirs in zip(times, CLUSTER_TIMES, strict=True))
    paper, ours = (" : ".join(f"{time:.2f}" for time in row) for row in (CLUSTER_TIMES, times))
    yield Row("Their times relative to the fastest", paper, ours, "within 20 %", near)

    errors = [tuple(100 * (point.vertical_error_m or 0) for point in (cluster[-1], cluster[0])) for cluster in found]
    near = one_each and all(
        abs(a - b) <= 0.02 for pair in zip(errors, CLUSTER_ERRORS, strict=True) for a, b in zip(*pair, strict=True)
    )
    ours = ", ".join(f"{low:.3f} to {high:.3f}" for low, high in errors)
    yield Row("Their vertical errors, cm", "8.06 to 8.07, 8.04, 8.024, 8.024", ours, "within 0.02", near)


def horizontal_gap() -> Iterator[Row]:
    found = clusters("P2", "horizontal_error")
    gaps = [
        (100 * (slower[0].horizontal_error_m or 0), 100 * (faster[-1].horizontal_error_m or 0))
        for faster, slower in pairwise(found)
    ]
    low, high = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0, 0))
    near = abs(low - 13.1) <= 0.5 and abs(high - 14.3) <= 0.5
    claim = "P2 against horizontal error: the widest gap, cm"
    yield Row(claim, "13.1 to 14.3", f"{low:.2f} to {high:.2f}", "ends within 0.5", near)


def reliability(seeds: int) -> Iterator[Row]:
    for problem, allowed in ("P2", 4), ("P4", 1):
        found = runs(problem, ALGORITHMS["A7"], seeds)
        yield Row(
            f"A7 on {problem}, population 200: feasible runs; outliers",
            f"30; {allowed}",
            f"{len(found.times)}; {found.outliers}",
            f"{seeds}; at most {allowed}",
            len(found.times) == seeds and found.outliers <= allowed,
        )


def findings(seeds: int) -> bool:
    """The paper's figures that do not depend on its area's outline."""
    print_header("Problem", "Sweep, s", "Lower bound, s")
    for problem in PROBLEMS:
        print_row(problem, f"{plan(problem).duration_s:.1f}", f"{plan(problem).lower_bound_s:.1f}")
    print_header("Result", "Paper", "lidarplan", "Accepted", "Holds")
    holds = True
    for row in chain(time_ratios(), vertical_front(), horizontal_gap(), reliability(seeds)):
        print_row(row.claim, row.paper, row.ours, row.accepted, "yes" if row.holds else "NO")
        holds &= row.holds
    return holds


def algorithms(seeds: int) -> bool:
    """The configurations of the paper's section 5. Nothing is required of them."""
    series = [*product(["P1"], ["mixed", "real"], [60, 200], ["A1", "A2", "A3", "A4"])]
    series += product(["P2"], ["real"], [200], ALGORITHMS)
    series += product(["P3", "P4"], ["real"], [200], ["A7", "A8"])
    figures = "Least, s", "Most, s", "Mean, s", "Deviation, s"
    print_header("Problem", "Algorithm", "Coding", "Population", *figures, "Outliers / feasible")
    for problem, encoding, size, name in series:
        found = runs(problem, replace(ALGORITHMS[name], encoding=encoding, population=size), seeds)
        measures = (min, max, statistics.fmean, statistics.stdev)
        cells = [f"{measure(found.times):.1f}" if len(found.times) > 1 else "" for measure in measures]
        print_row(problem, name, encoding, size, *cells, f"{found.outliers} / {len(found.times)}")
    return True


def sweep(seeds: int) -> bool:
    """On each generated area the sweep may be SWEEP_SLACK slower than the best run of A7 or the grid's best."""
    grids = {problem: feasible_grid(survey(problem)) for problem in PROBLEMS}
    rivals = f"Best of {seeds} A7, s", "Grid, s", "Sweep against A7", "Sweep against grid"
    print_header("Area", "Problem", "km²", "Sweep, s", *rivals, "Holds")
    holds = True
    with tempfile.TemporaryDirectory() as folder:
        for number, problem in zip(range(1, AREAS + 1), cycle(PROBLEMS)):
            area = f"aoi={write_area(number, Path(folder))}"
            ours, site = plan(problem, area), survey(problem, area)
            evolved = min(runs(problem, ALGORITHMS["A7"], seeds, area).times)
            gridded = fly(site, best_on_grid(site, grids[problem]))[0].duration
            lags = [ours.duration_s / rival - 1 for rival in (evolved, gridded)]
            cells = [f"{figure:.1f}" for figure in (ours.area_m2 / 1e6, ours.duration_s, evolved, gridded)]
            within = max(lags) <= SWEEP_SLACK
            print_row(number, problem, *cells, *(f"{100 * lag:+.2f} %" for lag in lags), "yes" if within else "NO")
            holds &= within
    return holds


if __name__ == "__main__":
    parts = {part.__name__: part for part in (findings, algorithms, sweep)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", nargs="?", choices=parts, help="only this one")
    parser.add_argument("--seeds", type=int, default=SEEDS, help="runs of each algorithm")
    arguments = parser.parse_args()
    held = [part(arguments.seeds) for name, part in parts.items() if arguments.part in (name, None)]
    sys.exit(0 if all(held) else 1)
