"""A multirotor's times, against hand calculations and flights in ArduPilot's simulator."""

import numpy as np
import pytest
from pyproj import Proj

from lidarplan.flight.path import Course
from lidarplan.flight.vehicles.corners.timing import Limits, timed
from tests.shared import DATA, needs_shared

COPTER = Limits(speed=12, top_airspeed=12, wind=0j, acceleration=2.5, climb_rate=3, descent_rate=1.5)


def flown(points, altitudes=0, limits=COPTER):
    points = np.array(points, complex)
    return timed(limits, Course(points, np.zeros(len(points)) + altitudes))[0]


def test_a_straight_takes_its_length_over_the_speed_and_one_ramp():
    assert flown([0, 600]).duration == pytest.approx(600 / 12 + 12 / 2.5)


def test_it_descends_more_slowly_than_it_climbs():
    up, down = flown([0, 120], [0, 90]).duration, flown([0, 120], [90, 0]).duration
    # 150 m through the air, at 5 and at 2.5 m/s.
    assert (up, down) == pytest.approx((30 + 5 / 2.5, 60 + 2.5 / 2.5))


def test_it_holds_its_ground_speed_as_far_as_its_airspeed_allows():
    limits = Limits(10, 12, -5 + 0j, 2.5, 3, 1.5)
    assert flown([700, 0], limits=limits).duration == pytest.approx(700 / 10 + 10 / 2.5)
    assert flown([0, 700], limits=limits).duration == pytest.approx(700 / 7 + 7 / 2.5)


def test_it_stops_before_it_climbs_straight_up():
    assert flown([0, 300, 300], [0, 0, 60]).duration == pytest.approx(300 / 12 + 12 / 2.5 + 60 / 3 + 3 / 2.5)


def test_it_slows_for_a_tight_arc_of_small_bends():
    """With three quarters of 2.5 m/s² on a radius of 15 m."""
    arc = 15j * (1 - np.exp(1j * np.radians(np.arange(0, 37, 3))))
    track = flown([-300, *arc, arc[-1] + 300 * np.exp(1j * np.radians(36))]).track
    speeds = abs(np.diff(track.points)) / np.diff(track.times)
    assert speeds[abs(track.points[1:] - arc[6]) < 2] == pytest.approx((0.75 * 2.5 * 15) ** 0.5, rel=0.03)


def test_close_waypoints_slow_it_even_on_a_gentle_curve():
    """In the simulator, 36 m between waypoints held it to 6.6 m/s."""
    zigzag = 36 * np.arange(40) + 3j * (np.arange(40) % 2)
    assert 39 * 36 / flown(zigzag).duration == pytest.approx(6.6, rel=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_any_course_is_flown_within_the_rates_and_the_acceleration(seed):
    rng = np.random.default_rng(seed)
    for _ in range(50):
        steps = rng.choice([1, 8, 40, 200], 8) * np.exp(1j * np.cumsum(rng.choice([0, 0, 0.3, 1.5, 3], 8)))
        path = flown(np.cumsum(steps), np.cumsum(rng.choice([0, 0, 5, -5, 30, -30], 8)))
        times = np.arange(-5, path.duration + 5, 0.25)
        places, altitudes = path.track.at(times), np.interp(times, path.track.times, path.altitudes)
        velocities = (places[8:] - places[:-8]) / 2
        assert abs(velocities).max() <= 12.001
        assert -1.501 <= np.diff(altitudes).min() * 4 <= np.diff(altitudes).max() * 4 <= 3.001
        assert abs(velocities[12:] - velocities[:-12]).max() / 3 <= 2.5 * 1.08


@needs_shared
def test_the_predicted_time_of_a_simulated_flight_is_a_little_long():
    rows = [row.split("\t") for row in (DATA / "flown/copter-corners.waypoints").read_text().splitlines()[2:]]
    lat, lon, altitudes = np.array([row[8:11] for row in rows if row[3] == "16"], float)[1:-1].T
    to_metres = Proj(proj="tmerc", lon_0=lon[0], lat_0=lat[0])
    corners = np.array([1, 1j]) @ to_metres(lon, lat)
    track = np.genfromtxt(DATA / "flown/copter-corners.csv", delimiter=",", names=True)
    places = np.array([1, 1j]) @ to_metres(track["lon"], track["lat"])
    first, last = (track["t_s"][abs(places - corner).argmin()] for corner in corners[[0, -1]])
    # The planner stops at every corner between lines.
    limits = Limits(12, 12, 0j, 2.5, 3, 3)
    predicted = sum(flown(corners[i : i + 2], altitudes[i : i + 2], limits).duration for i in range(len(corners) - 1))
    assert 1.0 < predicted / (last - first) < 1.05
