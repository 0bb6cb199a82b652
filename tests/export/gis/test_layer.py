import pytest

from lidarplan.errors import InputError
from lidarplan.export.formats import export_plan
from tests.export.readers import gis, layer
from tests.hand_plans import PLACES, distance, ends, hand_plan


@pytest.mark.parametrize("name", ["gpkg", "shp"])
@pytest.mark.parametrize(
    ("centre", "crs", "length"),
    [
        (PLACES["south-west"], "EPSG:32719", 3000),
        (PLACES["across-180"], "EPSG:32760", 3000),
        ((-118.2, 34.3), "EPSG:2229", 3000 / 0.3048),
        ((172.6, -43.5), "EPSG:2193", 3000),  # Northing comes first in its definition.
        (PLACES["across-180"], "EPSG:4326", 3000 / 106_600),
    ],
)
def test_each_line_is_two_points_in_the_chosen_system(tmp_path, name, centre, crs, length):
    plan = hand_plan(centre)
    export_plan(plan, None, tmp_path, [name], crs=crs)
    shapes, fields, read_crs = layer(tmp_path / f"lines.{name}")
    assert read_crs == crs
    assert [shape.length for shape in shapes] == pytest.approx([length] * 4, rel=1e-3)
    assert max(distance(a, b) for a, b in zip(gis(tmp_path), ends(plan), strict=True)) < 0.05
    assert list(fields["pulse_hz" if name == "shp" else "pulse_rate_hz"]) == [70000] * 4


@pytest.mark.parametrize(
    ("crs", "message"),
    [
        ("EPSG:999999", "not a known"),
        ("foo", "not a known"),
        ("EPSG:5703", "neither geographic nor projected"),
        ("EPSG:4978", "neither geographic nor projected"),
        ("+proj=ortho +lon_0=-170 +lat_0=-47", "cannot hold"),
    ],
)
def test_an_unusable_system_is_refused(tmp_path, crs, message):
    with pytest.raises(InputError, match=message):
        export_plan(hand_plan(), None, tmp_path, ["shp"], crs=crs)


@pytest.mark.parametrize(
    ("crs", "words"), [("EPSG:32632", ""), ("EPSG:32732", "outside the region"), ("EPSG:23032", "datum shift")]
)
def test_a_system_that_may_misplace_the_lines_is_warned_of(tmp_path, crs, words):
    warnings = export_plan(hand_plan(), None, tmp_path, ["gpkg"], crs=crs).warnings
    assert [words in warning for warning in warnings] == ([True] if words else [])
