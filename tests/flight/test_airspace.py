"""Each rule of the floor, the ceiling and the zones."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan import load_site
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.planning.surroundings import Surroundings
from tests.flight.ground import FLAT, airspace, grid, terrain, zones
from tests.jobs import fixed_swath


def mast(cell):
    """It fills the cell whose south-west corner is the origin."""
    return lambda x, y: np.where((x > 0) & (x < cell) & (y > 0) & (y < cell), 500, 0)


def test_without_a_dem_the_floor_is_over_the_highest_ground_and_never_on_it():
    ranged = replace(FLAT, highest=200)
    assert [SafeAltitude(ranged, clearance, 0).at(np.zeros(1, complex))[0] for clearance in (50, 0)] == [250, 201]


@pytest.mark.parametrize(("cell", "margin"), [(50, 0), (50, 49), (50, 120), (10, 99.5), (10, 170)])
def test_a_straight_that_passes_within_the_margin_of_a_mast_is_lifted_over_it(cell, margin):
    """A metre more than the margin, since an arc bulges past its chords."""
    land = terrain(grid(mast(cell), reach=800, cell=cell))
    space, foot = Airspace(land, SafeAltitude(land, 100, margin), zones()), shapely.box(0, 0, cell, cell)
    rng = np.random.default_rng(0)
    rim = shapely.get_coordinates(foot.buffer(margin + 0.95).exterior.segmentize(10)) @ [1, 1j]
    for nearest in rim.repeat(3):
        corner = complex(np.clip(nearest.real, 0, cell), np.clip(nearest.imag, 0, cell))
        along = 1j * (nearest - corner) / abs(nearest - corner)
        assert space.lowest_level(nearest + along * rng.uniform(100, 200, 2) * [-1, 1]) == 600
    assert space.lowest_level(np.array([-300 - 400j, 300 - 400j])) == 100


@pytest.mark.parametrize("margin", [0, 24.5, 100])
def test_the_floor_reaches_half_a_step_and_a_metre_beyond_the_margin(margin):
    safe = SafeAltitude(terrain(grid(mast(50), reach=800)), 100, margin)
    x, y = np.meshgrid(*[np.arange(-200, 250, 0.7)] * 2)
    near = np.hypot(x - x.clip(0, 50), y - y.clip(0, 50)) < margin + safe.step / 2 + 1
    assert (safe.at((x + 1j * y)[near]) == 600).all()


def test_ground_just_beyond_a_fine_grid_counts_within_it():
    fine, wide = grid(lambda x, y: 0 * x, reach=1000), grid(lambda x, y: np.where(x > 1000, 500, 0))
    assert SafeAltitude(terrain(fine, wide), 100, 200).at(np.array([850 + 0j, 0j])).tolist() == [600, 100]


def test_a_void_has_no_floor_but_hides_no_hill_and_what_was_not_read_is_shut():
    land = terrain(grid(lambda x, y: np.where(x < 0, np.nan, 500)))
    floors = SafeAltitude(land, 100, 200).at(np.array([-1000, -100, 7000], complex))
    assert floors.tolist() == [-np.inf, 600, np.inf]


@pytest.mark.parametrize("stations", [None, np.array([0.0, 700, 1400, 2000])], ids=["even", "few"])
def test_a_slope_from_one_station_to_the_next_keeps_within_the_band(stations):
    def mast_and_pit(x, y):
        return np.select([abs(x - 25) < 25, abs(x - 625) < 25], [500, -300], 0)

    space, ends = airspace(mast_and_pit, ceiling=1000), np.array([-1000, 1000], complex)
    band, along = space.band(ends, stations), np.arange(0, 2001, 50.0)
    for offset in (0, 25) if stations is None else (0,):
        places = ends[0] + along + offset
        assert (np.interp(along + offset, band.stations, band.floor) >= space.safe.at(places)).all()
    assert (np.interp(along, band.stations, band.top) <= space.ceiling_at(ends[0] + along)).all()


def test_a_station_answers_for_the_samples_before_and_after_it():
    space = airspace(mast(50))
    band = space.band(np.array([-475 + 25j, 525 + 25j]))
    lifted = band.stations[space.safe.at(band.stations - 475 + 25j) == 600]
    assert band.stations[band.floor == 600].tolist() == [lifted[0] - 50, *lifted, lifted[-1] + 50]


def test_a_course_holds_only_over_the_floor_and_under_the_ceiling_at_every_vertex():
    space, points = airspace(lambda x, y: 0 * x, ceiling=500), np.array([0, 520, 525, 530, 1000], complex)
    holds = [space.holds(points, np.array([300, 300, middle, 300, 300.0])) for middle in (99, 100, 500, 501)]
    assert holds == [False, True, True, False]


def test_the_ceiling_is_over_the_lowest_that_the_ground_may_be():
    even = grid(lambda x, y: 100 + 0 * x)
    land = terrain(replace(even, low=even.low - 20, high=even.high + 20))
    space = Airspace(land, SafeAltitude(land, 30, 0), zones(), ceiling=120)
    assert space.ceiling_at(np.zeros(1, complex))[0] == 200


def test_a_zone_has_a_berth_of_two_metres_at_every_altitude():
    space = airspace(None, shapely.box(0, 0, 100, 100))
    assert [space.lowest_level(np.array([-500, 500]) - 1j * gap) for gap in (1.9, 2.1)] == [np.inf, 100]


def test_the_way_round_keeps_out_of_every_zone():
    walls = shapely.box(-50, -3000, 50, 1000), shapely.box(950, -1000, 1050, 3000)
    corners = [-2000, *zones(*walls).way_round(-2000, 3000, berth=100), 3000]
    assert not shapely.LineString([(z.real, z.imag) for z in corners]).intersects(walls).any()


def test_the_eye_safe_distance_holds_to_the_side_and_the_least_range_below(chart):
    spec = fixed_swath(600)
    spec["sensor"] |= {"eye_safe_distance": 400, "min_range": 450}
    mission = chart.mission(shapely.box(0, 0, 500, 500), **spec)
    cliff = terrain(grid(lambda x, y: np.where(x > 1000, 700, 0)))
    around = Surroundings(mission, replace(load_site(mission), terrain=cliff))
    assert around.safe.at(np.array([0j, 610])).tolist() == [400, 1100]
    assert around.airspace.headroom == 450


def test_the_ceiling_dips_over_a_ditch_that_is_narrow_against_the_margin():
    land = terrain(grid(lambda x, y: -30 * (abs(x - 10) < 3), reach=300, cell=2))
    space = Airspace(land, SafeAltitude(land, 30, 100), zones(), ceiling=120)
    assert space.holds(np.array([-100, 100 + 0j]), np.full(2, 89.0))
    assert not space.holds(np.array([-100, 100 + 0j]), np.full(2, 100.0))


def test_the_ceiling_counts_a_doubtful_cell_whose_corner_is_cut_between_two_samples():
    level = grid(lambda x, y: 0, cell=50)
    doubt = np.zeros_like(level.low)
    doubt[120, 120] = 40  # From 25 m to 75 m east and north.
    land = terrain(replace(level, doubt=doubt))
    space = Airspace(land, SafeAltitude(land, 30, 0), zones(), ceiling=120)
    assert space.band(np.array([15 + 40j, 40 + 15j])).top.tolist() == [80, 80]
