"""The altitudes through a band."""

import numpy as np
import pytest

from lidarplan.flight.airspace import Band
from lidarplan.flight.profile import Climbing, pinned, profile_through

STATIONS = np.arange(60) * 20.0


@pytest.mark.parametrize("seed", range(20))
def test_a_profile_keeps_within_any_band_and_its_slopes(seed):
    rng = np.random.default_rng(seed)
    ground = np.cumsum(rng.uniform(-2.9, 4.9, 6).repeat(10))
    band = Band(STATIONS, ground - rng.uniform(0, 12, 60), ground + rng.uniform(0, 12, 60))
    profile = profile_through(band, Climbing(0.25, 0.15))
    altitudes, slopes = np.interp(STATIONS, profile.stations, profile.altitudes), np.diff(profile.altitudes)
    slopes /= np.diff(profile.stations)
    assert (band.floor - 1e-5 <= altitudes).all()
    assert (altitudes <= band.top + 1e-5).all()
    assert -0.15 - 1e-6 <= slopes.min() <= slopes.max() <= 0.25 + 1e-6


@pytest.mark.parametrize(("step", "passes"), [(13, True), (15, False), (-11, True), (-13, False)])
def test_a_step_is_passed_only_within_the_rate_of_its_direction(step, passes):
    """The band takes up 10 m of it, and one station 4 m of a climb or 2 m of a descent."""
    floor, climbing = step * (STATIONS > 600.0), Climbing(0.2, 0.1)
    assert (profile_through(Band(STATIONS, floor * 1.0, floor + 10.0), climbing) is not None) == passes


def test_a_line_of_unknown_direction_keeps_the_gentler_slope():
    either = Climbing(0.2, 0.1).both_ways()
    assert (either.steepest_climb, either.steepest_descent) == (0.1, 0.1)


def test_a_pinned_profile_starts_and_ends_at_its_altitudes():
    floor = 100 + 50 * np.sin(STATIONS / 200)
    profile = profile_through(pinned(Band(STATIONS, floor, floor + 30), 103, 90), Climbing(np.inf, np.inf))
    assert profile.altitudes[[0, -1]].tolist() == [103, 90]


def test_a_thinned_band_lies_within_the_whole():
    floor, top = np.random.default_rng(0).uniform([[0], [50]], [[40], [90]], (2, 60))
    thin = Band(STATIONS, floor, top).thinned(100)
    assert len(thin.stations) < 20
    assert (np.interp(STATIONS, thin.stations, thin.floor) >= floor).all()
    assert (np.interp(STATIONS, thin.stations, thin.top) <= top).all()
