"""A take-off to the north, from a plain at 0 m with one obstacle, to a sortie that starts 90 m above the base."""

import numpy as np
import pytest
import shapely

from lidarplan import load_site
from lidarplan.export.autopilot.circuit import Airfield
from lidarplan.export.route.waypoints import Route, Step, Waypoint
from lidarplan.spec.sections.flight import Wind
from tests.export.plans import with_keys, with_zone
from tests.hand_plans import changed, hand_plan
from tests.jobs import fixed_swath


def airfield(chart, obstacle=None, height=0, reach=1500, overhead=90, **aircraft):
    """It flies at 20 m/s and climbs at 2, so that the first 30 m of height take 300 m."""

    def ground(x, y):
        return height * shapely.contains_xy(obstacle, x, y)

    terrain = chart.dem(ground, reach, cell=10)
    site = load_site(chart.mission(shapely.box(-100, -100, 100, 100), terrain=terrain, **fixed_swath(200)))
    limits = {"climb_rate": 2, "max_bank": 30, "lateral_margin": 5, "min_clearance": 20} | aircraft
    plan = with_keys(hand_plan((chart.lon, chart.lat), lines=1), aircraft=limits)
    plan = changed(plan, legs=[changed(plan.legs[0], points=[(chart.lon, chart.lat)])])
    plan = changed(plan, settings=changed(plan.settings, speed_mps=20))
    step = Step(100, 0, 5, 20, 20, None)
    points = [Waypoint("", *chart.position(0, y).values(), overhead, "transit", None, step) for y in (0, -100)]
    return Airfield(plan, site, Route(1, points), 0)


BANK = shapely.box(-50, 150, 50, 170)
"""The climb reaches it at a height of 13 to 15 m."""


def test_a_bank_in_line_with_the_runway_is_told_and_a_higher_one_bars_the_take_off(chart):
    assert airfield(chart, BANK, 5).circuit("take-off", 0).warnings == ()
    (warning,) = airfield(chart, BANK, 11).circuit("take-off", 0).warnings
    assert "above the ground in line with the runway" in warning
    assert airfield(chart, BANK, 17).circuit("take-off", 0) is None


def test_the_turn_keeps_clear_of_ground_within_the_autopilots_swing(chart):
    def track(field):
        points = field.circuit("take-off", 0).path.points
        return shapely.LineString(np.column_stack([points.real, points.imag]))

    usual = track(airfield(chart))
    furthest = max(usual.coords, key=lambda at: abs(at[0]))
    tower = shapely.Point(furthest[0] + np.sign(furthest[0]) * 30, furthest[1]).buffer(10)
    assert usual.distance(tower) < 25 < 39 < track(airfield(chart, tower, 200)).distance(tower)


def test_a_circuit_that_leaves_the_dem_says_so(chart):
    (warning,) = airfield(chart, reach=300).circuit("take-off", 0).warnings
    assert "leaves the DEM" in warning


def test_the_way_up_to_a_high_start_keeps_the_rate_of_climb_down_the_wind(chart):
    field = airfield(chart, reach=3000, overhead=300)
    windy = with_keys(field.plan, flight={"wind": Wind.model_validate({"speed": 5, "from": 180})})
    path = Airfield(windy, field.site, field.route, 0).circuit("take-off", 0).path
    assert (np.diff(path.altitudes) / np.abs(np.diff(path.points))).max() == pytest.approx(2 / (20 + 5))


def test_a_heading_into_a_zone_is_not_clear_for_a_launch(chart):
    field = airfield(chart)
    plan = with_zone(field.plan, shapely.Point(*chart.position(0, 400).values()).buffer(1e-4))
    zoned = Airfield(plan, field.site, field.route, 0)
    assert zoned.room_ahead(0) < 0 < zoned.room_ahead(90)
