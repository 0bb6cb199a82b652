import json
import shutil

import pytest

from lidarplan.errors import InputError
from lidarplan.export.formats import export_plan, write_plan
from lidarplan.folder.saved_site import saved_mission
from lidarplan.plan.saved import plan_json, read_plan
from lidarplan.spec.origin import Origin
from tests.hand_plans import changed, hand_plan


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_reads_back_as_it_was_from_its_file_or_folder(tmp_path, encoding):
    plan = hand_plan(base=True, name="Côte")
    (tmp_path / "plan.json").write_text(plan_json(plan).decode(), encoding=encoding)
    assert read_plan(tmp_path) == read_plan(tmp_path / "plan.json") == plan


def test_a_coordinate_and_a_list_of_numbers_take_one_line_each():
    plan = hand_plan()
    rows = [row.strip(" ,") for row in plan_json(plan).decode().splitlines()]
    assert json.dumps(plan.legs[0].points[0]) in rows
    assert '"altitudes_m": [1200.0, 1200.0, 1200.0]' in rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 3, "new": true}', "format 3.*Upgrade"),
        ('{"fileType": "Plan", "version": 1}', "QGroundControl"),
        ('{"format": 1,\n "name": ', r"plan.json:2:10: .*not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("", "not valid JSON"),
        ("[1]", "not a saved plan"),
        ('{"format": 1}', "damaged at name"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_no_plan_of_ours_gets_a_clear_error(tmp_path, text, message):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda plan: plan["legs"][1]["altitudes_m"].pop(), "leg 2 of sortie 1 lacks"),
        (lambda plan: plan["legs"].pop(), "do not fly its lines"),
        (lambda plan: plan["legs"].pop(1), "path jumps"),
        (lambda plan: plan["lines"][0].update(altitude_m=1000), "L001 differs from its leg"),
        (lambda plan: plan["lines"][0]["end"].update(lat=47.5), "L001 differs from its leg"),
        (lambda plan: plan["lines"][0].update(name="=x"), "name"),
        (lambda plan: plan["lines"][0].update(altitude_m=float("nan")), "lines.0.altitude_m"),
        (lambda plan: plan["area"][0][0].clear(), "outline"),
        (lambda plan: plan.update(tides=1), "unknown key tides"),
    ],
)
def test_a_plan_at_odds_with_itself_is_not_exported(tmp_path, damage, message):
    content = json.loads(plan_json(hand_plan()))
    damage(content)
    (tmp_path / "plan.json").write_text(json.dumps(content))
    with pytest.raises(InputError, match=message):
        export_plan(read_plan(tmp_path), None, tmp_path, ["kml"])


def test_a_missing_plan_and_a_spec_in_its_place_are_told_what_to_give(tmp_path):
    (tmp_path / "mission.yaml").write_text("name: ridge")
    for path in (tmp_path, tmp_path / "mission.yaml"):
        with pytest.raises(InputError, match=r"Give the plan\.json"):
            read_plan(path)


@pytest.fixture
def job(tmp_path):
    """A spec's folder with its inputs, and a plan made there."""
    folder = tmp_path / "repo" / "job"
    folder.mkdir(parents=True)
    plan = hand_plan()
    for item in plan.inputs:
        (folder / item.path).touch()
    return folder, changed(plan, spec=plan.spec.with_origin(Origin(folder)))


def test_plan_json_does_not_depend_on_where_it_is_written(tmp_path, job):
    folder, plan = job
    first, second = (write_plan(plan, None, out).paths[0].read_bytes() for out in (folder / "out", tmp_path / "far"))
    assert first == second
    assert str(tmp_path).encode() not in first


def test_inputs_are_found_through_the_manifest_after_the_repository_moves(tmp_path, job):
    _, plan = job
    write_plan(plan, None, tmp_path / "repo/plans/a")
    shutil.move(tmp_path / "repo", tmp_path / "clone")
    assert saved_mission(plan, tmp_path / "clone/plans/a").origin.folder == tmp_path / "clone/job"


def test_inputs_are_found_above_the_plan_in_the_working_folder_or_where_told(tmp_path, job, monkeypatch):
    folder, plan = job
    assert saved_mission(plan, folder / "out/a/plan.json").origin.folder == folder
    assert saved_mission(plan, tmp_path / "plan.json", inputs=folder).origin.folder == folder
    with pytest.raises(InputError, match=r"ridge\.geojson.*--inputs DIR"):
        saved_mission(plan, tmp_path / "plan.json")
    monkeypatch.chdir(folder)
    assert saved_mission(plan, tmp_path / "plan.json").origin.folder == folder
