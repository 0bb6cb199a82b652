import math

import pytest
import shapely

from lidarplan.api import load_job
from lidarplan.errors import InputError, bears_on_safety
from lidarplan.export.formats import export_plan, plan_files
from lidarplan.spec.sections.flight import Base
from tests.export import readers
from tests.export.plans import as_dji, bent, on_flat_ground, with_ground, with_keys
from tests.hand_plans import changed, distance, hand_plan
from tests.jobs import Chart, fixed_swath


def leaves(element):
    return [(each.tag.split("}")[1], each.text) for each in element.iter() if len(each) == 0]


def actions(tree):
    """Each action's waypoint and name."""
    return [
        (int(group.findtext("{*}actionGroupStartIndex")), name)
        for group in tree.iter("{*}actionGroup")
        for action in group.iter("{*}action")
        for name in [action.findtext(".//{*}recordPointCloudOperate") or action.findtext("{*}actionActuatorFunc")]
    ]


def test_the_template_and_the_waylines_agree(copter, tmp_path):
    written = export_plan(copter.plan, copter.site, tmp_path, ["dji"])
    edited, flown = (readers.wpml(tmp_path / "sortie-1.kmz", name) for name in ("template.kml", "waylines.wpml"))
    config = leaves(flown.find(".//{*}missionConfig"))
    assert config == leaves(edited.find(".//{*}missionConfig"))
    assert {("droneEnumValue", "89"), ("payloadEnumValue", "84"), ("finishAction", "goHome")} <= set(config)
    for index, marks in enumerate(zip(edited.iter("{*}Placemark"), flown.iter("{*}Placemark"), strict=True)):
        ours, theirs = (dict(leaves(mark)) for mark in marks)
        assert ours["index"] == theirs["index"] == str(index)
        assert ours["ellipsoidHeight"] == theirs["executeHeight"]
        assert ours["useGlobalHeight"] == ours["useGlobalSpeed"] == "0"
        assert all(ours[key] == theirs[key] for key in ("coordinates", "waypointSpeed", "waypointTurnMode"))
        assert 1 <= float(ours["waypointSpeed"]) <= 10
    payload = {("returnMode", "quintupleReturn"), ("samplingRate", "100000"), ("scanningMode", "repetitive")}
    assert payload <= set(leaves(edited.find(".//{*}payloadParam")))
    assert any(bears_on_safety(text) and "untried on an aircraft" in text for text in written.warnings)


def test_it_calibrates_where_the_plan_does_and_records_in_between(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["dji"])
    edited, flown = (readers.wpml(tmp_path / "sortie-1.kmz", name) for name in ("template.kml", "waylines.wpml"))
    places, names = zip(*actions(flown), strict=True)
    assert names == ("gimbalRotate", "aircraftCalibration", "startRecord", "stopRecord", "aircraftCalibration")
    assert edited.findtext(".//{*}caliFlightEnable") == "1"
    assert actions(edited) == [action for action in actions(flown) if action[1] != "aircraftCalibration"]
    points, legs = list(readers.dji(tmp_path)), [leg for leg in copter.plan.legs if leg.kind == "calibration"]
    assert distance(points[places[1]], legs[0].points[0]) < 0.05
    assert distance(points[places[4]], legs[-1].points[-1]) < 0.05
    # The aircraft flies the passes itself, so between the two there are only the lines' corners.
    assert places[4] - places[1] + 1 == 2 * len(copter.plan.lines)


def test_each_leg_is_longer_than_the_rounding_of_its_two_ends(tmp_path):
    export_plan(as_dji(hand_plan(lines=2)), None, tmp_path, ["dji"])
    points, flown = list(readers.dji(tmp_path)), readers.wpml(tmp_path / "sortie-1.kmz")
    dampings = [float(each.text) for each in flown.iter("{*}waypointTurnDampingDist")]
    assert dampings[0] == dampings[-1] == 0 < max(dampings)
    assert all(dampings[i] + dampings[i + 1] < distance(*points[i : i + 2]) for i in range(len(points) - 1))


