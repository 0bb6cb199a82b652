import math

import pytest

from lidarplan.errors import InfeasibleError
from lidarplan.planning.stages.blocks import require_feasible
from lidarplan.site.load import load_site
from lidarplan.spec.load import parse_mission
from lidarplan.spec.presets import all_presets, preset_names
from lidarplan.spec.values.named_types import Range
from tests.shared import ROOT
from tests.spec.specs import LEAST, load


@pytest.mark.parametrize("preset", all_presets(), ids=lambda preset: f"{preset.section}/{preset.name}")
def test_each_preset_loads_names_its_source_and_invents_no_safety_figure(tmp_path, preset):
    mission = load(tmp_path, LEAST, f"{preset.section}={preset.name}", "flight.base={lat: 0, lon: 0}")
    assert "\n# Source: " in preset.text
    assert (mission.sensor.eye_safe_distance, mission.origin.warnings) == (None, ())
    assert mission.aircraft.endurance is None or "Assumed: " in preset.text


def test_without_a_base_a_presets_endurance_is_lifted_with_a_warning(tmp_path):
    mission = load(tmp_path, LEAST, "aircraft=dji-m350")
    assert (mission.aircraft.endurance, mission.aircraft.ceiling) == (None, 120)
    assert [text for text in mission.origin.warnings if text.startswith("Safety: ") and "30 min" in text]


def test_a_presets_descent_is_no_faster_than_the_climb_that_the_user_allows(tmp_path):
    assert load(tmp_path, LEAST, "aircraft={preset: multirotor, climb_rate: 1}").aircraft.greatest_descent == 1


def test_the_papers_tables_2_and_3(tmp_path):
    mission = load(tmp_path, LEAST + "camera: dss-322\nrequirements: dashora-2013")
    sensor, aircraft, camera, needs = mission.sensor, mission.aircraft, mission.camera, mission.requirements
    assert (sensor.half_angle, sensor.scan_rate) == (Range(min=1, max=25, step=1), Range(min=1, max=70, step=1))
    reach = {entry.rate.max: entry.max_height for entry in sensor.pulse_rates}
    assert reach == {33e3: 3500, 50e3: 2500, 70e3: 1700, 100e3: 1100}
    assert (aircraft.height, aircraft.speed, aircraft.max_bank) == (Range(min=80, max=3500), Range(min=45, max=72), 25)
    assert (camera.pixel_size, camera.pixels_along, camera.focal_length, camera.min_interval) == (9e-6, 4092, 0.06, 2.5)
    assert (needs.min_density, needs.max_density, needs.max_spacing_mismatch, needs.min_overlap) == (10, 11, 0.1, 0.1)
    assert (needs.max_vertical_error, needs.max_horizontal_error, needs.max_gsd) == (0.1, 0.15, 0.15)
    assert (needs.min_photo_endlap, needs.min_photo_sidelap) == (0.6, 0.25)


@pytest.mark.parametrize(
    ("level", "spacing", "rmse"), [(0, 0.35, 0.05), (1, 0.35, 0.1), (2, 0.71, 0.1), (3, 1.41, 0.2)]
)
def test_usgs_levels_give_the_published_pulse_spacing(tmp_path, level, spacing, rmse):
    needs = load(tmp_path, LEAST, f"requirements=usgs-ql{level}").requirements
    assert (round(needs.min_density**-0.5, 2), needs.max_vertical_error, needs.buffer) == (spacing, rmse, 100)


def test_linz_errors_hold_95_per_cent_of_a_normal_error(tmp_path):
    needs = load(tmp_path, LEAST, "requirements=linz").requirements
    assert math.erf(0.2 / needs.max_vertical_error / math.sqrt(2)) == pytest.approx(0.95, abs=1e-4)
    assert 1 - math.exp(-((1.0 / needs.max_horizontal_error) ** 2)) == pytest.approx(0.95, abs=1e-4)  # Rayleigh


def test_the_minivux_spreads_each_rate_over_its_own_angle(tmp_path):
    sensor = load(tmp_path, LEAST, "sensor=minivux-3uav").sensor
    spread = [2 * sensor.efficiency_half_angle / entry.pulse_efficiency for entry in sensor.pulse_rates]
    assert spread == pytest.approx([360, 180, 120])


def test_choosing_one_of_a_presets_rates_keeps_its_ceiling(tmp_path):
    (entry,) = load(tmp_path, LEAST, "sensor.pulse_rates=70 kHz").sensor.pulse_rates
    assert entry.max_height == 1700


def test_a_rate_that_the_preset_lacks_is_warned_of(tmp_path):
    assert "does not list 80 kHz" in load(tmp_path, LEAST, "sensor.pulse_rates=80 kHz").origin.warnings[0]


def test_narrowing_a_shared_polygon_keeps_the_angle_of_its_efficiency(tmp_path):
    own = "scanner: polygon\nhalf_angle: 30\nscan_rate: 100\npulse_rates: 1 MHz\npulse_efficiency: 60%"
    (tmp_path / "own.yaml").write_text(own)
    assert load(tmp_path, LEAST, "sensor=own.yaml", "sensor.half_angle=15").sensor.efficiency_half_angle == 30


def require_settings(sensor, standard):
    short_reach = sensor in ("vux-120", "minivux-3uav", "echoone", "xt32m2x") or sensor.startswith("zenmuse")
    aircraft = "multirotor" if short_reach else "light-fixed-wing"
    place = {"aoi": "jacksboro.geojson", "terrain": {"elevation": 0}}
    kit = {"sensor": sensor, "aircraft": aircraft, "navigation": "pos-av-610", "requirements": standard}
    mission = parse_mission(place | kit, ROOT / "lidarplan/sample")
    require_feasible(mission, load_site(mission))


@pytest.mark.parametrize("sensor", preset_names("sensor"))
def test_each_sensor_can_meet_the_standards_but_for_ql0s_error(sensor):
    for standard in ("usgs-ql1", "usgs-ql3", "linz"):
        require_settings(sensor, standard)
    with pytest.raises(InfeasibleError):
        require_settings(sensor, "usgs-ql0")
