import csv
from itertools import pairwise

import numpy as np
import pytest
import shapely

from lidarplan.export.gis.sheets import front_files
from tests.jobs import random_hills
from tests.planning.trade_off.fronts import clusters, stairs

SMALL = {"population": 24, "generations": 6}
SQUARE = shapely.box(0, 0, 1500, 1500)
QUICK = {
    "sensor": {"half_angle": 30, "scan_rate": [20, 300], "pulse_rates": ["500 kHz"], "range_error": 0.02},
    "aircraft": {"speed": 55, "height": [500, 1500]},
    "requirements": {"min_density": 8, "min_overlap": 0.2},
}


def test_nsga2_finds_a_cluster_for_each_number_of_lines(chart):
    plan = stairs(chart, method="nsga2", population=60, generations=30)
    assert [cluster[-1].density for cluster in clusters(plan)] == pytest.approx([2, 4, 6, 8, 10], rel=0.01)
    rows = list(csv.DictReader(front_files(plan)["front.csv"].decode("utf-8-sig").splitlines()))
    assert [float(row["density"]) for row in rows] == pytest.approx([point.density for point in plan.front.points])


@pytest.mark.parametrize(
    ("trade_off", "limit", "value"),
    [
        ("horizontal_error", "max_horizontal_error", 0.075),
        ("vertical_error", "max_vertical_error", 0.057),
        ("total_error", "max_total_error", 0.095),
        ("density", "min_density", 12),
    ],
)
def test_each_row_buys_quality_with_time_within_the_missions_limit(chart, trade_off, limit, value):
    sections = {**QUICK, "requirements": {**QUICK["requirements"], limit: value}, "navigation": "pos-av-610"}
    sections["flight"] = {"heading": [0, 20], "order": "optimal" if trade_off == "density" else "best-pattern"}
    optimizer = {"method": "nsga2", "trade_off": trade_off, "pick": "knee", **SMALL}
    plan = chart.plan(SQUARE, **sections, optimizer=optimizer)
    points = plan.front.points
    costs = [-point.density if trade_off == "density" else getattr(point, f"{trade_off}_m") for point in points]
    assert len(points) > 1
    assert all(a.duration_s < b.duration_s for a, b in pairwise(points))
    assert all(a > b for a, b in pairwise(costs))
    assert costs[0] <= (-value if trade_off == "density" else value)
    row = points[plan.front.picked - 1]
    assert plan.duration_s <= row.duration_s
    assert (plan.settings, plan.quality.density) == (row.settings, row.density)


@pytest.mark.parametrize(
    "optimizer",
    [
        {"method": "ga", **SMALL},
        {"method": "nsga2", "trade_off": "density", "population": 12, "generations": 4},
        {"method": "epsilon", "trade_off": "density", "limits": [9]},
    ],
    ids=lambda optimizer: optimizer["method"],
)
def test_each_method_flies_blocks_over_hills_in_wind_from_a_base(chart, optimizer):
    hills = random_hills(np.random.default_rng(1), 100)

    def ground(x, y):
        """The blocks lie 1500 m apart in height, so no single altitude serves."""
        return hills(x, y) + np.clip(x, 0, 1500)

    area = shapely.union(shapely.box(-5200, 0, -4500, 1200), shapely.box(4000, -500, 5200, 1000))
    sections = {**QUICK, "requirements": {**QUICK["requirements"], "max_density": 9.5}}
    flight = {"wind": {"from": 250, "speed": 8}, "base": chart.position(0, -4000), "heading": 20}
    plan = chart.plan(area, **sections, terrain=chart.dem(ground, 12_000, 150), flight=flight, optimizer=optimizer)
    assert np.ptp([line.altitude_m for line in plan.lines]) > 1000
    assert chart.least_clearance(plan, ground) >= 305
    assert plan.quality.density >= 8
    assert not plan.front or plan.duration_s <= plan.front.points[plan.front.picked - 1].duration_s


def test_a_front_keeps_out_of_a_zone(chart):
    zone = shapely.box(1900, -3000, 2500, 5000)
    flight = {"keep_out": chart.polygons("zones.geojson", {"range": zone}), "order": "best-pattern"}
    plan = chart.plan(SQUARE, **QUICK, flight=flight, optimizer={"method": "nsga2", "trade_off": "density", **SMALL})
    assert not shapely.intersects(chart.legs(plan), zone).any()
