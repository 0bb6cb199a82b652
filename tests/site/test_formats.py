"""Areas and centre lines as clients send them."""

import json

import numpy as np
import pyogrio
import pytest
import shapely
from pyproj import Transformer

from lidarplan.errors import InputError
from lidarplan.site.crs import to_lonlat
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.vector.outlines import read_outlines
from lidarplan.spec.sections.ground import PolygonFile
from tests.site.files import EAST, POLYGON, RING, WEST, kml, load, true_area, write_layer

ROAD = shapely.LineString([(8.60, 50.80), (8.61, 50.81), (8.63, 50.81)])


def projected(shape, crs):
    return shapely.transform(shape, Transformer.from_crs(4326, crs, always_xy=True).transform, interleaved=False)


def write_with_gdal(path, shape, crs, **options):
    wkb = shapely.to_wkb([projected(shape, crs)])
    pyogrio.raw.write(str(path), wkb, [], [], geometry_type=shape.geom_type, crs=crs, **options)


def outlines(folder, name, **keys):
    return read_outlines(PolygonFile.model_construct(path=name, **keys), "aoi", Inputs(folder))


def dxf(*entities):
    words = " ".join(["0 SECTION 2 ENTITIES", *entities, "0 ENDSEC 0 EOF"])
    return "\n".join(words.split())


def gpx(tag, point, places):
    return f"<gpx><{tag}>" + "".join(f'<{point} lat="{y}" lon="{x}"/>' for x, y in places) + f"</{tag}></gpx>"


