"""Whole plans over made terrain, held against the formula that made it."""

import numpy as np
import pytest
import shapely

from lidarplan import InfeasibleError, load_site, plan_mission
from lidarplan.verify.simulate import simulate
from tests.jobs import MODERN, fixed_swath, random_area, random_hills

SQUARE = shapely.box(-1000, -1000, 1000, 1000)


def slope(x, y):
    """Rises 250 m per kilometre eastwards across the area, and is level beyond it."""
    return 1000 + 0.25 * np.clip(x, -2000, 2000) + 0 * y


def test_a_ridge_under_a_turn_is_cleared_though_both_line_ends_are_clear(chart):
    def ridge(x, y):
        return np.where((abs(y) > 1500) & (abs(y) < 1700), 130.0, 0 * x)

    spec = fixed_swath(400, min_clearance=300) | {"flight": {"heading": 0, "order": "consecutive"}}
    level = chart.plan(SQUARE, terrain=chart.dem(lambda x, y: 0 * x), **spec)
    assert chart.least_clearance(level, ridge) < 300
    assert chart.least_clearance(chart.plan(SQUARE, terrain=chart.dem(ridge), **spec), ridge) >= 300


def test_a_wall_at_the_line_ends_turns_the_lines(chart):
    def walls(x, y):
        return np.where(abs(x) > 3300, 2500.0, 0 * y)

    valley, spec = shapely.box(-3000, -500, 3000, 500), fixed_swath(400, min_clearance=300, run_in=20)
    plan = chart.plan(valley, terrain=chart.dem(walls), **spec)
    assert chart.least_clearance(plan, walls) >= 300
    with pytest.raises(InfeasibleError, match="high ground"):
        chart.plan(valley, terrain=chart.dem(walls), flight={"heading": 90}, **spec)


def test_the_eye_safe_distance_holds_over_the_whole_path(chart):
    ground = random_hills(np.random.default_rng(0), 500)
    spec = MODERN | {"sensor": {"preset": "vq-780i", "eye_safe_distance": 800}}
    assert chart.least_clearance(chart.plan(SQUARE, terrain=chart.dem(ground), **spec), ground) >= 800


def test_lines_at_their_own_altitudes_follow_the_contours_and_beat_one_altitude(chart):
    area, terrain = shapely.box(-2000, -2500, 2000, 2500), chart.dem(slope)
    own, one = (
        chart.plan(area, terrain=terrain, flight={"altitude": mode}, **MODERN) for mode in ("per-line", "fixed")
    )
    assert abs(np.sin(np.radians(own.settings.heading_deg))) < 0.2
    assert len({line.altitude_m for line in one.lines}) == 1 < len({line.altitude_m for line in own.lines})
    assert own.duration_s < 0.8 * one.duration_s


@pytest.mark.parametrize("mode", ["per-line", "fixed"])
def test_rounded_altitudes_break_no_limit(chart, mode):
    flight = {"altitude": mode, "altitude_step": "100 ft"}
    mission = chart.mission(SQUARE, terrain=chart.dem(slope), flight=flight, **MODERN)
    plan = plan_mission(mission)
    assert all(
        line.altitude_m / 30.48 == pytest.approx(round(line.altitude_m / 30.48), abs=1e-4) for line in plan.lines
    )
    assert all(row.satisfied for row in plan.constraints)
    assert simulate(plan, load_site(mission)).findings.faults == []


def test_height_changes_keep_to_the_climb_rate_and_their_time_counts(chart):
    area, terrain = shapely.box(-2000, -2500, 2000, 2500), chart.dem(slope)
    durations = []
    for rate in 0.8, 8:
        spec = MODERN | {"aircraft": MODERN["aircraft"] | {"climb_rate": rate, "speed": 55}}
        plan = chart.plan(area, terrain=terrain, flight={"heading": 0}, **spec)
        for leg in plan.legs:
            seconds = np.hypot(*np.diff(chart.metres(leg.points), axis=0).T) / 55
            assert (abs(np.diff(leg.altitudes_m)) <= 1.01 * rate * seconds + 0.002).all()
        durations.append(plan.duration_s)
    assert durations[0] > 1.2 * durations[1]


def test_a_path_that_leaves_the_dem_says_how_far(chart):
    plan = chart.plan(SQUARE, terrain=chart.dem(lambda x, y: 0 * x, reach=1200), **fixed_swath(400))
    outside = sum(leg.difference(shapely.box(-1200, -1200, 1200, 1200)).length for leg in chart.legs(plan))
    assert plan.clearance.unchecked_m == pytest.approx(outside, rel=0.15)
    assert any(f"{plan.clearance.unchecked_m / 1000:.2f} km" in warning for warning in plan.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_over_random_hills_own_altitudes_are_sound_and_never_slower(chart, seed):
    rng = np.random.default_rng(seed)
    area, ground = random_area(rng, 2500), random_hills(rng, rng.uniform(30, 500))
    own, one = (
        chart.mission(area, terrain=chart.dem(ground), flight={"altitude": mode}, **MODERN)
        for mode in ("per-line", "fixed")
    )
    plan = plan_mission(own)
    assert plan.lower_bound_s <= plan.duration_s <= plan_mission(one).duration_s
    assert chart.least_clearance(plan, ground) >= 305
    assert simulate(plan, load_site(own)).findings.faults == []


def test_a_pit_is_flown_from_above_its_rim_on_a_slower_pulse_rate(chart):
    """The faster rate gives the widest strips, but reaches only 600 m."""

    def pit(x, y):
        return np.where(np.hypot(x, y) > 1700, 800, 0)

    rates = [{"rate": "200 kHz", "max_height": 600}, {"rate": "100 kHz", "max_height": 1500}]
    spec = {
        "sensor": {"half_angle": [5, 30], "scan_rate": 50, "pulse_rates": rates},
        "aircraft": {"speed": 50, "height": [300, 1500], "min_clearance": 300},
        "requirements": {"min_density": 6},
    }
    plan = chart.plan(SQUARE, terrain=chart.dem(pit, cell=100), flight={"heading": 0}, **spec)
    assert plan.settings.pulse_rate_hz == 100e3
    assert chart.least_clearance(plan, pit) >= 300
