"""Whole sorties of jobs that were really planned."""

import json
import math
import re
from itertools import pairwise

import numpy as np
import pytest
import shapely

from lidarplan.errors import InputError, bears_on_safety
from lidarplan.export.formats import export_plan, plan_files
from tests.export import readers
from tests.export.plans import bent, with_keys
from tests.hand_plans import GEOD, changed, distance, hand_plan


def mission(job, folder, plan=None, **options):
    written = export_plan(plan or job.plan, job.site, folder, ["mavlink"], **options)
    return readers.mission_items(folder / "sortie-1.waypoints")[1:], written.warnings


def place(item):
    return item.y, item.x, item.z


def track(a, b):
    return GEOD.inv(a.y, a.x, b.y, b.x)[0] % 360


def test_a_multirotor_takes_off_is_told_its_speeds_after_the_first_waypoint_and_lands(copter, tmp_path):
    items, warnings = mission(copter, tmp_path)
    take_off, *_, overhead, landing = items
    assert [item.command for item in items[:8]] == [22, 178, 178, 178, 16, 178, 178, 178]
    assert [(item.param1, item.param2) for item in items[5:8]] == [(2, 3), (3, 1.5), (1, 10)]
    assert {item.command for item in items[8:-1]} == {16}
    assert landing.command == 21
    base = tuple(copter.chart.position(150, -560).values())
    assert max(distance(base, place(item)) for item in (take_off, items[4], overhead, landing)) < 0.05
    assert landing.z == pytest.approx(copter.ground(150, -560), abs=1)
    assert take_off.z == overhead.z >= landing.z + 30
    assert not any("slows" in text or "allowance" in text for text in warnings)


def test_a_multirotor_has_corners_beyond_the_line_ends_and_no_point_on_a_straight(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["mavlink"])
    points = list(readers.mavlink(tmp_path))
    for line in copter.plan.lines:
        for end in (line.start, line.end):
            assert any(abs(distance((end.lon, end.lat), point) - 30) < 0.1 for point in points)  # 3 s at 10 m/s
            assert not any(distance((end.lon, end.lat), point) < 1 for point in points)
    steps = np.diff(np.column_stack([copter.chart.metres(np.array(points)[:, :2]), np.array(points)[:, 2]]), axis=0)
    directions = steps / np.linalg.norm(steps, axis=1, keepdims=True)
    assert np.linalg.norm(np.diff(directions, axis=0), axis=1).min() > 1e-3


def test_px4_gets_no_item_that_it_would_take_for_the_ground_speed(copter, tmp_path):
    items, _ = mission(copter, tmp_path, autopilot="px4")
    assert {item.param1 for item in items if item.command == 178} == {1}


def test_the_return_altitude_clears_the_hill_that_lies_between(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["mavlink", "dji"])
    notes = " ".join((tmp_path / "autopilot-notes.txt").read_text().split())
    told = int(re.search(r"safe from all of sortie 1 is (\d+) m above the take-off point", notes)[1])
    needed = copter.ground(150, -250) + 30 - copter.ground(150, -560)
    assert needed - 1 <= told <= needed + 2  # The DEM's cells miss the very top.
    assert readers.wpml(tmp_path / "sortie-1.kmz").findtext(".//{*}globalRTHHeight") == str(told)
    assert "passes above the ceiling of 100 m" in notes


def test_too_small_an_allowance_is_told(copter, tmp_path):
    _, warnings = mission(copter, tmp_path, with_keys(copter.plan, aircraft={"allowance": 30}))
    assert any("Take-off and landing need about" in text for text in warnings)


def test_a_multirotor_that_was_planned_in_arcs_is_told_that_it_will_be_late():
    plan = with_keys(hand_plan(), aircraft={"airframe": "multirotor"})
    assert any("aircraft.turns: corners" in text for text in plan_files(plan, None, ["mavlink"]).warnings)


@pytest.mark.parametrize("runway", [80, 270])
def test_an_aeroplane_takes_off_and_lands_along_its_runway_and_clear_of_the_ground(aeroplane, tmp_path, runway):
    items, warnings = mission(aeroplane, tmp_path, runway=runway, autopilot="px4")
    take_off, *points, final, landing = (item for item in items if item.frame != 2)
    assert (take_off.command, final.command, landing.command) == (22, 16, 21)
    assert [item.command for item in items].count(189) == 1
    assert (track(landing, take_off), track(final, landing)) == pytest.approx((runway, runway), abs=0.05)
    assert landing.z == pytest.approx(aeroplane.ground(-600, -500), abs=1)
    assert math.degrees(math.atan2(final.z - landing.z, distance(place(final), place(landing)))) < 5  # PX4's limit.
    whole = [landing, *points, final, landing]
    assert max(abs(b.z - a.z) * 22 / distance(place(a), place(b)) for a, b in pairwise(whole)) < 1.5 * 1.01
    assert aeroplane.path(map(place, [*points, final]))[2].min() >= 50
    assert aeroplane.path(map(place, [landing, take_off]))[2].min() > -1
    assert aeroplane.path(map(place, [final, landing]))[2].min() > -1
    tracks = [track(a, b) for a, b in pairwise(whole)]
    assert max(abs((b - a + 180) % 360 - 180) for a, b in pairwise(tracks)) < 55
    assert not any(map(bears_on_safety, set(warnings) - set(aeroplane.plan.warnings)))


