"""A7 and NSGA-II against pymoo's, on the same evaluator with the same budget. Times are the process's CPU seconds.

python benchmarks/against_pymoo.py           # pymoo as it comes: several minutes
python benchmarks/against_pymoo.py --lean    # pymoo without its search for duplicates, which is faster
"""

import argparse
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import ROOT, in_turn, print_header, print_row, run_command
from paper import survey
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize

from lidarplan.arrays import Floats
from lidarplan.planning.genetic.problem import SurveyProblem
from lidarplan.search.fronts import hypervolume
from lidarplan.search.ga import GaConfig, run_ga
from lidarplan.search.nsga2 import Nsga2Config, run_nsga2
from lidarplan.search.problem import Scores

FRONTS = (("P4", "horizontal_error"), ("P4", "vertical_error"), ("P2", "horizontal_error"), ("P2", "vertical_error"))
"""The paper's Figures 3 to 6."""


@dataclass
class Timed:
    """A problem that counts the seconds spent in it."""

    problem: SurveyProblem
    seconds: float = 0.0

    @property
    def levels(self) -> Sequence[int | None]:
        return self.problem.levels

    def evaluate(self, genes: Floats) -> Scores:
        start = time.process_time()
        scores = self.problem.evaluate(genes)
        self.seconds += time.process_time() - start
        return scores


class ForPymoo(PymooProblem):
    def __init__(self, timed: Timed) -> None:
        objectives = 2 if timed.problem.trade_off else 1
        super().__init__(n_var=len(timed.levels), n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
        self.timed = timed

    def _evaluate(self, genes, out, *_, **__):
        scores = self.timed.evaluate(genes)
        out["F"], out["G"] = scores.objectives, scores.violation[:, None]


@dataclass
class Side:
    """One optimiser's runs. A result has a row per feasible point, and none where the run found nothing."""

    seconds: float = 0.0
    evaluating: float = 0.0
    results: list[Floats] = field(default_factory=list)

    def run(self, problem: SurveyProblem, search: Callable[[Timed, int], Floats], seed: int) -> None:
        timed, start = Timed(problem), time.process_time()
        self.results.append(search(timed, seed))
        self.seconds += time.process_time() - start
        self.evaluating += timed.seconds

    @property
    def timing(self) -> str:
        return f"{self.seconds / len(self.results):.2f} s ({self.evaluating / self.seconds:.0%} evaluating)"


@dataclass(frozen=True)
class Comparison:
    name: str
    ours: Side
    theirs: Side
    quality: str

    @property
    def speed_ratio(self) -> float:
        return self.theirs.seconds / self.ours.seconds


def _our_ga(timed: Timed, seed: int) -> Floats:
    end = run_ga(timed, GaConfig(seed=seed))
    return end.scores.objectives[end.feasible][:1]


def _our_nsga2(timed: Timed, seed: int) -> Floats:
    return run_nsga2(timed, Nsga2Config(seed=seed)).scores.objectives


def _pymoo(kind: type, size: GaConfig | Nsga2Config, lean: bool) -> Callable[[Timed, int], Floats]:
    def search(timed: Timed, seed: int) -> Floats:
        problem = ForPymoo(timed)
        algorithm = kind(pop_size=size.population, sampling=LHS(criterion=None), eliminate_duplicates=not lean)
        # pymoo counts the sampled population as a generation.
        found = minimize(problem, algorithm, ("n_gen", size.generations + 1), seed=seed).F
        return np.empty((0, problem.n_obj)) if found is None else found.reshape(-1, problem.n_obj)

    return search


def _alternating(problem: SurveyProblem, searches: Sequence[Callable[[Timed, int], Floats]], seeds: int) -> list[Side]:
    """Alternating, so that a change in the machine's load falls on both."""
    sides = [Side() for _ in searches]
    for seed in range(1, seeds + 1):
        for side, search in zip(sides, searches, strict=True):
            side.run(problem, search, seed)
    return sides


def compare_ga(problem: str = "P4", seeds: int = 9, lean: bool = False) -> Comparison:
    ours, theirs = _alternating(SurveyProblem(survey(problem)), [_our_ga, _pymoo(GA, GaConfig(), lean)], seeds)
    medians = [statistics.median(result.min(initial=np.inf) for result in side.results) for side in (ours, theirs)]
    return Comparison(f"A7 200 x 200, {problem}", ours, theirs, "median {:.1f} s against {:.1f} s".format(*medians))


def compare_nsga2(
    problem: str = "P4", trade_off: str = "horizontal_error", seeds: int = 1, lean: bool = False
) -> Comparison:
    searches = [_our_nsga2, _pymoo(NSGA2, Nsga2Config(), lean)]
    ours, theirs = _alternating(SurveyProblem(survey(problem), trade_off), searches, seeds)
    points = np.vstack([*ours.results, *theirs.results])
    reference = points.max(axis=0) + 0.1 * np.ptp(points, axis=0)
    volumes = [
        statistics.median(hypervolume(front, reference) if len(front) else 0.0 for front in side.results)
        for side in (ours, theirs)
    ]
    quality = f"hypervolume {volumes[0] / volumes[1]:.2%} of pymoo's" if volumes[1] else "pymoo found nothing"
    return Comparison(f"NSGA-II 2000 x 300, {problem}, {trade_off}", ours, theirs, quality)


def whole_process(pymoo_seconds: float) -> tuple[str, str, str]:
    """The command itself, which also flies and checks the rows and writes the plan, against pymoo's search alone."""
    with TemporaryDirectory() as folder:
        knobs = "optimizer.method=nsga2", "optimizer.trade_off=horizontal_error", "output.formats=csv"
        [cost] = in_turn([run_command(ROOT / "specs/paper/p4.yaml", Path(folder), *knobs)], repeats=2)
    return f"{cost.seconds:.2f} s", f"{pymoo_seconds:.2f} s", f"{pymoo_seconds / cost.seconds:.1f}"


def report(lean: bool = False, fronts: int = len(FRONTS)) -> None:
    """Prints a Markdown table."""

    def show(found: Comparison) -> None:
        print_row(found.name, found.ours.timing, found.theirs.timing, f"{found.speed_ratio:.1f}", found.quality)

    print_header("Work", "lidarplan", "pymoo", "Times as fast", "Result")
    for problem in "P2", "P4":
        show(compare_ga(problem, lean=lean))
    for problem, trade_off in FRONTS[:fronts]:
        show(found := compare_nsga2(problem, trade_off, lean=lean))
        if (problem, trade_off) == FRONTS[0]:
            print_row("The same as a whole `lidarplan run`", *whole_process(found.theirs.seconds), "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--lean", action="store_true", help="turn off pymoo's elimination of duplicates")
    parser.add_argument("--fronts", type=int, default=len(FRONTS), help="how many of the paper's four fronts to run")
    arguments = parser.parse_args()
    report(arguments.lean, arguments.fronts)
