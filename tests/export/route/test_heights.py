import json

import pytest

from lidarplan.errors import InputError, bears_on_safety
from lidarplan.export.formats import export_plan, plan_files
from lidarplan.spec.sections.flight import Base
from tests.export import readers
from tests.export.plans import as_dji, on_flat_ground, with_ground
from tests.hand_plans import changed, hand_plan

# Two of NGA's test points for EGM96: longitude, latitude, and the geoid's height above the ellipsoid.
NGA = [(269.7791550 - 360, 38.6281550, -31.628), (133.8747120, -23.6174460, 15.871)]
UNKNOWN = "the DEM's datum"


@pytest.mark.parametrize(("lon", "lat", "geoid"), NGA)
@pytest.mark.parametrize("name", ["kml", "gpx", "fpl", "foreflight", "qgc", "mavlink", "ugcs", "dji"])
def test_an_ellipsoidal_plan_is_written_above_sea_level(tmp_path, name, lon, lat, geoid):
    plan = with_ground(hand_plan((lon, lat), lines=1), datum="the WGS 84 ellipsoid")
    export_plan(as_dji(plan) if name == "dji" else plan, None, tmp_path, [name])
    heights = [height for _, _, height in getattr(readers, name)(tmp_path)]
    assert heights
    assert heights == pytest.approx([1200 - geoid] * len(heights), abs=0.4)  # Feet are rounded up.


@pytest.mark.parametrize(("lon", "lat", "geoid"), NGA)
@pytest.mark.parametrize("datum", ["EGM96", "WGS 84 ellipsoid"])
def test_dji_flies_heights_above_the_ellipsoid(tmp_path, lon, lat, geoid, datum):
    export_plan(as_dji(with_ground(hand_plan((lon, lat), lines=1), datum=datum)), None, tmp_path, ["dji"])
    flown = readers.wpml(tmp_path / "sortie-1.kmz")
    assert flown.findtext(".//{*}executeHeightMode") == "WGS84"
    for height in flown.iter("{*}executeHeight"):
        assert float(height.text) == pytest.approx(1200 + geoid * (datum == "EGM96"), abs=0.15)


def test_on_an_unknown_datum_a_mission_is_above_the_take_off_point(tmp_path):
    plan = as_dji(with_ground(hand_plan(lines=1, base=True), datum=UNKNOWN))
    plan = changed(plan, spec=plan.spec.with_value("flight.base", Base(**plan.terrain.home.model_dump())))
    written = export_plan(plan, None, tmp_path, ["mavlink", "qgc", "dji"])
    _, *items = readers.mission_items(tmp_path / "sortie-1.waypoints")
    placed = [(item.frame, item.z) for item in items if item.x]
    assert (placed[0], placed[-1]) == ((3, 900 - 321.5), (3, 0))
    assert json.loads((tmp_path / "sortie-1.plan").read_bytes())["mission"]["globalPlanAltitudeMode"] == 1
    flown = readers.wpml(tmp_path / "sortie-1.kmz")
    assert flown.findtext(".//{*}executeHeightMode") == "relativeToStartPoint"
    assert flown.findtext(".//{*}executeHeight") == "578.5"
    assert any(bears_on_safety(text) and "above the take-off point" in text for text in written.warnings)


@pytest.mark.parametrize("name", ["dji", "ugcs"])
def test_a_new_format_asks_for_an_unknown_datum(tmp_path, name):
    plan = as_dji(with_ground(hand_plan(lines=1), datum=UNKNOWN))
    with pytest.raises(InputError, match=r"terrain\.datum"):
        export_plan(plan, None, tmp_path, [name])
    export_plan(plan, None, tmp_path, [name], datum="NAVD88")
    assert {height for _, _, height in getattr(readers, name)(tmp_path)} == {1200}
    assert "taken for heights above EGM96" in " ".join((tmp_path / f"{name}-notes.txt").read_text().split())


@pytest.mark.parametrize("name", ["kml", "mavlink", "qgc"])
def test_a_format_of_the_first_release_warns_of_an_unknown_datum(name):
    plan = on_flat_ground(hand_plan(lines=1))
    assert not any("100 m off" in text for text in plan_files(plan, None, [name]).warnings)
    assert any("100 m off" in text for text in plan_files(with_ground(plan, datum=UNKNOWN), None, [name]).warnings)


@pytest.mark.parametrize(
    ("datum", "words"), [("the lake", "not a known datum"), ("WGS 84 ellipsoid", "converts nothing")]
)
def test_a_datum_given_at_export_cannot_overrule_the_plan(tmp_path, datum, words):
    with pytest.raises(InputError, match=words):
        export_plan(hand_plan(), None, tmp_path, ["kml"], datum=datum)