@pytest.mark.parametrize("version", ["GML2", "GML3", "GML3.2"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:25832", "EPSG:31467"])
def test_gml_of_each_version_has_its_axes_in_the_right_order(tmp_path, version, crs):
    holed = EAST - shapely.box(8.625, 50.802, 8.63, 50.804)
    write_with_gdal(tmp_path / "a.gml", holed, crs, FORMAT=version)
    site = load(tmp_path, "a.gml")
    assert (site.area.area, site.frame.lon, site.frame.lat) == (true_area(holed), 8.63, 50.805)


@pytest.mark.parametrize("suffix", ["gml", "gpx", "dxf", "kml", "geojson", "shp", "gpkg", "csv"])
def test_an_open_line_stays_a_line_in_every_format(tmp_path, suffix):
    options = {"csv": {"GEOMETRY": "AS_WKT"}, "kml": {"driver": "KML"}}.get(suffix, {})
    crs = "EPSG:32632" if suffix == "dxf" else "EPSG:4326"
    write_with_gdal(tmp_path / f"a.{suffix}", ROAD, crs, **options)
    [outline] = outlines(tmp_path, f"a.{suffix}", crs=crs, buffer=30.0)
    [line] = outline.lines
    assert not outline.polygons
    assert to_lonlat(outline.crs, shapely.get_coordinates(line)) == pytest.approx(np.array(ROAD.coords), abs=1e-7)


def test_a_walked_boundary_is_closed_unless_it_is_a_corridor(tmp_path):
    (tmp_path / "a.gpx").write_text(gpx("trk", "trkpt", [*WEST.exterior.coords[:-1], (8.609, 50.8)]))
    site = load(tmp_path, "a.gpx")
    assert site.area.area == true_area(WEST)
    assert "ends 70 m from its start" in site.warnings[0]
    assert outlines(tmp_path, "a.gpx", buffer=30.0)[0].lines


def test_a_drawing_joins_lines_and_arcs_and_needs_its_system_and_layer(tmp_path):
    (tmp_path / "a.dxf").write_text(
        dxf(
            "0 LINE 8 site 10 499900 20 5600000 11 500100 21 5600000",
            "0 ARC 8 site 10 500000 20 5600000 40 100 50 0 51 180",
            "0 CIRCLE 8 pond 10 501000 20 5600000 40 50",
        )
    )
    with pytest.raises(InputError, match=r"^aoi\.layer: .*'site', 'pond'"):
        load(tmp_path, "a.dxf")
    with pytest.raises(InputError, match=r"^aoi\.crs"):
        load(tmp_path, {"path": "a.dxf", "layer": "site"})
    site = load(tmp_path, {"path": "a.dxf", "layer": "site", "crs": "EPSG:32632"})
    assert site.area.area == pytest.approx(np.pi * 100**2 / 2, rel=0.002)


def test_centre_lines_in_several_layers_need_a_choice(tmp_path):
    lines = (f"0 LINE 8 {name} 10 500000 20 5600000 11 500100 21 5600000" for name in ("pipe", "contours"))
    (tmp_path / "a.dxf").write_text(dxf(*lines))
    with pytest.raises(InputError, match="lines in several layers: 'pipe', 'contours'"):
        outlines(tmp_path, "a.dxf", crs="EPSG:32632", buffer=30.0)


def test_plots_may_be_centres_with_a_radius(tmp_path):
    (tmp_path / "a.csv").write_text("plot,lat,lon,radius_m\n1,50.80,8.60,100\n2,50.81,8.60,50")
    assert load(tmp_path, "a.csv").area.area == pytest.approx(np.pi * (100**2 + 50**2), rel=0.001)


ORDINARY = {
    "wkt.csv": f'WKT,area_ha,perimeter_km\n"{WEST.wkt}",78.4,3.6',
    "unquoted.csv": f"area_ha,perimeter_km,geom\n78.4,3.6,{WEST.wkt}",
    "wkb.csv": f"id;geom\n1;{WEST.wkb_hex}",
    "ewkt.txt": f"SRID=25832;{projected(WEST, 25832).wkt}",
    "bare ampersand.kml": kml(f"<Placemark><name>Smith & Sons <2 ha\x0b</name>{POLYGON}</Placemark>"),
    "loose html.kml": kml(f"<Placemark><description>a<br>b&nbsp;</description>{POLYGON}</Placemark>"),
    "all commas.kml": kml(f"<Placemark>{POLYGON}</Placemark>").replace(
        RING, "8.60,50.80,0,8.61,50.80,0,8.61,50.81,0,8.60,50.81,0,"
    ),
    "all spaces.kml": kml(f"<Placemark>{POLYGON}</Placemark>").replace(
        RING, "8.60 50.80 8.61 50.80 8.61 50.81 8.60 50.81"
    ),
    "backslash.json": json.dumps({"properties": {"from": "@"}, "geometry": WEST.__geo_interface__}).replace(
        "@", "C:\\Users\n"
    ),
    "route.gpx": gpx("rte", "rtept", WEST.exterior.coords),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_untidy_text_beside_sound_shapes_is_read(tmp_path, name):
    (tmp_path / name).write_text(ORDINARY[name])
    site = load(tmp_path, name)
    assert (site.area.area, site.frame.lon, site.frame.lat) == (true_area(WEST), 8.605, 50.805)


@pytest.mark.parametrize("damage", [lambda data: data.replace(b"East", b"E\xff\xfet"), lambda data: data[:-60]])
def test_a_damaged_attribute_table_loses_no_shape(tmp_path, damage):
    write_layer(tmp_path / "a.shp", [WEST, EAST], ["West", "East"])
    (tmp_path / "a.dbf").write_bytes(damage((tmp_path / "a.dbf").read_bytes()))
    site = load(tmp_path, "a.shp")
    assert site.area.area == true_area(WEST, EAST)
    assert "damaged" in site.warnings[0]


def test_x_and_y_are_asked_about_where_x_may_be_north(tmp_path):
    (tmp_path / "a.csv").write_text("Nr;X;Y\n1;243860;566962\n2;243860;567562\n3;244260;567562\n4;244260;566962")
    with pytest.raises(InputError, match=r"^aoi\.axis_order: .*lat-lon \(it starts at 50\.0\d+° N, 19\.9\d+° E"):
        load(tmp_path, {"path": "a.csv", "crs": "EPSG:2180"})
    frame = load(tmp_path, {"path": "a.csv", "crs": "EPSG:2180", "axis_order": "lat-lon"}).frame
    assert (frame.lat, frame.lon) == pytest.approx((50.06, 19.94), abs=0.01)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,area_ha,perimeter_km\nA,31.5,2.25\nB,31.9,2.26\nC,32.4,2.31", "'area_ha' and 'perimeter_km' are not"),
        ("Nr;X;Y\n1;243860;\n2;243860;\n3;244260;", "only one coordinate"),
        ("name,lat,lon,h\nA,50.1,,20\nB,50.2,,21\nC,50.1,,23", "line 2 is not a vertex"),
        ("name,lat,lon\nA,50.0,8.0\nB,50.3,8.0\nC,50.0,8.3\nMean,50.1,8.1", "line 5 is not a vertex"),
    ],
)
def test_other_numbers_are_not_taken_for_coordinates(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        load(tmp_path, {"path": "a.csv", "axis_order": "lat-lon"})
