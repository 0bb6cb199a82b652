import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import shapely
from pyproj import Geod

from lidarplan.errors import InputError
from lidarplan.site import limits
from lidarplan.spec.sections.flight import Base
from lidarplan.spec.sections.ground import PolygonFile
from tests.shared import ROOT
from tests.site.files import EAST, POLYGON, RING, WEST, kml, load, true_area, write_geojson, write_layer


@pytest.mark.parametrize(("lon", "lat"), [(6.5, -0.02), (-114.02, 34), (12, 79), (179.98, -16.8), (241.9, 34)])
def test_holes_and_parts_are_kept_anywhere_on_earth(tmp_path, lon, lat):
    holed = shapely.box(lon, lat, lon + 0.04, lat + 0.04) - shapely.box(lon + 0.01, lat + 0.01, lon + 0.03, lat + 0.02)
    islet = shapely.box(lon + 0.1, lat, lon + 0.1001, lat + 0.0001)
    site = load(tmp_path, write_geojson(tmp_path / "a.geojson", shapely.MultiPolygon([holed, islet])))
    assert site.area.area == true_area(holed, islet)
    assert sorted(len(part.interiors) for part in site.area.geoms) == [0, 1]
    assert site.warnings == ()


@pytest.mark.parametrize(
    "shapes",
    [
        [shapely.box(179.99, 10, -179.99, 10.01)],
        [shapely.box(179.99, 10, 180, 10.01), shapely.box(-180, 10, -179.99, 10.01)],
    ],
)
def test_an_area_across_180_degrees_is_one_piece(tmp_path, shapes):
    site = load(tmp_path, write_geojson(tmp_path / "a.geojson", *shapes))
    assert site.area.area == true_area(shapely.box(0, 10, 0.02, 10.01))
    assert len(site.area.geoms) == 1


def test_a_long_edge_follows_its_parallel(tmp_path):
    site = load(tmp_path, write_geojson(tmp_path / "a.geojson", shapely.box(10, 60, 12, 60.1)))
    on_edge = shapely.Point(site.frame.to_local(np.array([[11.001, 60.0]]))[0])
    assert site.area.boundary.distance(on_edge) < 0.03


def test_a_long_edge_is_also_covered_and_avoided_along_its_geodesic(tmp_path):
    name = write_geojson(tmp_path / "a.geojson", shapely.box(10, 60, 10.5, 60.1))
    site = load(tmp_path, name, flight={"keep_out": PolygonFile.model_construct(path=name)})
    [halfway] = Geod(ellps="WGS84").npts(10, 60.1, 10.5, 60.1, 1)
    bulge = shapely.Point(site.frame.to_local(np.array([halfway]))[0])
    assert site.area.distance(bulge) == pytest.approx(26.3, abs=0.2)  # L² tan(lat) / 8R, for 27.8 km.
    assert site.to_cover.distance(bulge) < 0.1
    assert site.zones[0].shape.distance(bulge) < 0.1


@pytest.mark.parametrize(("own", "required", "applied"), [(None, 100.0, 100), (2000.0, 100.0, 2000), (0.0, 100.0, 0)])
def test_the_buffer_never_falls_short(tmp_path, own, required, applied):
    name = write_geojson(tmp_path / "a.geojson", shapely.Polygon([(8.6, 50.8), (8.62, 50.803), (8.607, 50.81)]))
    bare, site = load(tmp_path, name), load(tmp_path, {"path": name, "buffer": own}, requirements={"buffer": required})
    assert applied - 0.01 <= site.area.boundary.distance(bare.area) <= applied * 1.001


