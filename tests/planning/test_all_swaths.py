"""Plans whose swaths count together. plan_mission lets none out that the independent check has not passed."""

import json
import subprocess
import sys

import numpy as np
import pytest
import shapely

from lidarplan import load_mission, plan_mission
from lidarplan.errors import CheckError
from tests.cli.calls import lidarplan, write_spec
from tests.jobs import NOTCHED, fixed_swath
from tests.shared import DATA, ROOT, SHARED, needs_shared

EAST = {"heading": 90, "order": "consecutive"}
FIELD = shapely.box(0, 0, 3000, 1990)
# 100 kHz at 50 m/s over a swath of 500 m: a mean of 4 /m², which falls to 3.45 at the edge.
ONE_SWATH = fixed_swath(500, speed=50)
ROLLING = {
    "sensor": {"preset": "vq-780i", "pulse_rates": [{"rate": "1000 kHz", "max_height": 1200}]},
    "aircraft": {"speed": 60, "min_clearance": 150},
    "flight": EAST,
}


@pytest.fixture(autouse=True)
def one_try(monkeypatch):
    """A second try with wide margins would hide a layout that counts wrongly."""
    monkeypatch.setattr("lidarplan.planning.all_swaths.second_try.WITHIN", 0)


def together(density, **more):
    return {"min_density": density, "density_from": "all-swaths", **more}


def flat_plan(chart, requirements, area=FIELD, **flight):
    return chart.plan(area, **ONE_SWATH | {"requirements": requirements, "flight": EAST | flight})


def ridges(x, y):
    return 300 + 200 * np.sin(y / 330) + 80 * np.sin(x / 400)


def northings(chart, plan):
    return np.sort([leg.coords[0][1] for leg in chart.legs(plan, "line")])


@pytest.mark.parametrize(("density", "spacing"), [(3.3, 500), (7.5, 250), (10, 500 / 3)])
def test_flat_ground_gets_the_fewest_whole_swaths_that_give_the_density(chart, density, spacing):
    plan = flat_plan(chart, together(density))
    assert np.median(np.diff(northings(chart, plan))) == pytest.approx(spacing, rel=0.08)
    assert plan.delivered.density >= 0.98 * density


def test_lines_that_the_check_finds_too_thin_are_laid_again(chart, monkeypatch):
    monkeypatch.setattr("lidarplan.layout.delivered.demand.DENSITY_MARGIN", 0.93)
    with pytest.raises(CheckError, match="All swaths together give"):
        flat_plan(chart, together(8.1))
    monkeypatch.setattr("lidarplan.planning.all_swaths.second_try.WITHIN", 0.99)
    assert flat_plan(chart, together(8.1)).delivered.density > 0.98 * 8.1


def test_a_lower_share_lets_the_thin_middle_between_two_lines_fall_short(chart):
    """At 60 % overlap half of the ground lies in three swaths, and the rest in two: 8 /m² at most."""
    most, all_of_it = (flat_plan(chart, together(9, density_share=share)) for share in (0.5, 1))
    assert most.delivered.least_density < 9 <= all_of_it.delivered.least_density
    assert len(most.lines) <= 12 < len(all_of_it.lines)


@pytest.mark.parametrize("swaths", [2, 3])
def test_the_rim_lies_in_as_many_swaths_as_the_middle(chart, swaths):
    plan = flat_plan(chart, {"min_swaths": swaths}, NOTCHED)
    rim = shapely.points(shapely.get_coordinates(NOTCHED.segmentize(10)))
    seen = shapely.buffer(chart.legs(plan, "line"), 250.05, cap_style="flat")
    assert shapely.dwithin(seen[:, None], rim, 0.05).sum(axis=0).min() == swaths


def test_the_overlap_holds_where_the_density_would_allow_less(chart):
    plan = flat_plan(chart, together(1, min_overlap=0.4))
    assert chart.uncovered(plan, FIELD, 300) == 0


def test_wind_counts_in_the_faster_direction(chart):
    """Downwind at 60 m/s two swaths give only 6.7 /m²."""
    plan = flat_plan(chart, together(7.5), wind={"from": 270, "speed": 10})
    assert np.median(np.diff(northings(chart, plan))) < 200


def test_no_ground_in_sight_has_under_half_though_half_of_it_may_be_short(chart):
    plan = chart.plan(FIELD, terrain=chart.dem(ridges), **ROLLING, requirements=together(16, density_share=0.5))
    assert plan.delivered.least_density >= 8
    assert plan.delivered.share_reached < 0.9


@pytest.mark.parametrize("altitude", ["per-line", "fixed"])
def test_slopes_get_their_density_with_every_altitude(chart, altitude):
    sections = ROLLING | {"flight": EAST | {"altitude": altitude}}
    plan = chart.plan(NOTCHED, terrain=chart.dem(ridges), **sections, requirements=together(20, min_swaths=2))
    assert 20 * 0.99 <= plan.delivered.density < 20 * 1.25
    assert all(constraint.satisfied for constraint in plan.constraints)


