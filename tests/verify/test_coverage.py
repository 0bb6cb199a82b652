import re

import numpy as np
import pytest
import shapely

from lidarplan.spec.sections.equipment import PulseRate
from lidarplan.spec.sections.flight import Wind
from lidarplan.verify import coverage
from tests.verify.plans import AREA, fixed, mission, place_in, plan_of, site, spike, survey

GROUNDS = pytest.mark.parametrize("heights", [None, lambda x, y: 0.0], ids=["bare", "dem"])


def coverage_faults(plan, place):
    return coverage.coverage_faults(coverage.Coverage(plan, place))


@GROUNDS
def test_a_plan_exactly_at_its_limits_passes(heights):
    assert coverage_faults(survey(), site(heights)) == []


@GROUNDS
def test_a_dropped_line_leaves_its_ground_uncovered(heights):
    uncovered, overlap = coverage_faults(survey((-800, 800)), site(heights))
    # 600 m of the area's 2400 m lie between the two swaths.
    assert float(re.search(r"([\d.]+)% of the area is under no", uncovered)[1]) == pytest.approx(25, abs=1)
    assert abs(place_in(uncovered).real) < 300
    assert "min_overlap" in overlap


@GROUNDS
def test_a_spacing_half_a_metre_too_wide_is_caught(heights):
    (fault,) = coverage_faults(survey((-800, 0.5, 800)), site(heights))
    assert "min_overlap" in fault
    assert place_in(fault).real == pytest.approx(-400, abs=2)


def test_without_an_overlap_a_gap_of_half_a_metre_is_caught():
    spec = mission(requirements__min_overlap=None)
    assert coverage_faults(survey((-1000, 0, 1000), spec=spec), site()) == []
    (fault,) = coverage_faults(survey((-1000.5, 0, 1000), spec=spec), site())
    assert fault.startswith("A sliver of the area is under no")


def test_a_lowered_line_loses_overlap():
    (fault,) = coverage_faults(survey(altitudes=[500, 480, 500]), site())
    assert "min_overlap" in fault


def test_a_raised_line_loses_density():
    (fault,) = coverage_faults(survey(altitudes=[500, 625, 500]), site())
    assert "down to 1.6 /m²" in fault


def test_only_the_pulses_that_reach_the_ground_count():
    (fault,) = coverage_faults(survey(spec=mission(sensor__pulse_efficiency=0.75)), site())
    assert "down to 1.5 /m²" in fault


def test_lines_a_metre_short_leave_the_outline_uncovered():
    (fault,) = coverage_faults(survey(reach=999), site())
    assert abs(place_in(fault).imag) == pytest.approx(1000, abs=2)


def test_a_break_of_a_metre_in_a_line_is_caught():
    ends = [(-800 - 1000j, -800 + 1000j), (-1000j, 333j), (334j, 1000j), (800 - 1000j, 800 + 1000j)]
    uncovered, *_ = coverage_faults(plan_of([("line", pair, [500, 500]) for pair in ends]), site())
    assert place_in(uncovered).imag == pytest.approx(333.5, abs=2)


def test_a_forgotten_island_of_one_square_metre_is_caught():
    (fault,) = coverage_faults(survey(), site(area=AREA.union(shapely.box(5000, 0, 5001, 1))))
    assert place_in(fault) == pytest.approx(5000, abs=3)


def test_a_hole_needs_no_cover():
    assert coverage_faults(survey((-800, 800)), site(area=AREA - shapely.box(-400, -2000, 400, 2000))) == []


def test_one_high_cell_narrows_the_swath_over_it():
    (fault,) = coverage_faults(survey(), site(spike(390, 10, 30)))
    assert "min_overlap" in fault
    assert place_in(fault) == pytest.approx(390 + 10j, abs=15)


def test_one_low_cell_thins_the_density_over_it():
    (fault,) = coverage_faults(survey(), site(spike(110, 10, -125)))
    assert "down to 1.6 /m²" in fault


@pytest.mark.parametrize("reach", [{"max_height": 499}, {"max_range": 499 * 2**0.5}])
def test_ground_beyond_the_sensors_reach_is_caught(reach):
    spec = mission(sensor__pulse_rates=(PulseRate(rate=fixed(1e5), **reach), PulseRate(rate=fixed(5e4))))
    (fault,) = coverage_faults(survey(spec=spec), site())
    assert "more than 499 m below" in fault


def test_a_tail_wind_thins_the_density():
    spec = mission(flight__wind=Wind(**{"from": 180, "speed": 12.5}))
    (fault,) = coverage_faults(survey(spec=spec), site())
    assert "down to 1.6 /m²" in fault
    assert abs(place_in(fault).real) > 400  # The outer lines fly north.


def test_crab_narrows_and_skews_the_swath():
    """30 m/s across 50 m/s is a 3-4-5 triangle: the swath is 800 m wide, and its corners are 300 m out of square."""
    spec = mission(flight__wind=Wind(**{"from": 270, "speed": 30}), requirements__min_overlap=None)
    assert coverage_faults(survey(reach=1300, spec=spec), site()) == []
    assert coverage_faults(survey((-801, 0, 800), reach=1400, spec=spec), site())
    (fault,) = coverage_faults(survey((0,), reach=1299, spec=spec), site(area=shapely.box(-400, 0, 400, 1000)))
    # The nose points north-west, so the left wing trails.
    assert place_in(fault) == pytest.approx(-400 + 1000j, abs=3)


def test_flown_lines_cover_and_cross_lines_do_not():
    middle = survey().lines[1]
    assert coverage_faults(survey((-800, 800)).model_copy(update={"flown_lines": [middle]}), site()) == []
    kinds = {-800: "line", 0: "cross_line", 800: "line"}
    crossed = plan_of([(kind, x + np.array([-1000j, 1000j]), [500, 500]) for x, kind in kinds.items()])
    assert "under no" in coverage_faults(crossed, site())[0]
