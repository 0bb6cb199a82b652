"""A hold 90 m above a plain. At 20 m/s and 30° of bank it reaches two radii of 70.6 m and a swing of 41.4 m: 183 m."""

from dataclasses import replace

import pytest
import shapely

from lidarplan.errors import bears_on_safety
from lidarplan.export.autopilot.hold import hold_warnings
from lidarplan.export.route.heights import Heights
from lidarplan.site.geoid import datum_of
from tests.export.autopilot.missions import mission
from tests.export.autopilot.test_circuit import airfield
from tests.export.plans import with_keys, with_zone


def warnings(field, plan=None, heights=None):
    heights = heights or Heights.to_fly(field.plan)
    over_the_base = replace(field.route, points=field.route.points[::-1])
    return " ".join(hold_warnings(plan or field.plan, field.site, heights.route(over_the_base), heights))


@pytest.mark.parametrize(
    ("east", "height", "told"),
    [(170, 60, ""), (170, 80, "183 m out, where it passes 10 m above"), (170, 95, "meets the ground"), (210, 95, "")],
)
def test_high_ground_within_the_circle_is_told(chart, east, height, told):
    found = warnings(airfield(chart, shapely.box(east, -20, east + 30, 20), height))
    assert told in found
    assert bool(found) == bool(told)


def test_a_hold_is_judged_at_its_altitude_where_the_file_counts_from_the_take_off_point(chart):
    field = airfield(chart, shapely.box(170, -20, 200, 20), 80)
    from_a_base_below_the_plain = Heights(datum_of("the DEM's datum"), take_off_m=-50)
    assert "passes 10 m above" in warnings(field, heights=from_a_base_below_the_plain)


def test_a_nimble_aeroplane_still_circles_at_the_autopilots_radius(chart):
    """At 60° of bank two radii are 47 m, less than PX4's 80 m, and the swing is 124.3 m."""
    assert "205 m out" in warnings(airfield(chart, shapely.box(190, -20, 220, 20), 95, max_bank=60))


def test_a_zone_within_the_circle_is_told(chart):
    field = airfield(chart)
    near, far = (shapely.Point(*chart.position(0, north).values()).buffer(1e-5) for north in (175, 190))
    assert "enters a keep-out zone" in warnings(field, with_zone(field.plan, near))
    assert not warnings(field, with_zone(field.plan, far))


def test_only_a_file_that_ends_in_a_hold_is_warned_of(aeroplane, tmp_path):
    plan = with_keys(aeroplane.plan, aircraft={"min_clearance": 60})
    for options, is_told in ({}, True), ({"runway": 80}, False):
        _, told = mission(aeroplane, tmp_path, plan, **options)
        assert any(bears_on_safety(text) and "The hold that ends sortie-1" in text for text in told) == is_told