def test_a_runway_that_points_at_a_mountain_gets_no_take_off_or_no_landing(aeroplane, tmp_path):
    items, warnings = mission(aeroplane, tmp_path, runway=180)
    assert {item.command for item in items} == {16, 21, 178}
    assert any(bears_on_safety(text) and "take-off on runway 180° meets the ground" in text for text in warnings)
    items, warnings = mission(aeroplane, tmp_path, runway=0)
    assert (items[0].command, items[-1].command) == (22, 17)
    assert any(bears_on_safety(text) and "approach to runway 000° meets the ground" in text for text in warnings)


def test_a_one_way_strip_is_left_northwards_and_landed_on_southwards(aeroplane, tmp_path):
    _, warnings = mission(aeroplane, tmp_path, runway=0)
    first, last = map(int, re.search(r"glide is clear on (\d+)° to (\d+)°", " ".join(warnings)).groups())
    assert 0 < first < 180 < last < 350
    items, _ = mission(aeroplane, tmp_path, runway=0, landing=180)
    assert (items[0].command, items[-1].command) == (22, 21)
    assert track(items[-2], items[-1]) == pytest.approx(180, abs=0.05)


def test_without_a_runway_an_aeroplane_takes_off_holds_and_has_room_for_a_landing(aeroplane, tmp_path):
    items, warnings = mission(aeroplane, tmp_path)
    assert (items[0].command, items[-1].command) == (22, 17)
    assert any("flight.base.runway" in text and "PX4 rejects" in text for text in warnings)
    assert not re.search("clear: .*180°", " ".join(warnings))
    export_plan(aeroplane.plan, aeroplane.site, tmp_path, ["mavlink"], max_waypoints=len(items) + 3)
    assert (tmp_path / "sortie-1-part-2.waypoints").exists()


def test_a_runway_needs_a_base(tmp_path):
    with pytest.raises(InputError, match=r"flight\.base"):
        export_plan(hand_plan(), None, tmp_path, ["qgc"], runway=90)


@pytest.mark.parametrize(("margin", "is_told"), [(30, True), (45, False)])
def test_a_swing_beyond_the_checked_margin_is_told(margin, is_told):
    # At 30° of bank ArduPilot's simulator swung up to 39 m outside the turns.
    plan = with_keys(hand_plan(lines=2), aircraft={"max_bank": 30, "lateral_margin": margin})
    assert any("outside its turns" in text for text in plan_files(plan, None, ["mavlink"]).warnings) == is_told


def test_arduplane_must_be_told_to_follow_a_gentle_slope():
    def is_told(plan):
        return any("GLIDE_SLOPE_MIN" in text for text in plan_files(plan, None, ["mavlink"]).warnings)

    level = hand_plan(lines=1, base=True)
    *others, way_home = level.legs
    sinking = changed(level, legs=[*others, changed(way_home, altitudes_m=[1200, 1190, 1190])])
    assert not is_told(level)
    assert is_told(bent(level, rise=10, aside=0))
    assert [is_told(with_keys(sinking, aircraft={"min_clearance": least})) for least in (700, 795)] == [False, True]


@pytest.mark.parametrize(
    ("autopilot", "aircraft", "types"),
    [
        (None, {}, (12, 1)),
        ("ardupilot", {"turns": "corners"}, (3, 2)),
        ("px4", {"airframe": "helicopter"}, (12, 4)),
    ],
)
def test_a_plan_file_names_its_firmware_and_vehicle(autopilot, aircraft, types):
    plan = with_keys(hand_plan(lines=1), aircraft=aircraft, output={"autopilot": autopilot})
    about = json.loads(plan_files(plan, None, ["qgc"]).files["sortie-1.plan"])["mission"]
    assert (about["firmwareType"], about["vehicleType"]) == types


@pytest.mark.parametrize("corners", [8, 400])
def test_the_fence_covers_each_zone_and_leaves_its_hole_and_the_path_free(corners):
    zone = shapely.Point(8.5, 47.3).buffer(0.02, corners // 4).difference(shapely.box(8.495, 47.295, 8.505, 47.305))
    rings = [list(ring.coords) for ring in (zone.exterior, *zone.interiors)]
    plan = hand_plan(keep_out=[{"name": "town", "polygons": [rings]}])
    polygons = json.loads(plan_files(plan, None, ["qgc"]).files["sortie-1.plan"])["geoFence"]["polygons"]
    assert not any(each["inclusion"] for each in polygons)
    assert sum(len(each["polygon"]) for each in polygons) <= 64
    fence = shapely.union_all([shapely.Polygon([(lon, lat) for lat, lon in each["polygon"]]) for each in polygons])
    assert zone.difference(fence).area < 1e-3 * zone.area
    assert not fence.intersects(shapely.multipoints([(8.5, 47.3), *(at for leg in plan.legs for at in leg.points)]))
