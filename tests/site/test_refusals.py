"""Files that are not what they seem, or not whole: each gets an error with its cause, and never a site."""

import sqlite3
import zipfile
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest
import rasterio
import shapely

from lidarplan.errors import InputError
from lidarplan.site import limits
from lidarplan.site.raster.files import find
from tests.site.files import CORNER, PLANE, SQUARE, UTM, WEST, flat, load, write_dem, write_geojson, write_layer

LFS = "version https://git-lfs.github.com/spec/v1\n"
RING = "<coordinates>8,50 9,50 9,51</coordinates>"
HOLE = f"<innerBoundaryIs>{RING}</innerBoundaryIs>"
SOURCE = "<SimpleSource><SourceFilename>dem.tif</SourceFilename><SourceBand>{}</SourceBand></SimpleSource>"


def vrt(band):
    return f"<VRTDataset><VRTRasterBand>{band}</VRTRasterBand></VRTDataset>"


def gml(shape):
    return f'<a xmlns:gml="http://www.opengis.net/gml"><gml:Polygon srsName="EPSG:25832">{shape}</gml:Polygon></a>'


def pack(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return path.name


@pytest.fixture
def folder(tmp_path):
    write_geojson(tmp_path / "area.geojson", SQUARE, crs=UTM)
    write_dem(tmp_path / "dem.tif", flat(), CORNER, UTM)
    return tmp_path


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.tif", LFS, "git lfs pull"),
        ("a.vrt", "<VRTDataset></VRTDataset>", "no band"),
        ("a.vrt", vrt(""), "no sources"),
        ("a.vrt", vrt(SOURCE.format(2)), "no band 2"),
        ("a.vrt", vrt(SOURCE.format("one")), "mistyped"),
        ("a.xyz", "0 0 5\n1 0 5\n0 1 5\n1 1", "not every line"),
        ("a.xyz", "0 0 5\n1 0 5\nnan 1 5", "NaN"),
        ("a.xyz", "0 0 5\n1 0 5\n2 0 5", "one line"),
        ("a.xyz", "0 0 5\n1 0 5\n2 1 5\n3.5 1 5\n4.9 1 5", "regular grid"),
    ],
    ids=range(9),
)
def test_a_broken_dem(folder, name, text, words):
    (folder / name).write_text(text)
    with pytest.raises(InputError, match=words):
        load(folder, "area.geojson", name)


@pytest.mark.parametrize(("dem", "words"), [("*.hgt", "no file matches"), (".", "a folder"), ("a.zip", "no raster")])
def test_a_name_that_gives_no_dem(folder, dem, words):
    pack(folder / "a.zip", notes_pdf="%PDF")
    with pytest.raises(InputError, match=words):
        load(folder, "area.geojson", dem)


def test_depths(folder):
    with pytest.raises(InputError, match="depths"):
        load(folder, "area.geojson", "dem.tif", crs="EPSG:32611+5715")


def test_a_mission_with_no_ground(folder):
    with pytest.raises(InputError, match="height is not given"):
        load(folder, "area.geojson", unit="m")


