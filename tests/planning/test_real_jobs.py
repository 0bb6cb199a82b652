"""The examples and jobs on real areas and terrain, each passed by an audit that uses none of our code."""

import json

import pytest
import shapely
from whole_runs import POLYGON

from lidarplan import load_job, load_mission, parse_mission, plan_mission, write_plan
from lidarplan.verify.simulate import simulate
from tests.jobs import Chart, audit
from tests.shared import DATA, ROOT, needs_shared

pytestmark = needs_shared

SAMPLE = ROOT / "lidarplan/sample"
DIBIASE, TUJUNGA = DATA / "aoi/ot_CA07_DiBiase.geojson", DATA / "dem/bigtujunga_utm.tif"
PAPER = {"sensor": "altm-3100", "navigation": "dashora-2013", "requirements": "dashora-2013"}


@pytest.fixture
def audited(tmp_path):
    def audited(mission, aoi, **limits):
        job = load_job(mission)
        plan = job.plan()
        write_plan(plan, job.site, tmp_path / "out", ["geojson"])
        assert audit(tmp_path / "out", aoi, **limits).startswith("sound")
        assert not simulate(plan, job.site).findings.faults
        return plan

    return audited


def mission(aoi, terrain, **sections):
    terrain = {key: str(value) if key == "dem" else value for key, value in terrain.items()}
    return parse_mission({"aoi": str(aoi), "terrain": terrain, **sections}, ROOT)


def mountain_job(ceiling, altitude, **terrain):
    return mission(
        DIBIASE,
        terrain or {"dem": TUJUNGA},
        sensor=POLYGON,
        aircraft={"speed": [55, 70], "height": [305, ceiling]},
        requirements={"min_density": 4, "min_overlap": 0.2},
        flight={"altitude": altitude},
    )


@pytest.mark.parametrize(("name", "relief"), [("p1", 0), ("p4", 200)])
def test_the_papers_problems(audited, name, relief):
    plan = audited(
        load_mission(ROOT / f"specs/paper/{name}.yaml"), ROOT / "specs/paper/area.geojson", elevation=(0, relief)
    )
    assert plan.area_m2 == pytest.approx(4e6, rel=0.005)


def test_the_demo(audited):
    limits = {"density": 8, "efficiency": 2 / 3, "dem": SAMPLE / "jacksboro.tif"}
    plan = audited(load_mission(ROOT / "specs/demo.yaml"), SAMPLE / "jacksboro.geojson", **limits)
    assert len({line.altitude_m for line in plan.lines}) > 1


def test_the_full_job_in_wind(audited):
    limits = {"density": 20, "overlap": 0.2, "efficiency": 2 / 3, "clearance": 100, "climb_rate": 4}
    limits |= {"dem": SAMPLE / "jacksboro.tif", "wind": (250, 15 * 1852 / 3600)}
    plan = audited(load_mission(ROOT / "specs/full.yaml"), SAMPLE / "jacksboro.geojson", **limits)
    assert len(plan.sorties) == 3
    assert [leg.kind for leg in plan.legs].count("cross_line") == 1


def test_a_projected_dem_in_feet_gives_metres_and_degrees(audited):
    aoi, dem = DATA / "aoi/shellmound/runoff_area.shp", DATA / "dem/shellmound_albers_zfeet.tif"
    plan = audited(mission(aoi, {"dem": dem, "unit": "ft"}, **PAPER), aoi, dem=dem, dem_scale=0.3048)
    assert plan.spec.variant == "P2"
    assert 30 < plan.terrain.lowest_m < plan.terrain.highest_m < 47


def test_a_projected_area_is_exported_in_longitude_and_latitude(audited, tmp_path):
    aoi = DATA / "aoi/shellmound/active_area.shp"
    audited(mission(aoi, {"elevation": 40}, sensor="altm-3100"), aoi, elevation=(40, 40), density=0, overlap=0)
    features = json.loads((tmp_path / "out/plan.geojson").read_text())["features"]
    [outline] = [shapely.geometry.shape(f["geometry"]) for f in features if f["properties"]["kind"] == "aoi"]
    assert outline.bounds == pytest.approx((-90.5496, 33.5212, -90.1854, 33.7794), abs=1e-4)


