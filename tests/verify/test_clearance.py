from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.site.terrain import Grid, Terrain
from lidarplan.verify.check import check_plan
from lidarplan.verify.path.clearance import lowest_passes
from lidarplan.verify.track import Track
from tests.verify.plans import grid, local, mission, place_in, site, spike, survey


def test_bare_ground_may_be_at_its_highest_anywhere():
    hilly = replace(site(), terrain=Terrain(0, 120, "sea level"))
    assert check_plan(survey(), hilly).clearance.least_m == 380


def test_a_ridge_under_a_turn_is_seen_though_both_line_ends_are_clear():
    check = check_plan(survey(), site(spike(-390, 1390, 250)))
    (fault,) = check.faults
    assert "250.0 m above" in fault
    assert "turn that is leg 2" in fault
    assert local(check.clearance.position) == pytest.approx(-390 + 1400j, abs=25)


@pytest.mark.parametrize(("northing", "least"), [(1490, 250), (1530, 500)])
def test_ground_counts_as_far_aside_as_the_margin(northing, least):
    assert check_plan(survey(), site(spike(-390, northing, 250))).clearance.least_m == least


def test_the_first_run_in_is_checked():
    (fault,) = check_plan(survey(spec=mission(aircraft__run_in=30)), site(spike(-790, -2390, 250))).faults
    assert "run-in of L001" in fault
    assert place_in(fault).imag == pytest.approx(-2390, abs=12)


def test_the_eye_safe_distance_is_a_clearance_too():
    (fault,) = check_plan(survey(spec=mission(sensor__eye_safe_distance=600)), site()).faults[:1]
    assert "must stay 600 m above" in fault


def test_without_any_limit_the_path_must_still_be_above_ground():
    (fault,) = check_plan(survey(spec=mission(aircraft__min_clearance=None)), site(spike(-390, 1390, 520))).faults
    assert "20.0 m below the ground" in fault


@pytest.mark.parametrize(("clearance", "height", "count"), [(300, 200, 0), (300, 200.1, 1), (None, 500, 1)])
def test_a_tenth_of_a_metre_too_low_is_a_fault_and_so_is_touching(clearance, height, count):
    plan = survey(spec=mission(aircraft__min_clearance=clearance))
    assert len(check_plan(plan, site(spike(-390, 1390, height))).faults) == count


def test_each_cell_counts_with_its_highest_ground_and_each_low_leg_is_named():
    place = site(lambda x, y: 0)
    peaks = grid(lambda x, y: spike(-390, 1390, 250)(x, y) + spike(390, -1390, 240)(x, y)).high
    terrain = replace(place.terrain, grids=(replace(place.terrain.grids[0], high=peaks),))
    first, second = check_plan(survey(), replace(place, terrain=terrain)).faults
    assert "250.0 m above" in first
    assert "260.0 m above" in second


def test_the_low_end_of_a_descent_is_seen_beside_a_lower_summit():
    terrain = Terrain(0, 0, "sea level", grids=(grid(lambda x, y: 0),))
    level = Track("a line", 1, np.array([0, 500j]), np.full(2, 450.0), np.arange(2.0))
    descent = Track("a transit", 2, np.array([0, 500 + 0j]), np.array([500.0, 400.0]), np.arange(2.0))
    assert lowest_passes([level, descent], terrain, 100, 0)[0].height == pytest.approx(400, abs=0.01)


def test_the_length_off_the_dem_is_told():
    check = check_plan(survey(), site(lambda x, y: np.where(y > 1000, np.nan, 0)))
    assert check.faults == []
    assert check.clearance.unchecked_m == pytest.approx(400 * np.pi, abs=20)
    assert "unchecked for 1.26 km" in check.warnings[0]


def test_a_coarse_grid_counts_only_beyond_the_fine_one():
    fine = grid(lambda x, y: 0, reach=1000)
    coarse = grid(lambda x, y: np.where(x < 1000, 400, 100), cell=500)
    terrain = Terrain(0, 0, "sea level", grids=(fine, coarse))
    track = Track("a transit", 1, np.array([0, 2000 + 0j]), np.array([500.0, 500.0]), np.arange(2.0))
    assert lowest_passes([track], terrain, 100, 0)[0].height == 400


def test_a_climb_is_measured_where_it_meets_the_ground():
    terrain = Terrain(0, 0, "sea level", grids=(grid(spike(1010, 10, 250)),))
    track = Track("a transit", 1, np.array([0, 2000 + 0j]), np.array([500.0, 600.0]), np.arange(2.0))
    assert lowest_passes([track], terrain, 100, 0)[0].height == pytest.approx(550 - 250, abs=0.01)


@pytest.mark.parametrize("margin", [0, 3, 100])
def test_exactly_the_cells_that_touch_the_corridor_count(margin):
    """Against shapely's overlay of the cells, on ground where each cell is a spike."""
    rng = np.random.default_rng(1)
    x, y = np.meshgrid(*2 * [np.arange(-1000, 1000, 20.0)])
    cells = shapely.box(x, y, x + 20, y + 20)
    for _ in range(20):
        heights = rng.uniform(0, 400, x.shape).astype(np.float32)
        terrain = Terrain(0, 400, "sea level", grids=(Grid(-1000, -1000, 20, heights, heights),))
        ends = rng.uniform(-850, 850, (2, 2))
        corridor = shapely.LineString(ends).buffer(margin + 1e-6, cap_style="flat")
        (found,) = lowest_passes(
            [Track("a line", 1, ends @ [1, 1j], np.full(2, 500.0), np.arange(2.0))], terrain, margin, 0
        )
        assert found.height == pytest.approx(500 - heights[shapely.intersects(corridor, cells)].max(), abs=1e-3)


def test_no_spike_hides_on_the_outside_of_a_bend():
    bend = np.radians(5)
    track = Track("a turn", 1, np.array([-100, 0, 100 * np.exp(1j * bend)]), np.full(3, 500.0), np.arange(3.0))
    terrain = Terrain(0, 0, "sea level", grids=(grid(spike(4.5, -95.5, 300, half=0.5), cell=1, reach=250),))
    assert lowest_passes([track], terrain, 100, 0)[0].height == 200
