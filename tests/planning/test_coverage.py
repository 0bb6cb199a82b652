"""Whole plans over flat ground, held against the swaths drawn from their exported lines."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from tests.jobs import NOTCHED, Chart, fixed_swath, random_area

CONSECUTIVE_NORTH = {"heading": 0, "order": "consecutive"}


@pytest.mark.parametrize(("spacings", "lines"), [(10.01, 11), (10.5, 11), (10.975, 11), (9.999, 10), (0.3, 1)])
def test_a_rectangle_keeps_its_edges_covered(chart, spacings, lines):
    area = shapely.box(-45 * spacings, 0, 45 * spacings, 2000)
    plan = chart.plan(area, **fixed_swath(100, overlap=0.1), flight=CONSECUTIVE_NORTH)
    assert len(plan.lines) == lines
    assert chart.uncovered(plan, area, 90) == 0


def test_a_small_field_gets_five_lines(chart):
    area = shapely.box(0, 0, 47, 63)
    plan = chart.plan(area, **fixed_swath(11, speed=4, run_in=5))
    assert len(plan.lines) == 5
    assert chart.uncovered(plan, area, 11) == 0


def test_a_u_is_not_taken_for_its_hull(chart):
    area = shapely.box(0, 0, 3000, 3000).difference(shapely.box(1000, 1000, 2000, 3000))
    plan = chart.plan(area, **fixed_swath(251, speed=15))
    assert plan.area_m2 == pytest.approx(7e6, rel=1e-4)
    assert sum(line.length_m for line in plan.lines) * 250 < 7.6e6
    assert chart.uncovered(plan, area, 251) == 0


def test_the_time_of_three_lines_is_that_of_a_hand_calculation(chart):
    """R = 46² / (9.80665 tan 25°) = 462.7 m. Each turn is a half circle, 1000 m - 2 R across, and 10 s out and back."""
    plan = chart.plan(shapely.box(-1499.95, 0, 1499.95, 4600), **fixed_swath(1000, run_in=10), flight=CONSECUTIVE_NORTH)
    turn = (np.pi * 462.72 + np.hypot(1000 - 2 * 462.72, 460)) / 46 + 10
    assert plan.time_s.lines == pytest.approx(300, abs=0.01)
    assert plan.time_s.turns == pytest.approx(2 * turn, abs=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_concave_area_is_covered_on_a_random_heading(chart, seed):
    rng = np.random.default_rng(seed)
    area, swath = random_area(rng), rng.uniform(150, 500)
    plan = chart.plan(area, **fixed_swath(swath, overlap=0.2), flight={"heading": rng.uniform(0, 360)})
    assert chart.uncovered(plan, area, 0.8 * swath) == 0
    assert plan.lower_bound_s <= plan.duration_s <= plan.neighbouring_order_s


@pytest.mark.parametrize(("lon", "lat"), [(30, 0), (12, 47), (15, 79), (180, -17), (-70, -33)])
def test_any_place_on_earth_gives_the_same_plan(tmp_path, lon, lat):
    area, flight = affinity.translate(NOTCHED, -1500, -1000), {"order": "best-pattern"}
    chart = Chart(tmp_path, lon, lat)
    plan, ordinary = (place.plan(area, **fixed_swath(300), flight=flight) for place in (chart, Chart(tmp_path)))
    assert plan.duration_s == pytest.approx(ordinary.duration_s, rel=2e-3)
    assert chart.uncovered(plan, area, 300) == 0


def test_feet_and_metres_give_one_plan(chart):
    feet, metres = (
        chart.plan(NOTCHED, **fixed_swath(height), flight=CONSECUTIVE_NORTH) for height in ("500 ft", "152.4 m")
    )
    assert feet.legs == metres.legs


def test_the_notched_area_takes_at_most_23_point_1_minutes(chart):
    scale = (4e6 / NOTCHED.area) ** 0.5
    area = affinity.scale(NOTCHED, scale, scale)
    plan = chart.plan(area, **fixed_swath(130 / 0.9, overlap=0.1))
    assert plan.duration_s <= 23.1 * 60
    assert chart.uncovered(plan, area, 130) == 0


def test_distant_parts_are_blocks_with_their_own_headings(chart):
    area = shapely.union(shapely.box(0, 0, 5000, 590), shapely.box(15_000, 4000, 15_590, 9000))
    plan = chart.plan(area, **fixed_swath(200))
    assert sorted(round(block.heading_deg) % 180 for block in plan.blocks) == [0, 90]
    assert all(area.buffer(50).contains(line) for line in chart.legs(plan, "line"))
    assert chart.uncovered(plan, area, 200) == 0


@pytest.mark.parametrize(("hole", "crossed"), [(150, True), (1800, False)])
def test_lines_are_broken_at_a_hole_only_where_that_is_faster(chart, hole, crossed):
    gap = shapely.box(-hole / 2, -hole / 2, hole / 2, hole / 2)
    area = shapely.box(-1200, -1200, 1200, 1200).difference(gap)
    plan = chart.plan(area, **fixed_swath(121, speed=8, run_in=10), flight={"heading": 0})
    assert shapely.intersects(chart.legs(plan, "line"), gap.buffer(-hole / 20)).any() == crossed
    assert chart.uncovered(plan, area, 121) == 0


@pytest.mark.parametrize(
    ("heading", "allowed"), [([350, 10], range(-10, 11)), ({"min": 0, "max": 180, "step": 45}, range(0, 181, 45))]
)
def test_the_heading_stays_within_its_range(chart, heading, allowed):
    plan = chart.plan(affinity.rotate(NOTCHED, 20), **fixed_swath(300), flight={"heading": heading})
    assert round((plan.settings.heading_deg + 90) % 360 - 90) in allowed


def test_a_bent_corridor_is_flown_along_each_arm(chart):
    """Three arms of 8 km take 522 s at 46 m/s, and each bend at most a whole circle of 63 s."""
    corridor = shapely.LineString([(0, 0), (8000, 0), (8000, 8000), (16_000, 8000)]).buffer(100, join_style="mitre")
    plan = chart.plan(corridor, **fixed_swath(400, run_in=5))
    assert (len(plan.blocks), len(plan.lines)) == (3, 3)
    assert plan.lower_bound_s < plan.duration_s < 522 + 2 * (63 + 5) + 20
    assert chart.uncovered(plan, corridor, 400) == 0
    assert len(chart.plan(corridor, **fixed_swath(400), flight={"order": "best-pattern"}).blocks) == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_winding_area_with_a_hole_and_an_island_loses_no_ground_to_the_cuts(chart, seed):
    rng = np.random.default_rng(seed)
    x = np.linspace(0, 9000, 200)
    river = shapely.LineString(np.column_stack([x, 2500 * np.sin(x / rng.uniform(800, 1400)) + 20 * np.sin(x / 60)]))
    area = (river.buffer(rng.uniform(60, 110)) - shapely.Point(river.coords[70]).buffer(40)) | shapely.box(
        -600, 0, -500, 90
    )
    plan = chart.plan(area, **fixed_swath(300, speed=20))
    assert len(plan.blocks) > 2
    assert plan.lower_bound_s < plan.duration_s
    assert chart.uncovered(plan, area, 300) == 0