def test_a_ring_that_crosses_itself_keeps_both_lobes_with_a_warning(tmp_path):
    site = load(
        tmp_path, write_geojson(tmp_path / "a.geojson", shapely.Polygon([(0, 0), (0.02, 0.02), (0.02, 0), (0, 0.02)]))
    )
    assert site.area.is_valid
    assert site.area.area == true_area(shapely.box(0, 0, 0.01, 0.02))
    assert "crosses itself near 0.0100° N, 0.0100° E" in site.warnings[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        kml(f"<Folder><name>Süd</name><Placemark><gx:unbound/>{POLYGON}</Placemark></Folder>"),
        kml(
            f"<Placemark><MultiGeometry><LineString><coordinates>{RING}</coordinates></LineString></MultiGeometry></Placemark>"
        ),
        json.dumps({"type": "Polygon", "coordinates": [[[8.6, 50.8, 1], [8.61, 50.8], [8.61, 50.81], [8.6, 50.81]]]}),
        json.dumps(
            {"fileType": "Plan", "mission": {"items": [{}, {"polygon": [[y, x] for x, y in WEST.exterior.coords]}]}}
        ),
    ],
    ids=["kml", "closed line", "bare geometry", "plan"],
)
def test_text_formats_give_the_same_area_in_any_encoding(tmp_path, text, encoding):
    (tmp_path / "area").write_text(text, encoding)
    site = load(tmp_path, "area")
    assert (site.area.area, site.frame.lon, site.frame.lat) == (true_area(WEST), 8.605, 50.805)


def test_archives_are_read_from_any_folder_in_them(tmp_path):
    write_layer(tmp_path / "a.shp", [WEST], ["west"])
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive, zipfile.ZipFile(tmp_path / "a.kmz", "w") as kmz:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(tmp_path / f"a.{suffix}", f"../job/AREA.{suffix.upper()}")
        archive.writestr("__MACOSX/job/._AREA.SHP", "resource fork")
        kmz.writestr("doc.kml", kml(f"<Placemark>{POLYGON}</Placemark>"))
    assert load(tmp_path, "a.zip").area.area == load(tmp_path, "a.kmz").area.area == true_area(WEST)


def test_a_shapefile_hashes_its_sidecars_and_needs_its_system(tmp_path):
    write_layer(tmp_path / "a.shp", [WEST], ["west"])
    assert {"a.shp", "a.shx", "a.dbf", "a.prj"} <= set(load(tmp_path, "a.shp").inputs)
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match=r"^aoi\.crs: .*EPSG:4326"):
        load(tmp_path, "a.shp")
    assert load(tmp_path, {"path": "a.shp", "crs": "wgs84"}).area.area == true_area(WEST)


def test_several_layers_need_a_choice_and_are_listed(tmp_path):
    write_layer(tmp_path / "a.gpkg", [WEST], ["w"], layer="west")
    write_layer(tmp_path / "a.gpkg", [EAST], ["e"], layer="east", crs="EPSG:4258")
    for layer in (None, "north"):
        with pytest.raises(InputError, match=r"^aoi\.layer: .*'west', 'east'"):
            load(tmp_path, {"path": "a.gpkg", "layer": layer})
    assert load(tmp_path, {"path": "a.gpkg", "layer": "East"}).area.area == true_area(EAST)
    assert load(tmp_path, {"path": "a.gpkg", "layer": "*"}).area.area == true_area(WEST, EAST)


@pytest.mark.parametrize("name", ["a.geojson", "a.shp"])
@pytest.mark.parametrize("where", ["name = 'East'", "\"NAME\" LIKE 'e%'", "name NOT IN ('West')"])
def test_where_chooses_features(tmp_path, name, where):
    write_layer(tmp_path / name, [WEST, EAST], ["West", "East"])
    assert load(tmp_path, {"path": name, "where": where}).area.area == true_area(EAST)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"where": "name = 'North'"}, r"^aoi\.where: .*name: 'West'"),
        ({"where": "nme = 'West'"}, r"^aoi\.where: .*attributes are: name"),
        ({"crs": "EPSG:32632"}, r"^aoi\.crs: .*look like degrees"),
        ({"crs": "foo"}, r"^aoi\.crs: .*not a known coordinate system"),
        ({"crs": "EPSG:5703"}, "neither geographic nor projected"),
        ({"path": "missing.kml"}, "no such file"),
        ({"buffer": 1e9}, "the limit is 400 km"),
    ],
)
def test_a_mistaken_key_is_explained(tmp_path, keys, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, {"path": write_geojson(tmp_path / "a.geojson", WEST, names=["West"]), **keys})


