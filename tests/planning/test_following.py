"""Lines that follow the ground, and the ceiling, held against the formula that made the terrain."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from lidarplan import InfeasibleError, load_site, write_plan
from lidarplan.errors import InputError, bears_on_safety
from lidarplan.planning import fastest
from lidarplan.planning.stages import finalists
from tests.jobs import random_area
from tests.planning.paths import DRONE, HELICOPTER, STEADY_DRONE, changed, path_figures, rolling, unserved

PLOT = shapely.box(-300, -200, 300, 200)
NORTH = changed(STEADY_DRONE, flight={"heading": 0})


@pytest.fixture
def _one_finalist(monkeypatch):
    """Every candidate must keep the limits, so only the tests of the choice among them need more than one flown."""
    few = replace(finalists.FINALISTS, most_flown=1, most_flown_from_a_base=1, most_flown_when_following=1)
    monkeypatch.setattr(finalists, "FINALISTS", few)
    monkeypatch.setattr(fastest, "nearby_flights", lambda best: [])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.usefixtures("_one_finalist")
def test_a_drone_keeps_its_limits_and_covers_random_hills(chart, seed):
    rng = np.random.default_rng(seed)
    ground, area = rolling(seed, 14, 500), random_area(rng, 200)
    flight = {"heading": rng.uniform(0, 180), "cross_lines": seed % 2}
    if seed > 1:
        flight |= {"base": chart.position(500, 300), "wind": {"from": 90 * seed, "speed": 5}}
    spec = changed(DRONE if seed == 1 else STEADY_DRONE, flight=flight)
    plan = chart.plan(area, terrain=chart.dem(ground, 800, (4, 12)[seed % 2]), **spec)
    figures = path_figures(chart, plan, ground, margin=10)
    assert 30 <= figures["clearance"] < figures["height"] <= 120.2
    assert figures["climb"] <= 3.02
    assert figures["descent"] <= 1.52
    assert not unserved(chart, plan, area, ground, 0.3, reach=100).size
    assert all(row.satisfied for row in plan.constraints)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.usefixtures("_one_finalist")
def test_a_helicopter_keeps_its_speed_and_its_rates_over_random_hills(chart, seed):
    ground, area = rolling(seed, 45, 3000), random_area(np.random.default_rng(seed), 1200)
    spec = changed(HELICOPTER, aircraft={"ceiling": 450, "descent_rate": 3}, flight={"heading": 50 * seed})
    plan = chart.plan(area, terrain=chart.dem(ground, 6000, 30), **spec)
    figures = path_figures(chart, plan, ground, margin=50)
    assert 100 <= figures["clearance"] < figures["height"] <= 450.2
    assert figures["climb"] <= 4.02
    assert figures["descent"] <= 3.02
    assert {round(line.ground_speed_mps, 2) for line in plan.lines} == {30}
    assert not unserved(chart, plan, area, ground, 0.2, reach=400).size
    assert plan.format == 2


def test_over_flat_ground_it_loses_nothing_to_level_lines(chart):
    terrain = chart.dem(lambda x, y: 200 + 0 * x, 1000, 20)
    following = chart.plan(PLOT, terrain=terrain, **NORTH)
    level = chart.plan(PLOT, terrain=terrain, **changed(NORTH, flight={"altitude": "fixed"}))
    assert len(following.lines) == len(level.lines) == 3
    assert following.duration_s <= 1.01 * level.duration_s


def test_on_an_even_slope_the_lines_run_along_the_contours_and_are_level(chart):
    plan = chart.plan(PLOT, terrain=chart.dem(lambda x, y: 900 + 0.5 * x, 1000, 10), **STEADY_DRONE)
    assert min(plan.settings.heading_deg % 180, -plan.settings.heading_deg % 180) < 5
    assert max(np.ptp(leg.altitudes_m) for leg in plan.legs if leg.line) < 15
    assert [bears_on_safety(text) for text in plan.warnings if "trees" in text] == [True]
    assert not [text for text in plan.warnings if "coarse" in text]


@pytest.mark.usefixtures("_one_finalist")
def test_a_multirotor_slows_down_on_a_slope_that_it_must_take_head_on(chart):
    plan = chart.plan(PLOT, terrain=chart.dem(lambda x, y: 900 + 0.5 * y, 1000, 20), **NORTH)
    down = [line for line in plan.lines if line.heading_deg == pytest.approx(180, abs=1)]
    # Of the 200 m that the ground falls, the band between 30 m and 100 m takes up less than 70 m.
    assert min(line.time_s for line in down) > (200 - 70) / 1.5
    assert [text for text in plan.warnings if "cells of 20 m are coarse for a clearance of 30 m" in text]


@pytest.mark.usefixtures("_one_finalist")
def test_an_aeroplane_starts_its_climb_before_the_step(chart):
    def step(x, y):
        return 100 + 200 / (1 + np.exp(-y / 20)) + 0 * x

    area = shapely.box(-100, -3000, 100, 3000)
    plan = chart.plan(area, terrain=chart.dem(step, 6000, 30), **changed(HELICOPTER, flight={"heading": 0}))
    figures = path_figures(chart, plan, step)
    assert figures["clearance"] >= 100
    assert max(figures["climb"], figures["descent"]) <= 4.02
    assert not unserved(chart, plan, area, step, 0.2, reach=400).size


def test_a_cliff_that_leaves_no_way_under_the_ceiling_is_named_with_its_place(chart):
    terrain = chart.dem(lambda x, y: 100 + 150.0 * (x > 100) + 0 * y, 1000, 10)
    with pytest.raises(InfeasibleError, match="no way is left between the clearance of 30 m and the ceiling") as error:
        chart.plan(PLOT, terrain=terrain, **changed(STEADY_DRONE, flight={"heading": 90}))
    lon = float(error.value.cause.split(" N ")[1].split(" E")[0])
    assert lon == pytest.approx(chart.position(100, 0)["lon"], abs=3e-4)


@pytest.mark.parametrize("altitude", ["per-line", "fixed"])
@pytest.mark.usefixtures("_one_finalist")
def test_level_lines_keep_under_the_ceiling_in_their_turns_and_transits(chart, altitude):
    def plateau(x, y):
        return 300 - 0.4 * np.clip(np.maximum(abs(x) - 320, abs(y) - 215), 0, 300)

    spec = changed(NORTH, aircraft={"ceiling": 90}, flight={"altitude": altitude, "base": chart.position(700, 0)})
    figures = path_figures(chart, chart.plan(PLOT, terrain=chart.dem(plateau, 1200, 10), **spec), plateau)
    assert 30 <= figures["clearance"] < figures["height"] <= 90.5


@pytest.mark.usefixtures("_one_finalist")
def test_a_line_that_would_run_too_long_is_broken_with_a_turn(chart):
    spec = changed(NORTH, aircraft={"max_line_time": "40 s"}, flight={"altitude": "fixed"})
    plan = chart.plan(area := shapely.box(-50, -500, 50, 500), **spec)
    assert len(plan.lines) == 3  # 1,000 m at 12 m/s.
    assert max(line.time_s for line in plan.lines) <= 40
    assert not unserved(chart, plan, area, lambda x, y: 0 * x, 0.3, reach=100).size


@pytest.mark.usefixtures("_one_finalist")
def test_the_rest_of_a_following_plan_keeps_its_profiles(chart):
    spec = {"terrain": chart.dem(rolling(1, 14, 500), 1000, 12), **NORTH}
    first = chart.plan(PLOT, **spec)
    write_plan(first, load_site(first.spec), chart.folder / "monday", ["csv"])
    rest = chart.plan(PLOT, **changed(spec, flight={"flown": {"plan": "monday/plan.json", "lines": ["L001"]}}))

    def extremes(plan):
        return {leg.line: (min(leg.altitudes_m), max(leg.altitudes_m)) for leg in plan.legs if leg.line}

    assert extremes(rest).keys() == extremes(first).keys() - {"L001"}
    assert all(np.allclose(own, extremes(first)[name], atol=0.01) for name, own in extremes(rest).items())


@pytest.mark.parametrize(
    ("sections", "words"),
    [({}, "needs a DEM"), ({"terrain": "dem.tif", "flight": {"altitude": "follow", "altitude_step": 10}}, "to round")],
)
def test_following_refuses_what_it_cannot_honour(chart, sections, words):
    with pytest.raises(InputError, match=words):
        chart.mission(PLOT, **DRONE | sections)