def test_following_lines_give_the_rim_two_swaths_in_a_crosswind(chart):
    drone = {"sensor": "minivux-3uav", "aircraft": {"preset": "multirotor", "speed": 10, "turns": "banked"}}
    flight = EAST | {"altitude": "follow", "wind": {"from": 0, "speed": 4}}
    terrain = chart.dem(lambda x, y: ridges(4 * x, 4 * y) / 12, reach=1500, cell=20)
    needs = together(200, min_swaths=2)
    plan = chart.plan(shapely.box(0, 0, 300, 250), terrain=terrain, **drone, flight=flight, requirements=needs)
    assert plan.delivered.density >= 200 * 0.99


def test_a_narrow_corridor_is_flown_as_often_as_its_density_needs(chart):
    (chart.folder / "axis.wkt").write_text("LINESTRING (11 47, 11.03 47)")
    sections = ONE_SWATH | {
        "aoi": {"path": "axis.wkt", "crs": "EPSG:4326", "buffer": "40 m"},
        "requirements": together(10),
    }
    assert len(chart.plan(FIELD, **sections).lines) == 3


@pytest.mark.parametrize(
    "optimizer",
    [
        {"method": "epsilon", "trade_off": "density", "limits": [7, 11], "pick": "fastest"},
        {"method": "nsga2", "trade_off": "density", "population": 6, "generations": 3, "pick": "fastest"},
    ],
    ids=["epsilon", "nsga2"],
)
def test_a_front_trades_time_against_the_density_that_lands(chart, optimizer):
    small = shapely.box(0, 0, 1000, 1000)
    plan = chart.plan(small, **ONE_SWATH | {"requirements": together(3), "flight": EAST, "optimizer": optimizer})
    densities = [row.density for row in plan.front.points]
    assert densities == sorted(densities)
    assert densities[0] == pytest.approx(plan.delivered.density, rel=0.03)
    assert densities[-1] > 7  # One swath gives 4.


def test_the_genetic_algorithm_plans_for_all_swaths(chart):
    optimizer = {"method": "ga", "population": 12, "generations": 5}
    plan = chart.plan(FIELD, **ONE_SWATH | {"requirements": together(7.5), "flight": EAST, "optimizer": optimizer})
    assert plan.delivered.density > 7.4 > plan.quality.density


def test_a_plan_of_one_swath_tells_what_all_would_save_where_that_is_much(chart):
    sections = ROLLING | {"aircraft": {"speed": [60, 70], "min_clearance": 150}}
    alone = {"min_density": 12, "min_overlap": 0.5}
    plan = chart.plan(FIELD, **sections, requirements=alone)
    true = chart.plan(FIELD, **sections, requirements=together(12, min_overlap=0.5))
    assert plan.all_swaths_s == pytest.approx(true.duration_s, rel=0.2)
    assert true.all_swaths_s is None
    assert flat_plan(chart, {"min_density": 3}).all_swaths_s is None


@needs_shared
def test_real_mountains_pass_the_outside_count_of_pulses(tmp_path):
    """From one swath this takes 46 min."""
    aoi, dem = DATA / "aoi/ot_CA07_DiBiase.geojson", DATA / "dem/bigtujunga_utm.tif"
    spec = write_spec(
        tmp_path / "mission.yaml",
        aoi=str(aoi),
        terrain={"dem": str(dem)},
        sensor={"preset": "vq-780i", "pulse_rates": [{"rate": "1000 kHz", "max_height": 2300}]},
        aircraft={"speed": "114 kt"},
        requirements={"preset": "usgs-ql1", "density_from": "all-swaths"},
        flight={"heading": 34},
    )
    assert lidarplan("run", spec, "--out", tmp_path / "out").exit_code == 0
    command = [
        sys.executable,
        SHARED / "audit_flight.py",
        tmp_path / "out",
        "--aoi",
        aoi,
        "--dem",
        dem,
        "--density",
        "8",
    ]
    found = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert found["faults"] == []
    assert found["seconds"] < 35.5 * 60


def test_a_small_job_of_mostly_turns_is_no_slower_than_with_one_swath():
    """The demo takes 1,063 s."""
    assert plan_mission(load_mission(ROOT / "specs/all-swaths.yaml")).duration_s < 1063


@pytest.mark.parametrize(("density", "beyond"), [(None, 0), (1.9, 0), (2.1, 62.3)])
def test_double_coverage_runs_on_only_where_one_channel_is_too_thin(chart, density, beyond):
    """Both channels give 4 /m². At the swath's edge one lands 250 m x tan 14° ahead, and the other as far behind."""
    sections = ONE_SWATH | {"sensor": ONE_SWATH["sensor"] | {"scanner": "two-channel"}}
    needs = {"min_swaths": 2, "min_density": density}
    plan = chart.plan(FIELD, **sections | {"requirements": needs, "flight": EAST})
    assert max(line.length_m for line in plan.lines) == pytest.approx(3000 + 2 * beyond, abs=1)


@needs_shared
def test_the_willamette_valley_takes_less_time_than_its_crew_took(tmp_path):
    """They spent 29,473 s on 60 lines in three blocks, and 144 s between two lines."""
    spec = write_spec(
        tmp_path / "mission.yaml",
        aoi=str(DATA / "aoi/willamette.geojson"),
        terrain={"elevation": 0},
        sensor={"preset": "vq-1560ii"},
        aircraft={"preset": "survey-twin", "speed": 71.6, "height": 2532},
        requirements={"min_overlap": "60%", "min_swaths": 2},
    )
    assert plan_mission(load_mission(spec)).duration_s < 29_473 + 57 * 144
