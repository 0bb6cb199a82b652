"""What a .plan holds besides the items."""

import json

import pytest
import shapely

from lidarplan.errors import bears_on_safety
from lidarplan.export.formats import plan_files
from tests.export.plans import with_keys, with_zone
from tests.hand_plans import hand_plan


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
    plan = with_zone(hand_plan(), zone)
    polygons = json.loads(plan_files(plan, None, ["qgc"]).files["sortie-1.plan"])["geoFence"]["polygons"]
    assert not any(each["inclusion"] for each in polygons)
    assert sum(len(each["polygon"]) for each in polygons) <= 64
    fence = shapely.union_all([shapely.Polygon([(lon, lat) for lat, lon in each["polygon"]]) for each in polygons])
    assert zone.difference(fence).area < 1e-3 * zone.area
    assert not fence.intersects(shapely.multipoints([(8.5, 47.3), *(at for leg in plan.legs for at in leg.points)]))


def test_a_fence_is_not_grown_onto_the_path_to_save_corners():
    plan = hand_plan(lines=2)
    turn = shapely.LineString(plan.legs[1].points)
    zone = turn.buffer(0.0005, 32).difference(turn.buffer(0.00003, 32))
    bundle = plan_files(with_zone(plan, zone), None, ["qgc"])
    polygons = json.loads(bundle.files["sortie-1.plan"])["geoFence"]["polygons"]
    assert not any(shapely.Polygon([at[::-1] for at in each["polygon"]]).intersects(turn) for each in polygons)
    assert any(bears_on_safety(text) and "may store only 64" in text for text in bundle.warnings)
