import json

import pytest
import shapely
from pyproj import Geod

from lidarplan.export.antimeridian import cut_path, cut_polygons
from lidarplan.export.formats import plan_files
from tests.hand_plans import PLACES, hand_plan


@pytest.mark.parametrize("place", PLACES)
def test_features_are_2d_with_an_altitude_for_each_vertex_and_the_true_area(place):
    plan = hand_plan(PLACES[place], base=True)
    area, *legs = json.loads(plan_files(plan, None, ["geojson"]).files["plan.geojson"])["features"]
    outline = shapely.geometry.shape(area["geometry"])
    # The geodesic area is positive only for anticlockwise rings.
    assert Geod(ellps="WGS84").geometry_area_perimeter(outline)[0] == pytest.approx(3000 * 4800, rel=1e-4)
    assert [leg["properties"]["order"] for leg in legs] == list(range(1, 10))
    for leg in legs:
        shape = shapely.geometry.shape(leg["geometry"])
        assert not shape.has_z
        assert shape.length < 1
        assert len(leg["properties"]["altitudes_m"]) == shapely.get_num_coordinates(shape)
    assert outline.length < 1


def test_a_path_is_cut_at_180_with_the_altitude_in_between():
    assert cut_path([(179, 0), (-177, 4)], [100, 500]) == [
        [(179, 0, 100), (180, 1, 200)],
        [(-180, 1, 200), (-177, 4, 500)],
    ]


@pytest.mark.parametrize("edge", [180, -180])
def test_a_vertex_on_180_makes_no_empty_piece(edge):
    assert cut_path([(179, 0), (edge, 1)], [0, 0]) == [[(179, 0, 0), (180, 1, 0)]]
    assert cut_path([(edge, 1), (179, 0)], [0, 0]) == [[(180, 1, 0), (179, 0, 0)]]


@pytest.mark.parametrize("east", [-178, 182])
def test_a_hole_across_180_stays_a_hole(east):
    outer = [(178, 0), (east, 0), (east, 4), (178, 4), (178, 0)]
    hole = [(east - 1, 1), (east - 1, 2), (179, 2), (179, 1), (east - 1, 1)]
    shape = cut_polygons([[outer, hole]])
    assert (shape.is_valid, len(shape.geoms), shape.area) == (True, 2, 16 - 2)


def test_a_ring_round_the_pole_becomes_a_cap():
    ring = [(0, -89), (90, -89), (-180, -89), (-90, -89), (0, -89)]
    assert cut_polygons([[ring]]).equals(shapely.box(-180, -90, 180, -89))


@pytest.mark.parametrize("place", PLACES)
def test_each_vertex_has_its_time_and_each_line_its_own_settings(place):
    plan = hand_plan(PLACES[place])
    own = {"half_angle_deg": 12.5, "pulse_rate_hz": 7e5, "scan_rate_hz": 33.0, "pulse_efficiency": 0.75}
    legs = [leg.model_copy(update={"times_s": [0, 30, 60]}) if leg.line else leg for leg in plan.legs]
    plan = plan.model_copy(update={"legs": legs, "lines": [plan.lines[0].model_copy(update=own), *plan.lines[1:]]})
    features = json.loads(plan_files(plan, None, ["geojson"]).files["plan.geojson"])["features"]
    lines = [feature for feature in features if feature["properties"]["kind"] == "line"]
    assert own.items() <= lines[0]["properties"].items()
    assert lines[1]["properties"]["pulse_rate_hz"] == plan.settings.pulse_rate_hz
    for line in lines:
        along = Geod(ellps="WGS84").line_lengths(*shapely.get_coordinates(shapely.geometry.shape(line["geometry"])).T)
        even = [sum(along[:end]) / sum(along) * line["properties"]["time_s"] for end in range(len(along) + 1)]
        assert line["properties"]["times_s"] == pytest.approx(even, abs=0.01)