def test_no_file_has_more_than_1000_points_and_each_has_its_own_recording(tmp_path):
    export_plan(as_dji(hand_plan(lines=30)), None, tmp_path, ["dji"], max_waypoints=5000)
    parts = [readers.wpml(path) for path in sorted(tmp_path.glob("*.kmz"))]
    assert [950 < len(part.findall(".//{*}Placemark")) <= 1000 for part in parts] == [True, False]
    for part in parts:
        assert [name for _, name in actions(part)] == ["gimbalRotate", "startRecord", "stopRecord"]
        assert part.findtext(".//{*}finishAction") == "noAction"


@pytest.mark.parametrize(
    ("section", "key", "value"),
    [("aircraft", "dji_code", None), ("sensor", "dji_code", None), ("aircraft", "turns", "banked")],
)
def test_equipment_that_is_not_djis_is_refused_with_the_key(section, key, value):
    with pytest.raises(InputError) as error:
        plan_files(with_keys(as_dji(hand_plan()), **{section: {key: value}}), None, ["dji"])
    assert error.value.key == f"{section}.{key}"


def test_two_pulse_rates_in_one_sortie_are_refused():
    plan = as_dji(hand_plan(lines=2))
    with pytest.raises(InputError, match="one pulse rate"):
        plan_files(changed(plan, lines=[changed(plan.lines[0], pulse_rate_hz=1e5), plan.lines[1]]), None, ["dji"])


def test_a_refusal_does_not_wait_for_the_plan(tmp_path):
    mission = Chart(tmp_path).mission(shapely.box(0, 0, 300, 300), output={"formats": "dji"}, **fixed_swath(70))
    with pytest.raises(InputError, match="dji needs to know the aircraft"):
        load_job(mission)


def setting(folder, name):
    return float(readers.wpml(folder / "sortie-1.kmz").findtext(f".//{{*}}{name}"))


def test_it_climbs_at_the_base_to_where_the_checked_path_begins(copter, tmp_path):
    export_plan(copter.plan, copter.site, tmp_path, ["dji"])
    climb = copter.plan.legs[0].altitudes_m[0] - copter.plan.terrain.home_m
    assert 30 <= setting(tmp_path, "takeOffSecurityHeight") == pytest.approx(climb, abs=0.02)


def test_without_a_base_it_climbs_clear_of_the_highest_ground_from_the_lowest(tmp_path):
    plan = with_keys(as_dji(on_flat_ground(hand_plan(lines=1))), aircraft={"min_clearance": 50})
    export_plan(plan, None, tmp_path, ["dji"])
    assert setting(tmp_path, "takeOffSecurityHeight") == setting(tmp_path, "globalRTHHeight") == 400 + 50 - 300


def test_a_return_height_past_djis_limit_is_told():
    plan = with_keys(as_dji(on_flat_ground(hand_plan(lines=1))), aircraft={"min_clearance": 1500})
    assert any("safe return needs 1600 m" in text for text in plan_files(plan, None, ["dji"]).warnings)


def test_a_step_too_steep_for_djis_least_speed_is_told():
    plan = with_keys(as_dji(bent(hand_plan(lines=1), aside=0)), aircraft={"climb_rate": 0.02})
    assert any("no slower than 1 m/s" in text for text in plan_files(plan, None, ["dji"]).warnings)


def test_a_rounded_bend_passes_within_a_quarter_of_a_metre(tmp_path):
    export_plan(as_dji(bent(hand_plan(lines=1), rise=0)), None, tmp_path, ["dji"])
    dampings = [float(each.text) for each in readers.wpml(tmp_path / "sortie-1.kmz").iter("{*}waypointTurnDampingDist")]
    # The line bends by 2 atan(200 / 1500), and an arc that begins d before that passes d tan(bend / 4) inside.
    assert dampings[-2] * math.tan(math.atan(200 / 1500) / 2) == pytest.approx(0.25, abs=0.005)


def test_heights_above_a_base_of_unknown_height_are_refused():
    plan = with_ground(as_dji(hand_plan(lines=1, base=True)), datum="the lake", home_m=None)
    with pytest.raises(InputError, match=r"flight\.base\.elevation"):
        plan_files(with_keys(plan, flight={"base": Base(lat=47.4, lon=8.4)}), None, ["dji"])
