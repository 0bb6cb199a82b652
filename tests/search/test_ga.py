from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from lidarplan.errors import InputError
from lidarplan.search.ga import ALGORITHMS, GaConfig, run_ga
from tests.search.problems import G06, G06_OPTIMUM, IMPOSSIBLE, MIXED, Formula

TABLE_4 = list(product(["real", "mixed"], ["random", "lhs"], ["none", "brcw", "brcn", "brcr"], [False, True]))


@pytest.mark.parametrize("seed", range(3))
def test_a7_finds_the_published_optimum_of_g06(seed):
    best = run_ga(G06, replace(ALGORITHMS["A7"], generations=1000, seed=seed)).scores.objectives[0, 0]
    assert G06_OPTIMUM <= best <= 0.9995 * G06_OPTIMUM


@pytest.mark.parametrize(("encoding", "sampling", "elitism", "niching"), TABLE_4)
def test_every_configuration_solves_a_mixed_problem(encoding, sampling, elitism, niching):
    config = GaConfig(encoding=encoding, sampling=sampling, elitism=elitism, niching=niching, generations=80)
    last = run_ga(MIXED, config)
    assert len(last) == 200
    assert MIXED.values(last.genes)[0] == pytest.approx([22, 0.5, 43], abs=0.01)
    assert ((last.genes >= 0) & (last.genes <= 1)).all()


def test_the_ten_algorithms_are_the_papers():
    parts = [(each.sampling, each.elitism, each.niching) for each in ALGORITHMS.values()]
    assert list(ALGORITHMS) == [f"A{number}" for number in range(1, 11)]
    assert parts[:4] == [("random", elitism, False) for elitism in ("none", "brcw", "brcr", "brcn")]
    assert parts[4:6] == [("random", "brcr", True), ("random", "brcn", True)]
    assert parts[6:] == [("lhs", "brcr", False), ("lhs", "brcn", False), ("lhs", "brcr", True), ("lhs", "brcn", True)]
    assert {each.encoding for each in ALGORITHMS.values()} == {"real"}


@pytest.mark.parametrize("elitism", ["brcw", "brcn", "brcr"])
def test_with_elitism_the_best_ever_is_first(elitism):
    seen = []

    def rugged(x):
        seen.extend(np.sin(1e4 * x))
        return [np.sin(1e4 * x)], []

    last = run_ga(Formula([0], [1], rugged), GaConfig(elitism=elitism, population=7, mutation_probability=1))
    assert last.scores.objectives[0, 0] == min(seen)
    assert all(a <= b for a, b in pairwise(last.scores.objectives[:, 0]))


def test_niching_keeps_a_worse_optimum_alive():
    two_wells = Formula([0], [1], lambda x: ([np.minimum((x - 0.2) ** 2, (x - 0.8) ** 2 + 0.01)], []))
    for niching in (False, True):
        last = run_ga(two_wells, GaConfig(niching=niching, generations=10))
        assert (np.mean(abs(last.genes - 0.8) < 0.1) > 0.1) == niching


@pytest.mark.parametrize("encoding", ["real", "mixed"])
def test_a_seed_gives_one_result(encoding):
    first, again, other = (run_ga(MIXED, GaConfig(encoding=encoding, generations=5, seed=s)).genes for s in (4, 4, 5))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("levels", [(None, None), (1, None), (2, 1), (4, 5)])
def test_mixed_coding_takes_any_kinds_of_variable(levels):
    problem = Formula([0, 0], [1, 1], lambda x, y: ([x + y], []), levels)
    last = run_ga(problem, GaConfig(encoding="mixed", population=51, generations=30))
    assert last.scores.objectives[0, 0] == pytest.approx(0, abs=1e-3)


def test_without_a_feasible_member_the_least_violation_is_first():
    last = run_ga(IMPOSSIBLE, GaConfig(generations=20))
    assert not last.feasible.any()
    assert last.scores.violation[0] == pytest.approx(1, abs=1e-3)


def test_each_generation_is_reported():
    reports = []
    run_ga(G06, GaConfig(generations=3), lambda task, done, total: reports.append((done, total)))
    assert reports == [(1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize(
    ("knob", "value"),
    [("population", 1), ("seed", -1), ("mutation_index", np.nan), ("crossover_probability", 90), ("niches", 0)],
)
def test_a_knob_out_of_range_is_named(knob, value):
    with pytest.raises(InputError, match=f"optimizer.{knob}: {value} is out of range"):
        GaConfig(**{knob: value})
