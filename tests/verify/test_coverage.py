import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.site.terrain import Terrain
from lidarplan.spec.sections.equipment import PulseRate
from lidarplan.spec.sections.flight import Wind
from lidarplan.verify import coverage
from lidarplan.verify.swath import plan_swaths
from tests.verify.plans import AREA, FRAME, at_speed, fixed, mission, place_in, plan_of, site, spike, survey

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


@pytest.mark.parametrize(("lowest", "highest", "named"), [(-2, 0, "min_density"), (0, 2, "min_overlap")])
def test_density_is_taken_on_the_lowest_ground_and_overlap_on_the_highest(lowest, highest, named):
    (fault,) = coverage_faults(survey(), replace(site(), terrain=Terrain(lowest, highest, "sea level")))
    assert named in fault


@pytest.mark.parametrize(("altitude", "count"), [(600, 0), (599.65, 1)])
def test_a_gap_of_half_a_metre_on_a_cross_slope_is_caught(altitude, count):
    """On ground of 0.3 x, the western swath ends at x = 0. The eastern one ends at (600 - altitude) / 0.7."""
    spec = mission(flight__altitude="follow", requirements__min_overlap=0, requirements__min_density=None)
    plan = plan_of([at_speed("line", [x - 1000j, x + 1000j], z) for x, z in ((-400, 400), (600, altitude))], spec)
    assert len(coverage_faults(plan, site(lambda x, y: 0.3 * x, shapely.box(-433, -900, 411, 900)))) == count


def served(plan, point, **attitude):
    swaths = [replace(swath, **attitude) for swath in plan_swaths(plan, FRAME)]
    return coverage.Coverage(plan, site(), swaths).serve(np.array([point], complex))


def test_with_crab_a_point_is_scanned_from_further_along_the_line():
    """With the nose 36.9° to the left, the aircraft is 225 m past a point 300 m to its left, and 22.5 m higher."""
    plan = plan_of([at_speed("line", [-1000j, 1000j], [400, 600])])
    assert served(plan, -300, crab=np.arctan(0.75)).density == pytest.approx([1e5 / (2 * 522.5 * 50 * 0.8)], rel=1e-3)


def test_roll_moves_the_swath_aside():
    """By 10°: its edges are then 500 tan 55° to the left and 500 tan 35° to the right."""
    plan = survey((0,))
    seen = [served(plan, x, roll=np.radians(10)).swaths[0] for x in (-715, -713, 349, 351)]
    assert seen == [0, 1, 1, 0]


def test_a_multirotor_does_not_crab():
    spec = mission(aircraft__turns="corners", flight__wind=Wind(**{"from": 90, "speed": 30}))
    assert served(plan_of([at_speed("line", [-1000j, 1000j], 500)], spec), 499).swaths == [1]


def test_a_flown_line_counts_with_its_own_path_and_crab():
    bent = plan_of([at_speed("line", 1500 * np.exp(1j * np.linspace(0, np.pi / 2, 61)), 500)])
    plan = survey((-5000,)).model_copy(update={"flown_lines": bent.lines, "flown_legs": bent.legs})
    assert served(plan, 1900 * np.exp(0.8j)).swaths == [1]
    crabbed = survey((0,)).lines[0].model_copy(update={"crab_deg": 36.87})
    plan = survey((-5000,)).model_copy(update={"flown_lines": [crabbed]})
    assert [served(plan, x).swaths[0] for x in (399, 401)] == [1, 0]


def test_no_step_of_a_steep_curve_is_passed_over_in_the_search():
    corners = 1500 * np.exp(1j * np.radians(9 * np.arange(5)))
    points = np.interp(np.linspace(0, 4, 81), np.arange(5), corners)
    judge = coverage.Coverage(plan_of([at_speed("line", points, 100 + 300 * (np.arange(81) % 20) / 10)]), site())
    rng = np.random.default_rng(0)
    tried = rng.uniform(1600, 2200, 300) * np.exp(1j * rng.uniform(0, 0.6, 300))
    quick = [judge.serve(point).swaths[0] for point in tried[:, None]]
    judge.steps = replace(judge.steps, top=judge.steps.top + 1e4)
    assert quick == judge.serve(tried).swaths.tolist()
