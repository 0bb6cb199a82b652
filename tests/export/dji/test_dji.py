import pytest
import shapely

from lidarplan.api import load_job
from lidarplan.errors import InputError, bears_on_safety
from lidarplan.export.formats import export_plan, plan_files
from tests.export import readers
from tests.export.plans import as_dji, with_keys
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
