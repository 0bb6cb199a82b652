import json

import pytest

from lidarplan.export.autopilot.items import indicated_airspeed
from lidarplan.export.formats import export_plan, plan_files
from tests.export.plans import with_ground
from tests.export.readers import mission_items
from tests.hand_plans import changed, distance, hand_plan


def test_a_mission_sets_the_speed_triggers_on_lines_only_and_ends_holding(tmp_path):
    plan = hand_plan(lines=1, photo_spacing=400)
    export_plan(plan, None, tmp_path, ["mavlink"])
    home, *items = mission_items(tmp_path / "sortie-1.waypoints")
    assert (home.frame, home.command, home.current, home.z) == (0, 16, 1, 321.5)
    assert distance((home.y, home.x), (plan.terrain.home.lon, plan.terrain.home.lat)) < 0.05
    # The standard atmosphere's density is 1.2250 kg/m³ at sea level and 1.0900 at 1200 m.
    indicated = pytest.approx(50 * (1.0900 / 1.2250) ** 0.5, abs=0.02)
    assert [(item.command, item.frame, item.param1, item.param2) for item in items] == [
        (178, 2, 0, indicated),
        (16, 0, 0, 0),
        (178, 2, 0, indicated),
        (16, 0, 0, 0),
        (206, 2, 400, 0),
        (16, 0, 0, 0),
        (206, 2, 0, 0),
        (17, 0, 0, 0),
    ]
    assert [item.param4 for item in items if item.frame == 0] == pytest.approx([90] * 4, abs=0.1)
    rows = (tmp_path / "sortie-1.waypoints").read_text().splitlines()
    assert {len(row.split("\t")) for row in rows[1:]} == {12}


def test_qgc_holds_the_same_items_under_the_keys_it_requires(tmp_path):
    export_plan(hand_plan(base=True, photo_spacing=400), None, tmp_path, ["qgc", "mavlink"], autopilot="ardupilot")
    document = json.loads((tmp_path / "sortie-1.plan").read_bytes())
    assert set(document) == {"fileType", "version", "groundStation", "mission", "geoFence", "rallyPoints"}
    home, *items = mission_items(tmp_path / "sortie-1.waypoints")
    assert document["mission"]["plannedHomePosition"] == [home.x, home.y, home.z]
    for ours, item in zip(document["mission"]["items"], items, strict=True):
        assert (ours["command"], ours["frame"], ours["doJumpId"]) == (item.command, item.frame, item.seq)
        assert ours["params"] == [item.param1, item.param2, item.param3, item.param4, item.x, item.y, item.z]
        assert len({"Altitude", "AltitudeMode", "AMSLAltAboveTerrain"} & set(ours)) == (3 if item.frame == 0 else 0)


def test_parts_fit_500_items_and_each_starts_where_the_last_one_holds(tmp_path):
    export_plan(hand_plan(lines=40, photo_spacing=400), None, tmp_path, ["mavlink"])
    first, second = (mission_items(tmp_path / f"sortie-1-part-{part}.waypoints") for part in (1, 2))
    assert 480 < len(first) <= 500
    assert [item.command for item in second[:4]] == [16, 178, 16, 178]
    assert (first[-1].x, first[-1].y, first[-1].z) == (second[2].x, second[2].y, second[2].z)
    assert [item.param1 for item in first + second if item.command == 206] == [400, 0] * 40


@pytest.mark.parametrize("name", ["qgc", "mavlink"])
@pytest.mark.parametrize(
    ("part", "change", "words"),
    [
        ("terrain", {"source": "elevation"}, "not checked against a DEM"),
        ("terrain", {"datum": "the lake"}, "the lake"),
        ("terrain", {"home_m": None}, "height at home is unknown"),
        ("clearance", {"unchecked_m": 2500}, "unchecked on 2.50 km"),
    ],
)
def test_what_the_plan_leaves_open_reaches_the_user_and_the_notes(name, part, change, words):
    plan = hand_plan(lines=1, warnings=["Mind the gap."])
    assert words not in " ".join(plan_files(plan, None, [name]).warnings)
    bundle = plan_files(changed(plan, **{part: changed(getattr(plan, part), **change)}), None, [name])
    for text in (" ".join(bundle.warnings), " ".join(bundle.files["autopilot-notes.txt"].decode().split())):
        assert words in text
        assert "Mind the gap." in text


def test_indicated_airspeed_follows_the_standard_atmosphere():
    # The standard atmosphere's density is 1.2250 kg/m³ at sea level and 0.9091 at 3000 m.
    assert indicated_airspeed(50, 3000) == pytest.approx(50 * (0.9091 / 1.2250) ** 0.5, abs=0.01)


def test_a_warning_that_the_plan_already_gives_is_not_said_twice():
    plan = hand_plan(lines=1, warnings=["Clearance went unchecked for 2.50 km of the path."])
    plan = changed(plan, clearance=changed(plan.clearance, unchecked_m=2500))
    assert sum("went unchecked" in warning for warning in plan_files(plan, None, ["qgc", "mavlink"]).warnings) == 1


def test_the_airspeed_is_for_the_air_above_sea_level_when_heights_are_above_the_base():
    def speeds(datum):
        files = plan_files(with_ground(hand_plan(lines=1, base=True), datum=datum), None, ["qgc"]).files
        items = json.loads(files["sortie-1.plan"])["mission"]["items"]
        return [item["params"][1] for item in items if item["command"] == 178]

    assert speeds("the lake") == speeds("EGM96")


def test_a_mission_without_a_base_warns_that_the_way_to_its_start_is_unchecked():
    def warned(base):
        warnings = plan_files(hand_plan(lines=1, base=base), None, ["mavlink"]).warnings
        return any(text.startswith("Safety: The plan has no flight.base") for text in warnings)

    assert (warned(False), warned(True)) == (True, False)