def polygon_json(*ring):
    return json.dumps({"type": "Polygon", "coordinates": [ring]})


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.kml", "", "empty"),
        ("a.kml", kml("<Placemark>"), "not valid XML"),
        (
            "a.kml",
            kml("<Placemark><LineString><coordinates>1,1 2,2 2,1</coordinates></LineString></Placemark>"),
            "open line",
        ),
        ("a.kml", kml("<Placemark><Point><coordinates>1,1</coordinates></Point></Placemark>"), "only points"),
        ("a.kml", kml(f"<Placemark>{POLYGON.replace('.', ',')}</Placemark>"), "not longitude,latitude,height"),
        ("a.json", '{"type": "Polygon",', "not valid JSON at line 1"),
        ("a.json", "[" * 100_000, "neither GeoJSON"),
        ("a.json", '{"type": "FeatureCollection", "features": []}', "no polygon"),
        ("a.json", '{"type": "Topology", "objects": {}}', "no geometry of the type 'Topology'"),
        ("a.json", polygon_json([0, 0], [1, 1], [2, 2]), "no polygon"),
        ("a.json", polygon_json([0, 0], [1, float("nan")], [1, 0]), "NaN"),
        ("a.json", polygon_json([0, 0], [1, 1]), "fewer than three"),
        ("a.json", polygon_json([34, -118], [34.1, -118], [34, -118.1]), "swapped"),
        ("a.json", polygon_json([5e5, 4e6], [5.1e5, 4e6], [5e5, 4.1e6]), "does not state its coordinate system"),
        ("a.json", polygon_json([0, 0], [4, 0], [0, 1]), "445 x 111 km"),
        ("a.json", polygon_json([-180, 0], [180, 0], [180, 1], [-180, 1]), "no polygon"),
        ("a.shp", "text", "not a shapefile"),
        ("a.gpkg", "text", "not a whole GeoPackage"),
        ("a.zip", "PK\3\4", "damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_gives_no_sound_area_is_explained(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words) as error:
        load(tmp_path, name)
    assert error.value.key.startswith("aoi")


@pytest.mark.parametrize(("limit", "words"), [("MAX_VERTICES", "5 vertices"), ("MAX_BYTES", "MB")])
def test_too_large_a_file_is_refused(tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 4)
    with pytest.raises(InputError, match=words):
        load(tmp_path, write_geojson(tmp_path / "a.geojson", WEST))


@pytest.mark.parametrize(("lat", "lon"), [(8.6, 50.8), (0.0, 98.6), (50.8, -171.4)])
def test_a_base_too_far_away_is_refused(tmp_path, lat, lon):
    with pytest.raises(InputError, match=r"^flight\.base: .*400 km"):
        load(
            tmp_path,
            write_geojson(tmp_path / "a.geojson", WEST),
            flight={"base": Base.model_construct(lat=lat, lon=lon)},
        )


def test_text_hashes_the_same_with_either_line_end(tmp_path):
    text = json.dumps(shapely.geometry.mapping(WEST), indent=1)
    hashes = []
    for version in (text, text.replace("\n", "\r\n"), text.replace("8.61", "8.62")):
        (tmp_path / "a.json").write_text(version, newline="")
        hashes.append(load(tmp_path, "a.json").inputs["a.json"])
    assert hashes[0] == hashes[1] != hashes[2]


def test_a_job_without_a_dem_or_a_shapefile_loads_no_gdal(tmp_path):
    write_geojson(tmp_path / "a.geojson", WEST)
    script = "import sys, pathlib; from lidarplan.site import load; from lidarplan.site.shapes import area;"
    script += "from lidarplan.site.files import inputs;"
    script += "from lidarplan.spec.sections.ground import *;"
    script += "area.load_area(PolygonFile(path='a.geojson'), 0, inputs.Inputs(pathlib.Path(sys.argv[1])));"
    script += "assert not {'rasterio', 'pyogrio'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True, cwd=ROOT)
