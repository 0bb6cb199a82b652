"""Each rule by which a banked aircraft's lines and turns stay clear."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.flight.airspace import Airspace
from lidarplan.flight.base import safe_over
from lidarplan.flight.path import Course, Pose
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.flight.vehicles.vehicle import Gate
from tests.flight.ground import PLANE, airspace, drawn, grid, heights_over, line, terrain, zones


def connect(space, start, end, altitudes=(300, 300), arriving=1):
    """Both poses point east, unless `arriving` says otherwise."""
    gates = Gate(Pose(complex(start), 1), altitudes[0]), Gate(Pose(complex(end), arriving), altitudes[1])
    return PLANE.connect(*gates, space)


def assert_flyable(path, altitudes):
    assert (path.altitudes[0], path.altitudes[-1]) == pytest.approx(altitudes)
    assert (abs(np.diff(path.altitudes)) <= 3 * np.diff(path.track.times) + 1e-4).all()
    steps = np.diff(path.track.points)
    turned, run = abs(np.angle(steps[1:] / steps[:-1])), (abs(steps[1:]) + abs(steps[:-1])) / 2
    assert (turned <= 1.01 * run / 500).all()


@pytest.mark.parametrize("altitudes", [(300, 900), (900, 300), (300, 330), (300, 351)])
def test_a_turn_takes_as_long_as_its_climb(altitudes):
    assert_flyable(connect(airspace(), 0, 1000j, altitudes, arriving=-1), altitudes)


@pytest.mark.parametrize("place", [-2500, 0, 2500])
def test_a_ridge_is_cleared_wherever_it_lies(place):
    def ridge(x, y):
        return np.where(abs(x - place) < 100, 600, 0)

    path = connect(airspace(ridge), -4000, 4000)
    assert_flyable(path, (300, 300))
    assert heights_over(ridge, path).min() >= 100


def test_there_is_no_way_where_the_climbing_circles_meet_the_ground_too():
    def gorge(x, y):
        return np.where((abs(y) > 200) | (abs(x) < 100), 900, 0)

    assert connect(airspace(gorge), -1500, 1500) is None


def test_a_climb_of_more_than_sixty_circles_is_none():
    assert connect(airspace(lambda x, y: 0 * x), 0, 1000, (300, 20_000)) is None


def test_there_is_no_way_over_ground_that_was_not_read():
    assert connect(airspace(lambda x, y: 0 * x), 0, 9000) is None


def test_climbing_circles_are_flown_on_the_side_that_is_free():
    def hills(x, y):
        return np.where((y > 200) | (abs(x) < 100), np.where(y > 200, 2000, 600), 0)

    assert heights_over(hills, connect(airspace(hills), -1500, 1500)).min() >= 100


def test_climbing_circles_keep_out_of_zones():
    walls = shapely.box(-9000, 300, 9000, 400), shapely.box(-9000, -400, 9000, -300)
    assert connect(airspace(None, *walls), 0, 1000, (300, 900)) is None


def test_a_transit_goes_round_one_zone_without_entering_another():
    shapes = shapely.box(-100, -2000, 100, 1500), shapely.box(-2400, 700, -2300, 800)
    assert not drawn(connect(airspace(None, *shapes), -4000, 4000)).intersects(shapes).any()


def test_under_a_ceiling_a_transit_dips_into_a_valley():
    def valley(x, y):
        return np.clip(0.04 * abs(x), 0, 150)

    path = connect(airspace(valley, ceiling=200), -5000, 5000)
    assert_flyable(path, (300, 300))
    heights = heights_over(valley, path)
    assert 100 <= heights.min() <= heights.max() <= 200


def test_a_turn_that_follows_the_ground_is_no_sharper_for_its_kinks():
    def bowl(x, y):
        return 0.05 * abs(y - 500)

    land = terrain(grid(bowl, reach=1500, cell=10))
    path = connect(Airspace(land, SafeAltitude(land, 260, 0), zones(), ceiling=285), 0, 1000j, arriving=-1)
    assert_flyable(path, (300, 300))
    assert heights_over(bowl, path).max() <= 285


def test_the_altitude_over_a_base_leaves_room_to_circle():
    space = airspace(lambda x, y: np.where(x > 900, 400, 0))
    assert [safe_over(PLANE, space, place) for place in (0j, -500 + 0j)] == [500, 100]


def test_a_line_has_its_run_in_and_no_long_segment():
    flown = PLANE.fly(line(0, 9000))
    assert flown.entry.pose.position == pytest.approx(-500)
    assert abs(np.diff(flown.line.track.points)).max() <= 2000


@pytest.mark.parametrize(("rise", "can_be_flown"), [(59, True), (61, False), (-61, False)])
def test_a_line_is_no_steeper_than_the_aircraft_climbs(rise, can_be_flown):
    """A kilometre takes 20 s, in which it climbs or descends 60 m."""
    sloped = replace(line(0, 1000), course=Course(np.array([0j, 1000]), np.array([300.0, 300 + rise])))
    assert bool(PLANE.fly(sloped)) == can_be_flown


def test_nor_is_its_run_in():
    course = Course(np.array([-500, 0j, 1000]), np.array([200.0, 300, 300]))
    assert PLANE.fly(replace(line(0, 1000), course=course, laser_on=500, laser_off=1500)) is None