def test_the_papers_sensor_flies_mountains_under_looser_limits(audited):
    loose = {"min_density": 1, "min_overlap": 0.2}
    job = mission(DIBIASE, {"dem": TUJUNGA}, sensor="altm-3100", requirements=loose)
    audited(job, DIBIASE, dem=TUJUNGA, density=1, overlap=0.2)


def test_own_altitudes_save_a_fifth_over_mountains_whatever_the_dems_units(audited):
    limits = {"density": 4, "overlap": 0.2, "efficiency": 2 / 3}
    fixed, own = (plan_mission(mountain_job(1700, mode)) for mode in ("fixed", "per-line"))
    assert own.duration_s <= 0.8 * fixed.duration_s
    in_feet = DATA / "dem/bigtujunga_stateplane_ft.tif"
    job = mountain_job(1700, "per-line", dem=in_feet, unit="ftUS")
    same = audited(job, DIBIASE, dem=in_feet, dem_scale=1200 / 3937, **limits)
    assert same.duration_s == pytest.approx(own.duration_s, rel=0.03)


def test_under_a_low_ceiling_own_altitudes_still_fly_the_mountains(audited):
    """test_diagnosis.py has the refusals of this job at one altitude, and under the paper's limits."""
    audited(mountain_job(1200, "per-line"), DIBIASE, dem=TUJUNGA, density=4, overlap=0.2, efficiency=2 / 3)


@pytest.mark.parametrize(
    "area",
    [
        shapely.Polygon([(-3000, -2500), (2500, -3500), (3500, 1000), (500, 500), (0, 4500), (-2500, 2000)]),
        shapely.LineString([(-6000, 0), (0, 0), (3500, -1500), (5000, 4000)]).buffer(500),
    ],
    ids=["summit", "corridor"],
)
def test_areas_on_mount_washington(audited, tmp_path, area):
    aoi, dem = tmp_path / Chart(tmp_path, -71.30, 44.27).polygons("a.geojson", {"a": area}), DATA / "dem/N44W072.hgt"
    job = mission(aoi, {"dem": dem}, sensor="vq-780i", requirements={"min_density": 4, "min_overlap": 0.2})
    assert audited(job, aoi, dem=dem, density=4, overlap=0.2, efficiency=2 / 3).terrain.highest_m == 1908


def test_a_multirotor_that_banks_over_a_forest(audited, tmp_path):
    source, dem = DATA / "aoi/marburg_missionplanner.poly", DATA / "dem/marburg_float64.tif"
    ring = [[float(word) for word in row.split()][::-1] for row in source.read_text().splitlines()[1:] if row.strip()]
    (aoi := tmp_path / "forest.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    required = {"min_density": 100, "min_overlap": 0.3}
    aircraft = {"preset": "multirotor", "turns": "banked"}  # test_audited_flights.py has the audit for corners.
    job = mission(source, {"dem": dem}, sensor="echoone", aircraft=aircraft, requirements=required)
    audited(job, aoi, dem=dem, density=100, overlap=0.3, efficiency=0.79, clearance=30, bank=20)


def test_three_distant_blocks_have_no_line_across_the_empty_land(audited):
    aoi = DATA / "aoi/usgs3dep_OR_Harney.geojson"
    job = mission(aoi, {"elevation": [1250, 1400]}, sensor="vq-780i", requirements={"min_density": 8})
    plan = audited(job, aoi, elevation=(1250, 1400), density=8, overlap=0, efficiency=2 / 3)
    parts = [shapely.Polygon(rings[0]) for rings in plan.area]
    lines = [shapely.LineString(leg.points) for leg in plan.legs if leg.kind == "line"]
    assert all(sum(line.distance(part) < 0.008 for part in parts) == 1 for line in lines)
