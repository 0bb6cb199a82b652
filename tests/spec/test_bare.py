import pytest

from lidarplan.spec.presets import Preset
from tests.spec.specs import LEAST, load

KNOTS = LEAST + "aircraft: {speed: [100 kt, 130 kt]}\n"


def test_a_bare_wind_beside_knots_is_warned_of_with_its_place(tmp_path):
    mission = load(tmp_path, KNOTS + "flight: {wind: {from: 270, speed: 20}}\n")
    assert mission.flight.wind.speed == 20
    assert mission.origin.warnings == (  # 20 * 3600 / 1852 = 38.88
        "mission.yaml:5:35: flight.wind.speed: With no unit, this was read as 20 m/s (= 38.9 kt), "
        "though the spec has aircraft.speed in kt. Write the unit.",
    )


@pytest.mark.parametrize(
    ("text", "overrides", "told"),
    [
        (KNOTS, ["aircraft.speed=[100,130]"], "100 m/s and 130 m/s (= 194.4 and 252.7 kt)"),
        (LEAST, ["aircraft.speed=60", "flight.wind={from: 0, speed: 30 KPH}"], "60 m/s (= 216 km/h)"),
        (LEAST, ["aircraft.min_clearance=1000 feet", "flight.altitude_step=100"], "100 m (= 328.1 ft)"),
        (LEAST, ["aircraft.height=[1500 ft, 6000 ft]", "terrain.elevation=[0, 381]"], "as 381 m (= 1250 ft)"),
    ],
)
def test_each_bare_key_is_told_once_in_the_unit_of_the_others(tmp_path, text, overrides, told):
    (warning,) = load(tmp_path, text, *overrides).origin.warnings
    assert warning.startswith("--set ")
    assert told in warning


@pytest.mark.parametrize(
    "overrides",
    [
        ["aircraft.speed=[50, 60]", "flight.wind={from: 0, speed: 10}"],
        ["aircraft.speed=100 kt", "flight.wind={from: 0, speed: 10 m/s}", "flight.altitude_step=50"],
        ["aircraft.speed=100 kt", "flight.wind={from: 0, speed: 0}"],
        ["flight.altitude_step=50", "aircraft.min_clearance=0.3 km"],
    ],
)
def test_one_system_of_units_or_a_zero_is_no_cause_for_doubt(tmp_path, overrides):
    assert load(tmp_path, LEAST, *overrides).origin.warnings == ()


def test_what_a_preset_writes_does_not_count(tmp_path, monkeypatch):
    monkeypatch.setattr(Preset, "text", "speed: 100 kt\nheight: [300, 3000]\nmax_bank: 20\n")
    sensor = "sensor: {half_angle: 20, scan_rate: 50, pulse_rates: 200 kHz}"
    text = LEAST.replace("sensor: altm-3100", sensor) + "flight: {wind: {from: 0, speed: 10}, altitude_step: 100 ft}"
    mission = load(tmp_path, text)
    assert (mission.aircraft.height.max, mission.origin.warnings) == (3000, ())


@pytest.mark.parametrize("clearance", ["30 m", "100 ft"])
def test_a_bare_ceiling_that_looks_like_feet_bears_on_safety(tmp_path, clearance):
    (warning,) = load(tmp_path, LEAST, "aircraft.ceiling=400", f"aircraft.min_clearance={clearance}").origin.warnings
    assert warning.startswith("Safety: ")
    assert "400 m (= 1312.3 ft)" in warning


@pytest.mark.parametrize("ceiling", ["120", "400 m"])
def test_a_ceiling_that_is_plainly_in_metres_is_not_doubted(tmp_path, ceiling):
    low = "aircraft.height=[50, 120]", "aircraft.min_clearance=30"
    assert load(tmp_path, LEAST, f"aircraft.ceiling={ceiling}", *low).origin.warnings == ()
