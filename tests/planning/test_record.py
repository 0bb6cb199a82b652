"""What is written down of a flight, and that nothing is which fails its check."""

import pytest
import shapely

from lidarplan import parse_mission, plan_mission
from lidarplan.errors import CheckError
from lidarplan.planning import planner
from lidarplan.report.tables import summary
from tests.jobs import fixed_swath

FIELD = shapely.box(0, 0, 399, 1000)


def test_a_plan_that_fails_its_check_is_refused(chart, monkeypatch):
    def too_low(flight):
        plan = assemble(flight)
        legs = [leg.model_copy(update={"altitudes_m": [z - 50 for z in leg.altitudes_m]}) for leg in plan.legs]
        return plan.model_copy(update={"legs": legs})

    assemble = planner.assemble
    monkeypatch.setattr(planner, "assemble", too_low)
    with pytest.raises(CheckError, match="under no survey line"):
        chart.plan(FIELD, flight={"heading": 0}, **fixed_swath(200))


def test_a_plan_carries_what_its_check_found(chart):
    """Two swaths of 200 m at 46 m/s and 100 kHz give 10.87 /m²."""
    plan = chart.plan(FIELD, terrain={"elevation": -300}, flight={"heading": 0}, **fixed_swath(200))
    assert plan.clearance.least_m == pytest.approx(200)
    assert plan.delivered.mean_density == pytest.approx(10.87, rel=0.01)
    assert any("goes down to -100 m" in warning for warning in plan.warnings)


def test_a_multirotors_bound_is_its_area_at_full_speed_whatever_the_wind(chart):
    flight = {"heading": 0, "wind": {"from": 0, "speed": 3}}
    spec = fixed_swath(100, speed=[5, 10], turns="corners")
    plan = chart.plan(FIELD, flight=flight, **spec)
    assert plan.lower_bound_s == pytest.approx(399 * 1000 / (100 * 10), rel=0.01)


def test_with_all_swaths_the_bound_is_the_time_to_fire_the_pulses(chart):
    spec = fixed_swath(200) | {"requirements": {"min_density": 20, "density_from": "all-swaths"}}
    plan = chart.plan(FIELD, flight={"heading": 0}, **spec)
    assert plan.lower_bound_s == pytest.approx(0.95 * 399 * 1000 * 20 / 100_000, rel=0.001)
    assert plan.lower_bound_s < plan.time_s.lines


def test_a_corridor_has_no_heading_and_its_bound_counts_no_turn(chart):
    """Its hull is 3 km across, which would take 15 parallel strips."""
    centre_line = chart.polygons("road.geojson", {"road": shapely.LineString([(0, 0), (3000, 3000), (6000, 0)])})
    spec = {"aoi": {"path": centre_line, "buffer": 20}, "terrain": {"elevation": 0}, **fixed_swath(200, run_in=20)}
    plan = plan_mission(parse_mission(spec, chart.folder))
    assert plan.lower_bound_s == pytest.approx(plan.area_m2 / (200 * 46), rel=0.01)
    assert ("Heading", "along the corridor") in [row.cells for row in summary.settings(plan).rows]
