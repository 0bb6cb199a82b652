import pytest

from lidarplan.spec.values.named_types import Range
from tests.spec.specs import LEAST, load, mistake, value_at

WITH_BASE = LEAST + "navigation: pos-av-610\nflight: {base: {lat: 0, lon: 0}}\n"


@pytest.mark.parametrize(
    ("key", "written", "expected"),
    [
        ("aircraft.min_clearance", "1000 ft", 304.8),
        ("aircraft.min_clearance", "1 100 m", 1100),
        ("aircraft.min_clearance", "1'100 m", 1100),
        ("aircraft.min_clearance", "1,100.5 m", 1100.5),
        ("aircraft.min_clearance", "1.100,5 m", 1100.5),
        ("aircraft.min_clearance", "0,15 km", 150),
        ("aircraft.min_clearance", "300\xa0m", 300),
        ("aircraft.min_clearance", "1e3", 1000),
        ("aircraft.min_clearance", "500'", 152.4),
        ("sensor.range_error", "0,015 m", 0.015),
        ("sensor.angle_error", "36 arcsec", 0.01),
        ("aircraft.climb_rate", "500 fpm", 2.54),
        ("aircraft.climb_rate", "36 KTS", 18.52),
        ("aircraft.climb_rate", "36km/h", 10),
        ("aircraft.max_bank", "25°", 25),
        ("aircraft.max_bank", "025", 25),
        ("aircraft.endurance", "1 h 30 min", 5400),
        ("aircraft.endurance", "1,5h", 5400),
        ("requirements.min_overlap", "30 %", 0.3),
        ("sensor.pulse_efficiency", "5/8", 0.625),
        ("sensor.half_angle.max", "±20°", 20),
        ("requirements.min_overlap", ".3", 0.3),
        ("requirements.min_density", "8 pts/m²", 8),
        ("requirements.min_density", "8 points per m^2", 8),
        ("requirements.max_vertical_error", "19.6 cm at 95%", 0.1),
        ("requirements.max_horizontal_error", "1.7308 m at 95 %", 1),
        ("flight.base.lat", "34°15'36\"S", -34.26),
        ("flight.base.lon", "W 118.41", -118.41),
        ("flight.base.lon", "−118,41", -118.41),
    ],
)
def test_quantities_become_si(tmp_path, key, written, expected):
    assert value_at(load(tmp_path, WITH_BASE, f"{key}={written}"), key) == pytest.approx(expected, rel=1e-12)


def test_feet_and_metres_give_the_same_mission(tmp_path):
    assert load(tmp_path, LEAST, "aircraft.height=500 ft") == load(tmp_path, LEAST, "aircraft.height=152.4 m")


@pytest.mark.parametrize(
    ("override", "told"),
    [
        ("requirements.min_overlap=30", "30 would be 3000 %. Write 30% or 0.3."),
        ("requirements.max_spacing_mismatch=10", "Write 10% or 0.1."),
        ("requirements.max_vertical_error=10", "10 cm"),
        ("sensor.pulse_rates=100", "100 kHz"),
        ("sensor.pulse_rates=1200", "1200 kHz"),
        ("aircraft.endurance=4", "4 h"),
        ("aircraft.endurance=90", "90 min"),
        ("aircraft.endurance=1:30", "90 min or 90 s"),
        ("aircraft.height=1,100 m", "1100 m or 1.100 m"),
        ("aircraft.height=[500, 3000 ft]", "both ends"),
        ("aircraft.height=300-900 m", "[low, high]"),
        ("camera=none", "null"),
        ("aircraft.height=[900, 300]", "backwards"),
        ("aircraft.height=[300, 1,100 m]", "two ends"),
        ("aircraft.height=120 kt", "not a length"),
        ("aircraft.height=.nan", "finite"),
        ("aircraft.height=.inf", "finite"),
        ("aircraft.height=1e999", "finite"),
        ("aircraft.max_bank=90 deg", "too large"),
        ("aircraft.min_clearance=-1 m", "too small"),
        ("aircraft.speed.step=0", "too small"),
        ("flight.heading=400", "0 to 360"),
        ("flight.cross_lines=1.5", "whole number"),
        ("flight.base.lat=118 W", "swapped"),
        ("flight.base.lat=34 75 N", "minutes"),
        ("optimizer.pick=0", "from 1"),
        ("name=../elsewhere", "without slashes"),
    ],
)
def test_implausible_values_are_refused_with_a_remedy(tmp_path, override, told):
    assert told in str(mistake(tmp_path, WITH_BASE, override))


@pytest.mark.parametrize(
    ("written", "low", "high"),
    [("045", 45, 45), ("360", 0, 0), ("[0, 360]", 0, 360), ("[350, 10]", 350, 370), ("[-10, 10]", 350, 370)],
)
def test_headings_run_clockwise_through_north(tmp_path, written, low, high):
    assert load(tmp_path, LEAST + f"flight:\n  heading: {written}").flight.heading == Range(min=low, max=high)


@pytest.mark.parametrize(
    ("written", "rates"),
    [
        ("100 kHz", [(1e5, 1e5, None)]),
        ("[1e5, 0.2 MHz]", [(1e5, 1e5, None), (2e5, 2e5, None)]),
        ("{rate: [100 kHz, 200 kHz]}", [(1e5, 2e5, None)]),
        ("{min: 100 kHz, max: 200 kHz, step: 50 kHz}", [(1e5, 2e5, 5e4)]),
        ("[50 kHz, {rate: 100 kHz, max_height: 900}]", [(5e4, 5e4, None), (1e5, 1e5, None)]),
    ],
)
def test_pulse_rates_take_short_forms(tmp_path, written, rates):
    sensor = load(tmp_path, LEAST, "sensor=galaxy", f"sensor.pulse_rates={written}").sensor
    assert [(entry.rate.min, entry.rate.max, entry.rate.step) for entry in sensor.pulse_rates] == rates


def test_choices_and_presets_take_any_letter_case(tmp_path):
    spelled = ["sensor=ALTM 3100", "variant=p2", "flight.order=Best_Pattern", "output.formats=KML, csv"]
    plain = ["variant=P2", "flight.order=best-pattern", "output.formats=[kml, csv]"]
    assert load(tmp_path, LEAST, *spelled) == load(tmp_path, LEAST, *plain)


def test_epsilon_limits_take_the_unit_of_the_trade_off(tmp_path):
    spec = WITH_BASE + "optimizer: {method: epsilon, trade_off: vertical_error, limits: [8.04 cm]}"
    assert load(tmp_path, spec).optimizer.limits == (0.0804,)
    assert "not a density" in str(mistake(tmp_path, spec, "optimizer.trade_off=density"))
    assert load(tmp_path, spec, "optimizer.trade_off=density", "optimizer.limits=12/m2").optimizer.limits == (12,)
