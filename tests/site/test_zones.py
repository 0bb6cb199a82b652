"""Whatever a zone file says about its extent is honoured, refused or told."""

import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
import shapely
from pyproj import Geod

from lidarplan.errors import InputError, safety_warning
from lidarplan.spec.sections.ground import PolygonFile
from tests.site.files import EAST, POLYGON, WEST, kml, load, true_area, write_geojson, write_layer

CENTRE = [8.605, 50.815]
POINT = {"type": "Point", "coordinates": CENTRE}
CORNERS = [[lat, lon] for lon, lat in WEST.exterior.coords[:-1]]


def site_with(folder, name, text=None, **keys):
    if text is not None:
        (folder / name).write_text(text if isinstance(text, str) else json.dumps(text))
    keep_out = PolygonFile.model_construct(path=name, **keys)
    return load(folder, write_geojson(folder / "area.geojson", WEST), flight={"keep_out": keep_out})


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def fenced(**fence):
    return {"fileType": "Plan", "mission": {"items": [{"polygon": CORNERS}]}, "geoFence": fence}


def rim(site, radius):
    lon, lat, _ = Geod(ellps="WGS84").fwd(*np.tile(CENTRE, (360, 1)).T, np.arange(360.0), np.full(360, radius))
    return shapely.points(site.frame.to_local(np.column_stack([lon, lat])))


def doubts(site):
    return " ".join(text for text in site.warnings if text.startswith(safety_warning("")))


CIRCLES = {
    "ed318.json": feature({**POINT, "extent": {"subType": "Circle", "radius": 926}}),
    "ed269.json": {
        "features": [{"geometry": [{"horizontalProjection": {"type": "Circle", "center": CENTRE, "radius": 926}}]}]
    },
    "geoman.json": feature(POINT, radius=926),
    "unit in the value.json": feature(POINT, Radius="0.5 NM"),
    "unit beside it.json": feature(POINT, radius=0.926, radius_unit="km"),
    "thousands.json": feature(POINT, diameter="1\xa0852 m"),
    "diameter.json": feature(POINT, diameter_km=1.852),
    "fence.plan": fenced(circles=[{"inclusion": False, "circle": {"center": CENTRE[::-1], "radius": 926}}]),
    "list.csv": "name,lat,lon,radius (m)\nMast,50.815,8.605,926",
    "wkt.csv": "WKT;radius_nm\nPOINT (8.605 50.815);0,5",
    "data.kml": kml(
        '<Placemark><ExtendedData><Data name="radius"><value>926 m</value></Data></ExtendedData>'
        "<Point><coordinates>8.605,50.815</coordinates></Point></Placemark>"
    ),
    "alarm.gpx": '<gpx><wpt lat="50.815" lon="8.605"><extensions><Proximity>926</Proximity></extensions></wpt></gpx>',
    "aixm.gml": '<Airspace><gml:Polygon srsName="urn:ogc:def:crs:EPSG::4326"><gml:exterior><gml:Ring>'
    '<gml:CircleByCenterPoint><gml:pos>50.815 8.605</gml:pos><gml:radius uom="[nmi_i]">0.5</gml:radius>'
    "</gml:CircleByCenterPoint></gml:Ring></gml:exterior></gml:Polygon></Airspace>",
}


@pytest.mark.parametrize("name", CIRCLES)
@pytest.mark.parametrize("buffer", [None, 50.0])
def test_a_circle_keeps_its_radius_however_it_is_written(tmp_path, name, buffer):
    site = site_with(tmp_path, name, CIRCLES[name], buffer=buffer)
    [zone], radius = site.zones, 926 + (buffer or 0)
    assert zone.shape.contains(rim(site, radius - 0.01)).all()
    assert not zone.shape.intersects(rim(site, radius + 1)).any()
    assert ("taken for metres" in doubts(site)) == (name == "geoman.json")


def test_a_line_keeps_its_width(tmp_path):
    line = {"type": "LineString", "coordinates": [[8.6, 50.811], [8.61, 50.811]]}
    site = site_with(tmp_path, "z.json", feature(line, width_m=100))
    assert site.zones[0].shape.distance(site.area) == pytest.approx(111.2 - 50, abs=0.2)


def test_a_line_of_no_length_is_kept_clear_of_as_a_point(tmp_path):
    site = site_with(tmp_path, "z.json", feature({"type": "LineString", "coordinates": [CENTRE] * 2}), buffer=100)
    assert shapely.covers(site.zones[0].shape, rim(site, 99.9)).all()


def test_a_traced_outline_that_stops_short_is_a_zone(tmp_path):
    traced = shapely.LineString([*WEST.exterior.coords[:-1], (8.6099, 50.8)])
    site = site_with(tmp_path, write_geojson(tmp_path / "z.json", traced))
    assert site.zones[0].shape.area == pytest.approx(site.area.area, rel=0.001)


