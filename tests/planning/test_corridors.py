"""Open lines with a buffer, flown along their length."""

import numpy as np
import pytest
import shapely

from lidarplan import InfeasibleError, parse_mission, plan_mission
from lidarplan.errors import InputError
from tests.planning.paths import DRONE, HELICOPTER, STEADY_DRONE, changed, path_figures, rolling, unserved

LEVEL_DRONE, LEVEL_HELICOPTER = (changed(spec, flight={"altitude": "fixed"}) for spec in (STEADY_DRONE, HELICOPTER))
"""Their strips are 206 m and 370 m wide."""


def flat(x, y):
    return 0 * x


def sine(length, amplitude, wavelength):
    x = np.arange(0, length + 1, 20.0)
    return shapely.LineString(np.column_stack([x - length / 2, amplitude * np.sin(2 * np.pi * x / wavelength)]))


def planned(chart, centre, buffer, **sections):
    aoi = {"path": chart.polygons("line.geojson", dict(enumerate(shapely.get_parts(centre)))), "buffer": buffer}
    return plan_mission(parse_mission({"aoi": aoi, "terrain": {"elevation": 0}, **sections}, chart.folder))


@pytest.mark.parametrize(("amplitude", "wavelength", "buffer"), [(150, 1000, 30), (300, 900, 30), (150, 1000, 80)])
def test_a_multirotor_flies_a_winding_corridor_in_one_pass_at_nearly_its_speed(chart, amplitude, wavelength, buffer):
    centre = sine(3000, amplitude, wavelength)
    plan = planned(chart, centre, buffer, **LEVEL_DRONE)
    assert len(plan.lines) == 1
    assert plan.duration_s <= 1.15 * centre.length / 12
    assert plan.area_m2 == pytest.approx(2 * buffer * centre.length + np.pi * buffer**2, rel=0.01)
    assert not unserved(chart, plan, centre.buffer(buffer), flat, 0.3, reach=100).size
    assert plan.delivered.density >= 50


def test_a_line_cuts_across_meanders_that_one_swath_covers(chart):
    plan = planned(chart, centre := sine(4000, 90, 400), 30, **LEVEL_HELICOPTER)
    assert [line.length_m for line in plan.lines] == [pytest.approx(4060, abs=150)]
    assert not unserved(chart, plan, centre.buffer(30), flat, 0.2, reach=400).size


def test_a_line_that_returns_by_the_way_it_came_is_flown_once(chart):
    there_and_back = shapely.LineString([(0, 0), (500, 0), (1000, 100), (500, 0), (0, 0)])
    plan = planned(chart, there_and_back, 30, **LEVEL_DRONE)
    assert [line.length_m for line in plan.lines] == [pytest.approx(1010 + 2 * 30, abs=40)]
    assert not unserved(chart, plan, there_and_back.buffer(30), flat, 0.3, reach=100).size


def test_a_wide_corridor_gets_the_passes_that_its_width_needs(chart):
    plan = planned(chart, centre := sine(2000, 100, 2000), 280, **LEVEL_DRONE)
    assert len(plan.lines) == 3
    assert not unserved(chart, plan, centre.buffer(280), flat, 0.3, reach=100).size


def test_at_a_bend_that_is_too_tight_a_helicopter_loops_and_leaves_no_wedge(chart):
    centre = shapely.LineString([(-3000, 0), (0, 0), (-2000, 2200)])
    plan = planned(chart, centre, 120, **LEVEL_HELICOPTER)
    assert [leg.kind for leg in plan.legs] == ["line", "turn", "line"]
    assert not unserved(chart, plan, centre.buffer(120), flat, 0.2, reach=400).size


def test_a_network_is_flown_whole_and_a_stub_within_a_swath_needs_no_line(chart):
    parts = [[(-900, 0), (0, 0)], [(900, 60), (0, 0)], [(0, 0), (100, 700)], [(-400, 0), (-390, 40)]]
    plan = planned(
        chart, centre := shapely.MultiLineString(parts), 20, **changed(LEVEL_DRONE, flight={"cross_lines": 1})
    )
    assert sorted(line.kind for line in plan.lines) == ["cross_line", "line", "line"]
    assert not unserved(chart, plan, centre.buffer(20), flat, 0.3, reach=100).size


@pytest.mark.parametrize(("seed", "altitude", "amplitude"), [(0, "follow", 18), (1, "follow", 25), (2, "per-line", 5)])
def test_a_drone_keeps_its_limits_along_a_random_line_over_random_hills(chart, seed, altitude, amplitude):
    rng, ground = np.random.default_rng(seed), rolling(seed, amplitude, 600)
    points = np.cumsum(rng.uniform(100, 300, 7) * np.exp(1j * np.cumsum(rng.normal(0, 0.6, 7))))
    centre = shapely.LineString(np.column_stack([points.real, points.imag]) - [points.mean().real, points.mean().imag])
    spec = changed(DRONE, flight={"altitude": altitude})
    plan = planned(chart, centre, 45, terrain=chart.dem(ground, 1500, 10), **spec)
    figures = path_figures(chart, plan, ground, margin=10)
    assert 30 <= figures["clearance"] < figures["height"] <= 120.2
    assert figures["climb"] <= 3.02
    assert figures["descent"] <= 1.52
    assert not unserved(chart, plan, centre.buffer(45), ground, 0.3, reach=100).size


def test_in_wind_a_curved_line_is_dense_enough_on_its_fastest_heading(chart):
    spec = changed(LEVEL_HELICOPTER, requirements={"min_density": 25}, flight={"wind": {"from": 270, "speed": 10}})
    plan = planned(chart, sine(6000, 500, 6000), 40, **spec)
    # Downwind, 400 kHz fall on 40 m/s times a swath of 1.155 heights.
    assert max(line.altitude_m for line in plan.lines) <= 400e3 / 25 / 40 / 1.1547 + 0.1


def test_where_level_lines_cannot_take_a_slope_following_is_offered(chart):
    terrain = chart.dem(lambda x, y: 900 + 0.6 * x + 0 * y, 1200, 20)
    with pytest.raises(InfeasibleError, match="follow"):
        planned(chart, sine(600, 0, 1), 20, terrain=terrain, **changed(STEADY_DRONE, flight={"altitude": "per-line"}))


def test_an_open_line_without_a_buffer_is_told_how_to_become_a_corridor(chart):
    with pytest.raises(InputError, match=r"set aoi\.buffer to half its width"):
        chart.plan(sine(1000, 50, 700), **LEVEL_DRONE)
