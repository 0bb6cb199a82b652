"""The paper's figures that do not depend on its area's outline. benchmarks/paper.py runs them at full size."""

from itertools import pairwise

import pytest
from sweep_rivals import write_area

from lidarplan import load_mission, plan_mission
from tests.planning.trade_off.fronts import clusters, paper_plan
from tests.shared import ROOT


@pytest.mark.parametrize(
    ("over", "under", "low", "high"), [("P3", "P1", 0.998, 1.002), ("P2", "P1", 1.1, 1.3), ("P4", "P2", 1.0, 1.1)]
)
def test_the_problems_times_are_in_the_papers_ratios(over, under, low, high):
    assert low <= paper_plan(over).duration_s / paper_plan(under).duration_s <= high


def test_p4_against_vertical_error_has_the_four_clusters_of_table_12():
    found = clusters(paper_plan("P4", method="nsga2", trade_off="vertical_error", population=1000, generations=120))
    rates = [{point.settings.pulse_rate_hz for point in cluster} for cluster in found]
    assert rates == [{100e3}, {70e3}, {50e3}, {33e3}]
    times = [cluster[0].duration_s / found[0][0].duration_s for cluster in found]
    assert times == pytest.approx([1, 1.41, 2.02, 2.76], rel=0.2)
    ends = [100 * point.vertical_error_m for cluster in found for point in (cluster[0], cluster[-1])]
    assert ends == pytest.approx([8.07, 8.06, 8.04, 8.04, 8.024, 8.024, 8.024, 8.024], abs=0.02)


def test_p2_against_horizontal_error_has_the_gap_of_figure_3():
    found = clusters(paper_plan("P2", method="nsga2", trade_off="horizontal_error", population=1000, generations=100))
    gaps = [(slower[0].horizontal_error_m, faster[-1].horizontal_error_m) for faster, slower in pairwise(found)]
    assert max(gaps, key=lambda gap: gap[1] - gap[0]) == pytest.approx((0.131, 0.143), abs=0.005)


@pytest.mark.parametrize("problem", ["P2", "P4"])
def test_a7_ends_near_the_sweep_and_does_not_beat_it(problem):
    assert 0.998 <= paper_plan(problem, method="ga").duration_s / paper_plan(problem).duration_s <= 1.05


def test_the_sweep_flies_a_candidate_whose_best_pattern_the_estimate_misses(tmp_path):
    # The best of 30 runs of A7 takes 2747.5 s here, and is estimated at 2790.9 s.
    mission = load_mission(ROOT / "specs" / "paper" / "p3.yaml", [f"aoi={write_area(7, tmp_path)}"])
    assert plan_mission(mission).duration_s <= 1.002 * 2747.5
