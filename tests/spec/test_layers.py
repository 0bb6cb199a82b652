import pytest

from lidarplan.errors import Place
from lidarplan.spec.load import load_mission
from lidarplan.spec.values.named_types import Range
from tests.spec.specs import LEAST, load, mistake, mistakes


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_overrides_reach_through_short_forms_and_into_lists(tmp_path):
    overrides = ["aoi.buffer=50m", "sensor.pulse_rates.3.max_height=900", "aircraft.speed.max=60"]
    mission = load(tmp_path, LEAST, *overrides)
    assert (mission.aoi.path, mission.aoi.buffer) == ("area.geojson", 50)
    assert [entry.max_height for entry in mission.sensor.pulse_rates] == [3500, 2500, 1700, 900]
    assert mission.aircraft.speed == Range(min=45, max=60)


@pytest.mark.parametrize("override", ["speed", "=3", "aircraft.speed=", "aircraft.speed=[1", "aircraft.sped=50"])
def test_a_bad_override_is_named(tmp_path, override):
    assert mistake(tmp_path, LEAST, override).place == Place(f"--set {override}")


def test_an_override_leaves_the_files_mistakes_in_the_file(tmp_path):
    error = mistake(tmp_path, LEAST + "optimizer:\n  method: nsga2\n", "optimizer.seed=2")
    assert (error.key, error.place.line) == ("optimizer.trade_off", 4)


def test_null_lifts_a_presets_limit(tmp_path):
    assert load(tmp_path, LEAST + "aircraft: {min_clearance: null}").aircraft.min_clearance is None


def test_an_aircraft_without_a_preset_overrides_the_default(tmp_path):
    aircraft = load(tmp_path, LEAST + "aircraft: {max_bank: 15}").aircraft
    assert (aircraft.max_bank, aircraft.run_in, aircraft.min_clearance) == (15, 30, 305)


def test_a_mission_is_laid_over_what_it_extends(tmp_path):
    base = "name: base\nterrain: {dem: dem.tif}\nsensor: kit/ours.yaml\nrequirements: usgs-ql2\ncamera: dss-322\n"
    site = "extends: ../team/base.yaml\naoi: a.kml\nrequirements: {min_density: 5}\ncamera: null\n"
    sensor = "preset: vq-780i\neye_safe_distance: 400 m\n"
    write(tmp_path, {"team/base.yaml": base, "team/kit/ours.yaml": sensor, "jobs/north.yaml": site})
    mission = load_mission(tmp_path / "jobs/north.yaml")
    assert (mission.name, mission.aoi.path, mission.terrain.dem) == ("north", "a.kml", ("../team/dem.tif",))
    assert (mission.sensor.min_range, mission.clearance, mission.camera) == (100, 400, None)
    assert (mission.requirements.min_density, mission.requirements.buffer) == (5, 100)
    assert mission.origin.locate("sensor.eye_safe_distance").file.endswith("ours.yaml")


def test_a_name_replaces_a_section_whole(tmp_path):
    write(tmp_path, {"base.yaml": "sensor: {preset: vq-780i, eye_safe_distance: 400}"})
    assert load(tmp_path, LEAST + "extends: base.yaml").sensor.eye_safe_distance is None


def test_mistakes_point_into_the_file_that_holds_them(tmp_path):
    write(tmp_path, {"base.yaml": "\nflight: {ordr: hybrid}", "nav.yaml": "preset: apx-15\n\nroll_error: 3 m"})
    told = mistakes(tmp_path, LEAST + "extends: base.yaml\nnavigation: nav.yaml")
    assert [error.place for error in told] == [
        Place(str(tmp_path / "base.yaml"), 2, 10),
        Place(str(tmp_path / "nav.yaml"), 3, 13),
    ]


def test_cycles_are_refused(tmp_path):
    write(tmp_path, {"base.yaml": "extends: mission.yaml", "nav.yaml": "preset: nav.yaml"})
    assert "mission.yaml -> base.yaml -> mission.yaml" in str(mistake(tmp_path, LEAST + "extends: base.yaml"))
    assert "nav.yaml -> nav.yaml" in str(mistake(tmp_path, LEAST + "navigation: nav.yaml"))


def test_files_that_extend_each_other_many_times_are_refused(tmp_path):
    write(tmp_path, {f"{n}.yaml": f"extends: [{n + 1}.yaml, {n + 1}.yaml]" for n in range(25)} | {"25.yaml": "{}"})
    assert "more than 32 files" in str(mistake(tmp_path, LEAST + "extends: 0.yaml"))


def test_paths_come_out_relative_with_forward_slashes(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    (folder := tmp_path / "job").mkdir()
    dem = f"terrain={{elevation: null, dem: ['~/a.tif', '{tmp_path}/b.tif', '.\\tiles\\*.tif']}}"
    assert load(folder, LEAST, dem).terrain.dem == ("../home/a.tif", "../b.tif", "tiles/*.tif")


def test_paths_hold_when_the_folder_is_a_link(tmp_path):
    write(tmp_path, {"real/deep/keep": "", "area.kml": ""})
    (link := tmp_path / "link").symlink_to(tmp_path / "real/deep")
    assert (link / load(link, LEAST, f"aoi={tmp_path}/area.kml").aoi.path).exists()


@pytest.mark.parametrize("key", ["aoi", "flight.keep_out"])
@pytest.mark.parametrize(
    "path",
    [
        "https://example.invalid/a.geojson",
        "zip://a.zip",
        "/vsizip/a.zip",
        "/./vsimem/a.shp",
        "../" * 30 + "vsimem/a.shp",
        "PG:dbname=areas",
        "./GPKG:a.gpkg",
        "\\\\example.invalid\\share\\a.shp",
        "<OGRVRTDataSource/>",
    ],
)
def test_only_local_files_can_be_named(tmp_path, key, path):
    assert "not a local file" in str(mistake(tmp_path, LEAST, f"{key}='{path}'"))


def test_a_newer_version_is_the_only_mistake_told(tmp_path):
    assert "Upgrade lidarplan" in str(mistake(tmp_path, "version: 2\nswarm: 4\n"))