def test_a_radius_in_prose_is_told(tmp_path):
    site = site_with(tmp_path, "z.json", feature(POINT, description="Stay 2 km away"), buffer=50.0)
    assert "Stay 2 km away" in doubts(site)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("z.json", feature({**POINT, "extent": {"subType": "Ellipse"}}), "no circle"),
        ("z.json", feature({**POINT, "extent": {"subType": "Circle"}}), "no radius"),
        ("z.json", feature({**POINT, "type": "Circle"}), "no radius"),
        ("z.json", feature(POINT, radius="1,500"), "no length"),
        ("z.json", feature(POINT, radius="1.500"), "two ways"),
        ("z.json", feature(POINT, radius="3 cables"), "no length"),
        ("z.txt", "AC R\nAN Range\nV X=50:48:00 N 008:36:00 E\nDC 2\n", "OpenAir"),
        ("z.txt", "QGC WPL 110\n0 0 0 5004 900 0 0 0 50.8 8.6 0 1\n", "autopilot"),
        ("z.kml", kml(f"<Placemark>{POLYGON}</Placemark><NetworkLink><href>more.kml</href></NetworkLink>"), "more.kml"),
        ("z.kml", kml(f"<Placemark>{POLYGON}</Placemark><GroundOverlay/>"), "overlay"),
    ],
    ids=range(10),
)
def test_an_extent_that_cannot_be_read_is_refused_even_with_a_buffer(tmp_path, name, text, words):
    with pytest.raises(InputError, match=words):
        site_with(tmp_path, name, text, buffer=50.0)


def test_points_alone_are_no_zones(tmp_path):
    with pytest.raises(InputError, match=r"keep_out\.buffer"):
        site_with(tmp_path, "z.json", POINT)


def test_a_plans_fences_are_the_zones_and_its_survey_is_not(tmp_path):
    out = {"inclusion": False, "polygon": [[lat, lon] for lon, lat in EAST.exterior.coords]}
    within = {"inclusion": True, "circle": {"center": CENTRE[::-1], "radius": 1500}}
    site = site_with(tmp_path, "z.plan", fenced(polygons=[out], circles=[within]))
    exclusion, wall = site.zones
    assert exclusion.shape.area == true_area(EAST)
    assert wall.shape.contains(rim(site, 1500.01)).all()
    assert not wall.shape.intersects(rim(site, 1499)).any()
    assert "flight.keep_out" in load(tmp_path, "z.plan").warnings[0]


def test_every_file_of_an_archive_counts_or_is_told(tmp_path):
    with zipfile.ZipFile(tmp_path / "z.zip", "w") as archive:
        archive.writestr("a.kml", kml(f"<Placemark>{POLYGON}</Placemark>"))
        archive.writestr("b.json", json.dumps(CIRCLES["ed318.json"]))
        archive.writestr("readme.txt", "Valid in 2025")
        archive.writestr("c.dwg", "AC1032")
    with pytest.raises(InputError, match=r"c\.dwg cannot be read"):
        site_with(tmp_path, "z.zip")
    site = site_with(tmp_path, "z.zip", layer="*")
    assert len(site.zones) == 2
    assert "c.dwg" in doubts(site)
    assert "'b'" in doubts(site_with(tmp_path, "z.zip", layer="a"))


def test_a_zone_saved_to_an_open_geopackage_counts_and_is_in_its_hash(tmp_path):
    write_layer(tmp_path / "z.gpkg", [EAST], ["old"], SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(tmp_path / "z.gpkg")) as gis:
        gis.execute("PRAGMA journal_mode = WAL")
        gis.execute("SELECT * FROM z").fetchall()
        before = site_with(tmp_path, "z.gpkg")
        header = b"GP\0\1" + (4326).to_bytes(4, "little")
        gis.execute("INSERT INTO z (geom, Name) VALUES (?, 'new')", [header + WEST.wkb])
        gis.commit()
        assert (tmp_path / "z.gpkg-wal").stat().st_size
        after = site_with(tmp_path, "z.gpkg")
    assert [zone.name for zone in after.zones] == ["old", "new"]
    assert before.inputs["z.gpkg"] != after.inputs["z.gpkg"] == site_with(tmp_path, "z.gpkg").inputs["z.gpkg"]


def test_zones_are_named_and_buffered_and_far_ones_dropped(tmp_path):
    shapes = [EAST, shapely.Point(8.59, 50.8), shapely.box(-172, -51, -171, -50), shapely.box(10, 50, 11, 51)]
    zones = write_geojson(tmp_path / "z.geojson", *shapes, names=["Range", None, "Antipodes", "Far"])
    keep_out = PolygonFile.model_construct(path=zones, buffer=200.0)
    site = load(tmp_path, write_geojson(tmp_path / "a.geojson", WEST), flight={"keep_out": keep_out})
    assert [zone.name for zone in site.zones] == ["Range", "2"]
    assert site.zones[0].shape.distance(site.area) == pytest.approx(705 - 200, abs=1)  # 0.01° of longitude is 705 m.
    assert site.zones[1].shape.area == pytest.approx(np.pi * 200**2, rel=0.002)
    assert "z.geojson" in site.inputs


def test_zones_come_from_every_folder_and_a_bare_point_is_warned_of(tmp_path):
    folders = "".join(
        f"<Folder><name>{n}</name><Placemark><name>{n}</name>{POLYGON}</Placemark></Folder>" for n in "AB"
    )
    mast = "<Placemark><name>Mast</name><Point><coordinates>8.6,50.8</coordinates></Point></Placemark>"
    (tmp_path / "z.kml").write_text(kml(folders + mast))
    keep_out = PolygonFile.model_construct(path="z.kml")
    site = load(tmp_path, write_geojson(tmp_path / "a.geojson", EAST), flight={"keep_out": keep_out})
    assert [zone.name for zone in site.zones] == ["A", "B"]
    assert "(Mast) are not avoided" in doubts(site)
