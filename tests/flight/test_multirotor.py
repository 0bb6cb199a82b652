"""Each rule by which a multirotor's turns and calibration passes stay clear."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan.flight.path import Pose
from lidarplan.flight.vehicles.corners.timing import Limits
from lidarplan.flight.vehicles.corners.vehicle import Multirotor
from lidarplan.flight.vehicles.vehicle import Gate
from lidarplan.spec.sections.equipment import Calibration
from tests.flight.ground import airspace, drawn, heights_over

DRONE = Multirotor(Limits(12, 12, 0j, 2.5, 3, 1.5), run_in=3)
START, END = Gate(Pose(0j, 1 + 0j), 110), Gate(Pose(1500 + 0j, 1 + 0j), 110)
CALIBRATING = replace(DRONE, imu_passes=Calibration.model_construct(passes=2, distance=200))


@pytest.mark.parametrize("peak", [80, -80])
def test_a_transit_follows_a_hill_or_a_valley_between_floor_and_ceiling(peak):
    def ground(x, y):
        return np.interp(x, [200, 750, 1300], [0, peak, 0]) + 0 * y

    heights = heights_over(ground, DRONE.connect(START, END, airspace(ground, ceiling=150)))
    assert 98 <= heights.min() <= heights.max() <= 150  # The cells of 50 m hold the ground at their centres.


def test_a_transit_goes_round_a_zone_and_there_is_none_into_a_ring_of_them():
    zone = shapely.box(700, -100, 800, 100)
    assert not drawn(DRONE.connect(START, END, airspace(None, zone))).intersects(zone)
    assert DRONE.connect(START, END, airspace(None, shapely.Point(1500, 0).buffer(200).boundary.buffer(20))) is None


@pytest.mark.parametrize("side", [1, -1])
def test_the_calibration_passes_clear_the_ground_ahead_and_behind(side):
    def hill(x, y):
        return 60 * (side * x > 150) + 0 * y

    climb, passes, descent = CALIBRATING.calibration(START, airspace(hill))
    assert (climb.altitudes[0], passes.altitudes.min(), descent.altitudes[-1]) == (110, 160, 110)
    assert CALIBRATING.calibration(START, airspace(hill, ceiling=150)) is None
    assert CALIBRATING.calibration(START, airspace(None, shapely.Point(side * 180, 0).buffer(10))) is None
