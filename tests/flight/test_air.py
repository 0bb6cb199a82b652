import cmath
import math

import numpy as np
import pytest

from lidarplan.flight.path import Pose
from lidarplan.flight.vehicles.banked import dubins
from lidarplan.flight.vehicles.banked.air import Air, turn_radius

SPEED, RADIUS = 50.0, 546.7


def test_the_turn_radius_is_that_of_a_coordinated_turn():
    assert turn_radius(np.array(SPEED), 25) == pytest.approx(2500 / (9.80665 * 0.466308), abs=0.01)


def integrated(position, nose, controls, wind, step=0.005):
    """Where steering by (side, seconds) leaves the aircraft, by the midpoint rule."""
    for side, seconds in controls:
        steps = math.ceil(seconds / step) + 1
        noses = nose + side * SPEED / RADIUS * seconds * (np.arange(steps) + 0.5) / steps
        position += (SPEED * np.exp(1j * noses) + wind).mean() * seconds
        nose += side * SPEED / RADIUS * seconds
    return position, SPEED * cmath.exp(1j * nose) + wind


@pytest.mark.parametrize("wind", [0j, 8 + 0j, -10 + 15j, -35j])
def test_a_turn_agrees_with_an_integration_of_the_motion(wind):
    air, rng = Air(SPEED, RADIUS, wind, 3, 3, 0), np.random.default_rng(3)
    for _ in range(40):
        start, end = (Pose(complex(*rng.normal(0, 900, 2)), cmath.rect(1, rng.uniform(0, 7))) for _ in range(2))
        nose = air.nose(np.array([start.track, end.track]))
        offset = np.array([end.position - start.position]) / RADIUS
        lengths = dubins.paths(nose[:1], nose[1:], offset, air.drift)[..., 0]
        word = lengths.sum(axis=0).argmin()
        seconds = lengths[:, word] * RADIUS / SPEED

        position, velocity = integrated(start.position, nose[0], zip(dubins.TURNS[word], seconds, strict=True), wind)
        assert abs(position - end.position) < 0.05
        assert abs(velocity / abs(velocity) - end.track) < 1e-4

        track = next(air.turns(start, end))
        assert track.duration == pytest.approx(seconds.sum())
        airspeeds = abs(np.diff(track.points) / np.diff(track.times) - wind)
        np.testing.assert_allclose(airspeeds, SPEED, rtol=2e-3)


@pytest.mark.parametrize("side", [1, -1])
def test_a_circle_in_wind_comes_back_to_its_start(side):
    air = Air(SPEED, RADIUS, 12 - 9j, 3, 3, 0)
    track = air.hold(Pose(100 + 200j, 1j), side)
    assert abs(track.points[-1] - (100 + 200j)) < 1e-6
    assert track.duration == pytest.approx(2 * math.pi * RADIUS / (SPEED - 15))
