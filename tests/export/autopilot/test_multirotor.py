"""A multirotor's whole sortie."""

import numpy as np
import pytest
import shapely

from lidarplan.errors import bears_on_safety
from lidarplan.export.formats import export_plan, plan_files
from tests.export import readers
from tests.export.autopilot.missions import mission, place
from tests.export.plans import as_dji, lowered, with_keys
from tests.hand_plans import distance, hand_plan
from tests.jobs import fixed_swath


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


@pytest.mark.parametrize("job", ["copter", "follower"])
def test_a_multirotor_has_corners_beyond_the_line_ends_and_no_point_on_a_straight(job, request, tmp_path):
    copter = request.getfixturevalue(job)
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


def test_too_small_an_allowance_is_told(copter, tmp_path):
    _, warnings = mission(copter, tmp_path, with_keys(copter.plan, aircraft={"allowance": 30}))
    assert any("Take-off and landing need about" in text for text in warnings)


def test_a_multirotor_that_was_planned_in_arcs_is_told_that_it_will_be_late():
    plan = with_keys(hand_plan(), aircraft={"airframe": "multirotor"})
    assert any("aircraft.turns: corners" in text for text in plan_files(plan, None, ["mavlink"]).warnings)


def test_close_waypoints_that_would_outlast_the_battery_bear_on_safety():
    plan = hand_plan()
    plan = with_keys(plan, aircraft={"airframe": "multirotor", "endurance": plan.duration_s + 5, "reserve": 0})
    warnings = plan_files(plan, None, ["mavlink"]).warnings
    assert any(bears_on_safety(text) and "past its endurance" in text for text in warnings)


def test_an_altitude_of_zero_is_not_written_since_arducopter_would_keep_its_own(tmp_path):
    export_plan(as_dji(lowered(hand_plan(lines=1), 1200)), None, tmp_path, ["mavlink"])
    assert {altitude for _, _, altitude in readers.mavlink(tmp_path)} == {0.01}


def test_a_winding_corridor_is_flown_within_two_metres_and_in_the_planned_time(chart, tmp_path):
    east = np.linspace(0, 900, 60)
    road = shapely.LineString(np.column_stack([east, 60 * np.sin(east / 90)]))
    aoi = {"path": chart.polygons("road.geojson", {"road": road}), "buffer": 20}
    plan = chart.plan(road, aoi=aoi, **fixed_swath(100, 0.5, 10, turns="corners", lateral_margin=10))
    warnings = export_plan(plan, None, tmp_path / "out", ["mavlink"]).warnings
    flown = shapely.LineString(chart.metres(np.array(list(readers.mavlink(tmp_path / "out")))[:, :2]))
    planned = shapely.get_coordinates(chart.legs(plan, "line"))
    assert 1 < shapely.distance(shapely.points(planned), flown).max() < 2.02
    assert len(flown.coords) < len(planned) / 3
    assert not any("slows" in text for text in warnings)
