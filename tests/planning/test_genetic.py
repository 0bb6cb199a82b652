from itertools import product

import numpy as np
import pytest

from lidarplan import load_mission
from lidarplan.api import load_job
from lidarplan.errors import InfeasibleError
from lidarplan.planning.genetic import evolve as genetic
from lidarplan.planning.genetic.problem import SurveyProblem
from lidarplan.planning.stages.blocks import feasible_surveys
from lidarplan.search.ga import ALGORITHMS, GaConfig, run_ga
from tests.jobs import MODERN, NOTCHED
from tests.planning.trade_off.fronts import paper_plan
from tests.shared import ROOT

PARTS = ("encoding", "sampling", "elitism", "niching")
TABLE_4 = list(product(["real", "mixed"], ["random", "lhs"], ["none", "brcw", "brcn", "brcr"], [False, True]))


def survey_of(mission):
    job = load_job(mission)
    return feasible_surveys(job.mission, job.site)[0]


@pytest.fixture(scope="module")
def p4():
    return survey_of(load_mission(ROOT / "specs" / "paper" / "p4.yaml"))


@pytest.fixture
def evolved(chart, monkeypatch):
    """Runs a few generations under these knobs of a spec, and gives the configuration that ran."""
    configs = []
    monkeypatch.setattr(genetic, "run_ga", lambda task, config, _: configs.append(config) or run_ga(task, config))
    survey = survey_of(chart.mission(NOTCHED, **MODERN))

    def evolve(**knobs):
        mission = chart.mission(
            NOTCHED, **MODERN, optimizer={"method": "ga", "population": 40, "generations": 2, **knobs}
        )
        found = genetic.evolve(survey.with_value("optimizer", mission.optimizer))
        assert len(found)
        assert not survey.violation(found.settings).any()
        return configs[-1]

    return evolve


def test_a_spec_reaches_all_32_configurations(evolved):
    for parts in TABLE_4:
        config = evolved(**dict(zip(PARTS, parts, strict=True)))
        assert tuple(getattr(config, part) for part in PARTS) == parts


def test_a_spec_names_the_ten_algorithms(evolved):
    for name, named in ALGORITHMS.items():
        config = evolved(algorithm=name)
        assert all(getattr(config, part) == getattr(named, part) for part in PARTS)


def test_every_knob_of_the_spec_reaches_the_search_even_at_zero(evolved):
    knobs = {
        "niching": False,
        "seed": 0,
        "tournament_size": 3,
        "crossover_probability": 0,
        "crossover_index": 7,
        "mutation_probability": 0,
        "mutation_index": 0,
        "bit_mutation_probability": 0.5,
        "elite_sample": 1,
        "niches": 5,
    }
    assert evolved(algorithm="A6", **knobs) == GaConfig(
        sampling="random", elitism="brcn", population=40, generations=2, **knobs
    )


def test_the_pulse_rate_gene_picks_among_the_rates_that_reach_the_ground(p4):
    # Table 2: 100, 70, 50 and 33 kHz reach 1100, 1700, 2500 and 3500 m.
    genes = np.full((8, 6), 0.5)
    genes[:, 0] = np.repeat((np.array([1000, 1500, 2000, 3000]) - 80) / (3500 - 80), 2)
    genes[:, 4] = [1, 0] * 4
    assert (SurveyProblem(p4).settings(genes).pulse_rate / 1000).tolist() == [100, 33, 70, 33, 50, 33, 33, 33]


def test_a_plan_has_an_even_point_pattern_where_no_limit_asks_for_it(chart):
    quality = chart.plan(NOTCHED, **MODERN, optimizer={"method": "ga", "population": 40, "generations": 10}).quality
    assert quality.spacing_along_m == pytest.approx(quality.spacing_across_m, rel=0.01)


@pytest.mark.parametrize(
    "knobs",
    [
        {"method": "ga"},
        {"method": "nsga2", "trade_off": "density"},
        {"method": "epsilon", "trade_off": "density", "solver": "ga"},
    ],
    ids=lambda knobs: knobs["method"],
)
def test_a_search_that_finds_nothing_says_that_the_sweep_does(knobs):
    with pytest.raises(InfeasibleError, match="found no feasible settings, but the sweep does"):
        paper_plan("P4", population=4, generations=1, **knobs)
