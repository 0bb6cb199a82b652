import json

import pytest
import shapely
import yaml
from jsonschema import Draft202012Validator

from lidarplan.api import load_job
from lidarplan.spec.load import load_mission
from tests.cli.calls import lidarplan
from tests.cli.tile_server import add_copernicus, server  # noqa: F401
from tests.shared import ROOT
from tests.site.files import write_geojson

SAMPLES = ROOT / "lidarplan/sample"
OWN_DEM = "--dem", SAMPLES / "jacksboro.tif"


def test_the_sample_mission_is_valid_and_names_its_schema(tmp_path):
    assert lidarplan("init", tmp_path / "job").exit_code == 0
    assert lidarplan("validate", tmp_path / "job").exit_code == 0
    text = (tmp_path / "job/mission.yaml").read_text()
    schema = tmp_path / "job" / text.splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    Draft202012Validator(json.loads(schema.read_text())).validate(yaml.safe_load(text))


def test_the_users_files_are_referred_to_and_not_copied(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("Höhe #2 $x.kml", "dem.tif"):
        (tmp_path / name).touch()
    assert lidarplan("init", "job", "--aoi", "Höhe #2 $x.kml", "--dem", tmp_path / "dem.tif").exit_code == 0
    mission = load_mission("job/mission.yaml")
    assert (mission.name, mission.aoi.path) == ("Höhe #2 $x", "../Höhe #2 $x.kml")
    assert mission.terrain.dem == ("../dem.tif",)
    assert sorted(path.name for path in (tmp_path / "job").iterdir()) == ["mission.schema.json", "mission.yaml"]


def test_an_area_without_a_dem_does_not_plan_until_its_ground_is_stated(tmp_path):
    spec = tmp_path / "mission.yaml"
    assert lidarplan("init", tmp_path, "--aoi", SAMPLES / "jacksboro-plot.geojson").exit_code == 0
    result = lidarplan("run", spec)
    assert result.exit_code == 2
    assert "lidarplan dem AREA" in " ".join(result.stderr.split())
    for ground in ("terrain.elevation=[400 m, 500 m]", f"terrain.dem={SAMPLES / 'jacksboro.tif'}"):
        assert lidarplan("validate", spec, "--set", ground).exit_code == 0


def test_a_centre_line_needs_a_width_and_gets_it(tmp_path):
    options = "--aoi", SAMPLES / "jacksboro-line.geojson", "--dem", SAMPLES / "jacksboro.tif"
    result = lidarplan("init", tmp_path / "job", *options)
    assert (result.exit_code, "--buffer" in result.stderr) == (2, True)
    assert not (tmp_path / "job").exists()
    assert lidarplan("init", tmp_path / "job", *options, "--buffer", "100ft").exit_code == 0
    assert load_mission(tmp_path / "job/mission.yaml").aoi.buffer == 30.48


@pytest.mark.parametrize(
    ("options", "altitude", "formats"),
    [
        (["--aircraft", "dji-m350"], "follow", {"dji"}),
        (["--aircraft", "dji-m300", "--sensor", "xt32m2x"], "follow", {"ugcs"}),
        (["--sensor", "minivux-3uav"], "follow", {"mavlink", "qgc"}),
        (["--aircraft", "helicopter"], "follow", {"gpx"}),
        ([], None, {"fpl"}),
        (["--aoi", SAMPLES / "jacksboro-line.geojson", "--buffer", "50m", *OWN_DEM], "follow", {"fpl"}),
        (["--aoi", SAMPLES / "jacksboro-plot.geojson", "--sensor", "zenmuse-l2", *OWN_DEM], "follow", set()),
    ],
)
def test_the_aircraft_and_the_area_set_the_lines_and_the_formats(tmp_path, options, altitude, formats):
    result = lidarplan("init", tmp_path, *options)
    written = yaml.safe_load((tmp_path / "mission.yaml").read_text())
    assert (written["flight"].get("altitude"), written["requirements"]["density_from"]) == (altitude, "all-swaths")
    assert set(written["output"]["formats"]) - {"geojson", "csv", "kml", "html"} == formats
    assert ("terrain.datum" in result.stderr) == (not formats)
    assert load_job(load_mission(tmp_path / "mission.yaml")).site.terrain.grids


def test_a_drone_without_a_dem_plans_level_lines_once_the_ground_is_stated(tmp_path):
    lidarplan("init", tmp_path, "--aoi", SAMPLES / "jacksboro-plot.geojson", "--sensor", "zenmuse-l2")
    assert lidarplan("validate", tmp_path / "mission.yaml").exit_code == 2
    assert lidarplan("validate", tmp_path / "mission.yaml", "--set", "terrain.elevation=300m").exit_code == 0


def test_a_dem_that_states_its_datum_gives_a_dji_mission(tmp_path, server):  # noqa: F811
    write_geojson(tmp_path / "area.geojson", shapely.box(8.4, 50.4, 8.405, 50.403))
    add_copernicus(server, "N50_E008", lambda lon, lat: 300)
    lidarplan("dem", tmp_path / "area.geojson", "--out", tmp_path / "dem.tif", "--mirror", server.url)
    lidarplan(
        "init", tmp_path, "--aoi", tmp_path / "area.geojson", "--dem", tmp_path / "dem.tif", "--sensor", "zenmuse-l2"
    )
    assert "dji" in load_mission(tmp_path / "mission.yaml").output.formats


def test_two_commands_lead_from_an_outline_to_a_plan(tmp_path, server):  # noqa: F811
    write_geojson(tmp_path / "area.geojson", shapely.box(8.4, 50.4, 8.41, 50.405))
    init = "init", tmp_path / "job", "--aoi", tmp_path / "area.geojson", "--download-dem", "--mirror", server.url
    assert lidarplan(*init).exit_code == 2
    assert not (tmp_path / "job").exists()
    add_copernicus(server, "N50_E008", lambda lon, lat: 1234)
    assert lidarplan(*init).exit_code == 0
    asked = len(server.asked)
    quick = "--set", "output.formats=csv", "--set", "flight.heading=90"
    terrain = json.loads(lidarplan("run", tmp_path / "job/mission.yaml", "--json", *quick).stdout)["terrain"]
    assert (terrain["highest_m"], terrain["datum"]) == (1234, "EGM2008")
    assert "Copernicus WorldDEM-30 © DLR" in terrain["credit"]
    assert len(server.asked) == asked


@pytest.mark.parametrize("name", ["mission.yaml", "jacksboro.tif", "mission.schema.json"])
def test_nothing_is_overwritten_and_nothing_half_written(tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert lidarplan("init", tmp_path).exit_code == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


@pytest.mark.parametrize(
    "options",
    [
        ["--aoi", "absent.kml"],
        ["--dem", __file__],
        ["--download-dem"],
        ["--sensor", "zenmuse-l9"],
        ["--buffer", "30"],
        ["--sensor", "zenmuse-l2", "--aircraft", "light-fixed-wing"],
    ],
    ids=["absent", "dem alone", "download alone", "unknown", "no unit", "out of reach"],
)
def test_a_bad_call_writes_nothing(tmp_path, options):
    assert lidarplan("init", tmp_path / "job", *options).exit_code == 2
    assert not (tmp_path / "job").exists()


@pytest.mark.parametrize(("aircraft", "flown_from"), [("helicopter", "plan.gpx"), ("dji-m400", "sortie-1.kmz")])
def test_the_starter_plans_as_it_is_written(tmp_path, aircraft, flown_from):
    lidarplan("init", tmp_path, "--aircraft", aircraft)
    formats = set(load_mission(tmp_path / "mission.yaml").output.formats) - {"html"}  # The report is slow to draw.
    result = lidarplan("run", tmp_path / "mission.yaml", "--set", f"output.formats={sorted(formats)}")
    assert result.exit_code == 0, result.stderr
    assert (tmp_path / "plans/mission" / flown_from).exists()


def test_the_ground_that_was_read_is_told(tmp_path):
    write_geojson(tmp_path / "area.geojson", shapely.box(8.4, 50.4, 8.405, 50.403))
    elsewhere = lidarplan("init", tmp_path / "a", "--aoi", tmp_path / "area.geojson", *OWN_DEM)
    assert "will not plan as it is. terrain.dem" in elsewhere.stderr
    covered = lidarplan("init", tmp_path / "b", "--aoi", SAMPLES / "jacksboro-plot.geojson", *OWN_DEM)
    assert "will not plan" not in covered.stderr
    assert "The DEM was read in m" in covered.stdout


def test_the_end_of_a_presets_name_is_enough_for_a_hint(tmp_path):
    assert "Did you mean zenmuse-l2?" in lidarplan("init", tmp_path, "--sensor", "L2").stderr