def test_an_archive_that_unpacks_to_too_much(folder, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="the limit is"):
        load(folder, pack(folder / "a.zip", a_dbf=" " * 20_000))
    monkeypatch.setattr(find.shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(InputError, match="fill the disk"):
        load(folder, "area.geojson", pack(folder / "b.zip", a_tif=" " * 20_000))


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (shapely.box(8, 50, 8.000001, 50.000001), "less than 1 m²"),
        (shapely.Polygon([(0, 89.9), (100, 89.9), (50, 89.95)]), "around a pole"),
    ],
)
def test_an_area_that_cannot_be_flown(tmp_path, shape, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, write_geojson(tmp_path / "a.geojson", shape))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.kml", LFS, "git lfs pull"),
        ("a.dbf", "", "only a part"),
        ("a.dwg", "AC1032", "not read"),
        ("a.dxf", "AutoCAD Binary DXF", "ASCII"),
        ("a.dxf", "0\nSECTION\n2\nENTITIES\n0\nLINE", "cut off"),
        ("a.kml", "<kml><NetworkLink><href>b.kml</href></NetworkLink></kml>", "no shapes but in the link"),
        ("a.kml", f"<kml><Placemark><Polygon>{RING * 2}{HOLE}</Polygon></Placemark></kml>", "2 outer boundaries"),
        ("a.plan", '{"fileType": "Plan", "geoFence": {"polygon": [[1, 1], [1, 2], [2, 2]]}}', "no survey polygon"),
        ("a.json", '{"type": "Point", "coordinates": ["a", "b"]}', "not a pair of numbers"),
        ("a.csv", 'WKT\n"POLYGON ((8 50, 9 50, 9 51', "line 2 cannot be read"),
        ("a.csv", "lat,lon,lat2,lon2\n" + "50.1,8.1,50.2,8.2\n" * 3, "more than two"),
        ("a.gml", gml("<exterior><LinearRing><posList>1 2 3 4 5</posList></LinearRing></exterior>"), "5 numbers"),
        ("a.gml", gml("<exterior><CubicSpline><posList>1 2</posList></CubicSpline></exterior>"), "not read"),
        ("a.gml", gml("<exterior><Arc><posList>1 2 3 4</posList></Arc></exterior>"), "three points"),
        ("a.gml", gml('<exterior><LinearRing><point href="#p"/></LinearRing></exterior>'), "is a link"),
        ("a.gml", gml("<lowerCorner>1 2</lowerCorner>").replace("Polygon", "Envelope"), "kind that is not read"),
    ],
    ids=range(16),
)
def test_a_broken_area(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        load(tmp_path, name)


@pytest.mark.parametrize(
    ("name", "members", "words"),
    [
        ("a.xlsx", {"sheet_xml": "<a/>"}, "is a spreadsheet"),
        ("a.zip", {"notes_pdf": "%PDF"}, "no shapes"),
        ("a.zip", {"a_csv": "lat,lon\n50,8\n51,8\n51,9", "b_kml": "<kml>"}, r"b\.kml: it is not valid XML"),
    ],
)
def test_an_archive_with_no_sound_area(tmp_path, name, members, words):
    with pytest.raises(InputError, match=words):
        load(tmp_path, pack(tmp_path / name, **members))


def test_a_shapefile_that_is_not_whole(tmp_path):
    write_layer(tmp_path / "a.shp", [WEST, WEST], ["a", "b"])
    (tmp_path / "a.shp").write_bytes((tmp_path / "a.shp").read_bytes()[:-50])
    with pytest.raises(InputError, match="cut off"):
        load(tmp_path, "a.shp")
    (tmp_path / "a.shx").unlink()
    with pytest.raises(InputError, match=r"\.shx file is missing"):
        load(tmp_path, "a.shp")


def test_a_database_that_is_no_geopackage(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("CREATE TABLE notes (text)")
    with pytest.raises(InputError, match="not a whole GeoPackage"):
        load(tmp_path, "a.gpkg")


def test_a_vertex_that_is_no_number_in_a_geopackage(tmp_path):
    with np.errstate(invalid="ignore"):
        write_layer(tmp_path / "a.gpkg", [shapely.LineString([(8, 50), (np.nan, 51), (9, 51)])], ["a"])
    with pytest.raises(InputError, match="NaN"):
        load(tmp_path, "a.gpkg")


def test_a_geopackage_with_a_table_in_another_file(tmp_path):
    write_layer(tmp_path / "a.gpkg", [WEST], ["a"])
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        definition = "CREATE VIRTUAL TABLE more USING VirtualOGR(more)"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'more', 'more', 0, ?)", [definition])
    with pytest.raises(InputError, match="point to other files"):
        load(tmp_path, "a.gpkg")


def test_a_dem_whose_overviews_are_in_a_file_that_it_names(folder):
    with rasterio.open(folder / "dem.tif", "r+") as dem:
        dem.update_tags(ns="OVERVIEWS", OVERVIEW_FILE="other.tif")
    with pytest.raises(InputError, match="another file for its overviews"):
        load(folder, "area.geojson", "dem.tif")


def test_a_word_that_is_only_like_the_name_of_a_coordinate_system(folder):
    with pytest.raises(InputError, match="not a known coordinate system"):
        load(folder, {"path": "area.geojson", "crs": "UTM zone 11"})


def test_turns_that_reach_too_far(folder):
    with pytest.raises(InputError, match="the limit is 200 km"):
        load(folder, "area.geojson", aircraft=PLANE.model_copy(update={"max_bank": 0.1}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("POLYGON ((8 50, 9 50, 9 1e999, 8 50))", "NaN or infinite"),
        ("lat,lon\n100,200\n101,200\n100,201", "outside the range"),
    ],
)
def test_coordinates_that_are_no_place(tmp_path, text, words):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(InputError, match=words):
        load(tmp_path, "a.txt")


def test_archives_within_too_many_archives(tmp_path):
    pack(tmp_path / "a.zip", a_csv="lat,lon\n50,8\n51,8\n51,9")
    for _ in range(3):
        pack(tmp_path / "a.zip", a_zip=(tmp_path / "a.zip").read_bytes())
    with pytest.raises(InputError, match="too many archives"):
        load(tmp_path, "a.zip")
