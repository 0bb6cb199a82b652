"""The return altitude, as the notes tell it."""

import re

import pytest
import shapely

from lidarplan.export.formats import export_plan, plan_files
from lidarplan.export.route.build import autopilot_routes
from lidarplan.export.route.return_home import way_home
from tests.export import readers
from tests.export.plans import on_flat_ground, with_ground, with_keys, with_zone
from tests.hand_plans import changed, hand_plan


def told(plan, site=None):
    notes = " ".join(plan_files(plan, site, ["mavlink"]).files["autopilot-notes.txt"].decode().split())
    return int(re.search(r"safe from all of sortie 1 is (\d+) m", notes)[1]), notes


def test_the_return_altitude_clears_the_hill_that_lies_between(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["mavlink", "dji"])
    notes = " ".join((tmp_path / "autopilot-notes.txt").read_text().split())
    told = int(re.search(r"safe from all of sortie 1 is (\d+) m above the take-off point", notes)[1])
    needed = copter.ground(150, -250) + 30 - copter.ground(150, -560)
    assert needed - 1 <= told <= needed + 2  # The DEM's cells miss the very top.
    assert readers.wpml(tmp_path / "sortie-1.kmz").findtext(".//{*}globalRTHHeight") == str(told)
    assert "passes above the ceiling of 100 m" in notes


def test_the_ground_beside_the_way_home_counts(copter):
    # The mountain to the south is 400 m high, and its top lies 940 m from the base.
    assert told(with_keys(copter.plan, aircraft={"lateral_margin": 950}), copter.site)[0] > 400


def test_an_aeroplane_has_room_to_turn_for_home(aeroplane):
    # At 50 m/s and 30° of bank a circle is 883 m across, which reaches far up the mountain.
    slow = with_ground(aeroplane.plan, home_m=None)  # So the altitudes are told above sea level.
    fast = changed(slow, settings=changed(slow.settings, speed_mps=50))
    assert told(slow, aeroplane.site)[0] < 350 < 600 < told(fast, aeroplane.site)[0]


def test_without_a_base_all_the_ground_inside_the_route_counts(copter):
    (route,) = autopilot_routes(copter.plan, copter.site)
    plan = changed(copter.plan, legs=copter.plan.legs[3:])
    assert way_home(plan, copter.site, route).altitude_m == pytest.approx(copter.ground(150, -250) + 30, abs=2)


def test_without_the_dem_it_is_no_lower_than_the_path():
    height, notes = told(hand_plan(lines=1, base=True))
    assert height == 1079  # The transit's 1400 m, above a base at 321.5 m.
    assert "DEM was not at hand" in notes


def test_a_base_above_the_area_counts_as_ground():
    plan = with_ground(on_flat_ground(hand_plan(lines=1, base=True)), home_m=600)
    assert told(with_keys(plan, aircraft={"min_clearance": 100}))[0] == 100


def test_a_zone_on_the_straight_way_home_is_told():
    plan = hand_plan(lines=1, base=True)
    assert "may cross" not in told(with_zone(plan, shapely.box(8.41, 47.45, 8.44, 47.46)))[1]
    assert "may cross the keep-out zone town" in told(with_zone(plan, shapely.box(8.41, 47.372, 8.44, 47.39)))[1]


def test_ground_beyond_the_dem_is_not_taken_to_be_low(copter):
    _, notes = told(with_keys(copter.plan, aircraft={"lateral_margin": 5000}), copter.site)
    assert "DEM does not cover every way home" in notes
