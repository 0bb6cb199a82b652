"""Mosaics, archives and lists of points give what plain tiles give."""

import gzip
import tarfile
import zipfile

import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine

from lidarplan.errors import InputError
from tests.site.files import CORNER, SQUARE, UTM, flat, ground, load, north_up, write_dem, write_geojson

EAST = north_up(500_000, 4_001_000, 20)


@pytest.fixture
def folder(tmp_path):
    write_geojson(tmp_path / "area.geojson", SQUARE, crs=UTM)
    return tmp_path


def source(name, left=0, width=50, columns=50, rows=100, more=""):
    return (
        f'<ComplexSource><SourceFilename relativeToVRT="1">{name}</SourceFilename>{more}'
        f'<SrcRect xOff="0" yOff="0" xSize="{columns}" ySize="{rows}"/>'
        f'<DstRect xOff="{left}" yOff="0" xSize="{width}" ySize="100"/></ComplexSource>'
    )


def mosaic(folder, *content, crs=UTM, name="all.vrt"):
    (folder / name).write_text(
        f'<VRTDataset rasterXSize="100" rasterYSize="100"><SRS>{crs}</SRS>'
        "<GeoTransform>499000, 20, 0, 4001000, 0, -20</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1">{"".join(content)}</VRTRasterBand></VRTDataset>'
    )
    return load(folder, "area.geojson", name)


def test_a_gap_in_a_mosaic_is_no_ground(folder):
    write_dem(folder / "west.tif", flat(1500)[:, :50], CORNER, UTM)
    with pytest.raises(InputError, match=r"no heights for 0.\d+ km² of the area \((49|50).\d %\)"):
        mosaic(folder, source("west.tif"))


def test_a_coarse_mosaic_keeps_the_peaks_of_a_fine_tile(folder):
    heights = np.full((400, 400), 100, "float32")
    heights[201, 201] = 210
    write_dem(folder / "fine.tif", heights, north_up(499_000, 4_001_000, 5), UTM)
    assert mosaic(folder, source("fine.tif", 0, 100, 400, 400)).terrain.highest == 210


def test_each_tile_of_a_mosaic_has_its_own_unit_and_datum(folder):
    write_dem(folder / "west.tif", flat(1000)[:, :50], CORNER, "EPSG:32611+6360", units=["ft"])
    write_dem(folder / "east.tif", flat(400)[:, :50], EAST, UTM)
    both = source("west.tif"), source("east.tif", 50)
    site = mosaic(folder, "<UnitType>ft</UnitType>", *both, crs="EPSG:32611+6360")
    assert (site.terrain.lowest, site.terrain.highest) == pytest.approx((304.8, 400), abs=0.01)
    assert list(site.inputs) == ["all.vrt", "area.geojson", "east.tif", "west.tif"]
    write_dem(folder / "east.tif", flat(400)[:, :50], EAST, "EPSG:32611+3855")
    assert "(EGM2008 in east.tif, NAVD88 in west.tif)" in mosaic(folder, *both).warnings[0]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("band", "more", "metres"),
    [
        ("<UnitType>ft</UnitType><NoDataValue>7</NoDataValue>", "", 304.8),
        ("<Scale>0.1</Scale><Offset>5</Offset>", "<NODATA>7</NODATA>", 105),
        ("", "<NODATA>7</NODATA><ScaleRatio>0.5</ScaleRatio><ScaleOffset>-30</ScaleOffset>", 470),
    ],
)
def test_a_mosaic_supplies_what_its_source_does_not_say(folder, band, more, metres):
    heights = flat(1000)
    heights[40, 40] = 7
    write_dem(folder / "bare.tif", heights, None, None)
    terrain = mosaic(folder, band, source("bare.tif", 0, 100, 100, more=more)).terrain
    assert (terrain.lowest, terrain.highest) == pytest.approx((metres, metres))


def test_a_mosaic_that_converts_feet_is_not_converted_again(folder):
    write_dem(folder / "feet.tif", flat(1000), CORNER, UTM, units=["ft"])
    site = mosaic(folder, source("feet.tif", 0, 100, 100, more="<ScaleRatio>0.3048</ScaleRatio>"))
    assert site.terrain.highest == pytest.approx(304.8)


@pytest.mark.parametrize(
    ("band", "left", "crs", "words"),
    [
        ("", 9, UTM, "not where"),
        ("", 0, "EPSG:32612", "own coordinate"),
        ("<UnitType>m</UnitType>", 0, UTM, "own unit"),
    ],
)
def test_a_mosaic_that_contradicts_its_source_is_told(folder, band, left, crs, words):
    write_dem(folder / "a.tif", flat(1000), CORNER, UTM, units=["ft"])
    site = mosaic(folder, band, source("a.tif", left, 100, 100), crs=crs)
    assert site.terrain.highest == pytest.approx(304.8)
    assert words in site.warnings[0]


def test_a_mosaic_may_hold_mosaics_and_other_formats(folder):
    write_dem(folder / "a.img", flat(70), CORNER, UTM, "HFA")
    mosaic(folder, source("a.img", 0, 100, 100), name="inner.vrt")
    assert mosaic(folder, source("inner.vrt", 0, 100, 100)).terrain.highest == 70


def test_archives_give_their_tiles_but_not_their_quality_layers(folder):
    write_dem(folder / "w_dem.asc", flat(100)[:, :50], CORNER, UTM, "AAIGrid")
    write_dem(folder / "w_num.tif", flat(3)[:, :50], CORNER, UTM)
    write_dem(folder / "east.tif", flat(120)[:, :50], EAST, UTM)
    with zipfile.ZipFile(folder / "west.zip", "w") as archive:
        for file in folder.glob("w_*"):
            archive.write(file, f"../tiles/{file.name}")
    with tarfile.open(folder / "east.tar.gz", "w:gz") as archive:
        archive.add(folder / "east.tif", "a/east.tif")
    (folder / "east.tif.gz").write_bytes(gzip.compress((folder / "east.tif").read_bytes()))
    for east in "east.tar.gz", "east.tif.gz":
        site = load(folder, "area.geojson", ["west.zip", east])
        assert (site.terrain.lowest, site.terrain.highest) == (100, 120)
        assert list(site.inputs) == ["area.geojson", east, "west.zip"]
        assert "w_num.tif in west.zip: left unread" in site.warnings[0]
    (folder / "west.zip").write_bytes((folder / "west.zip").read_bytes()[:-40])
    with pytest.raises(InputError, match=r"west\.zip: it is a damaged"):
        load(folder, "area.geojson", "west.zip")


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("", "{x} {y} {z}"),
        ("X,Y,Z\n", "{x},{y},{z}"),
        ("id;Northing (m);Easting (m);Height\r\n", "1;{y},0;{x},0;{z},0\r"),
        ("# a tile\n", "  {x}.00\t{y}.00\t{z}"),
    ],
)
def test_points_of_a_grid_are_read_in_any_order(folder, header, form):
    cells = [(i, j) for i in range(-9, 10) for j in range(-9, 10) if abs(i) + abs(j) < 15]
    order = np.random.default_rng(1).permutation(cells)
    lines = (form.format(x=500_000 + 100 * i, y=4_000_000 + 100 * j, z=300 + i + 20 * j) for i, j in order)
    (folder / "dem.xyz").write_text(header + "\n".join(lines))
    site = load(folder, "area.geojson", "dem.xyz", crs=UTM)
    assert ground(site, 300, -200) == (263, 263)
    assert (site.terrain.lowest, site.terrain.highest, site.warnings) == (195, 405, ())


def test_scattered_points_are_no_grid(folder):
    points = np.random.default_rng(1).uniform((499_500, 3_999_500, 0), (500_500, 4_000_500, 999), (400, 3))
    np.savetxt(folder / "dem.xyz", points, "%.2f")
    with pytest.raises(InputError, match="regular grid"):
        load(folder, "area.geojson", "dem.xyz", crs=UTM)


def test_a_dem_with_north_first_is_told_from_one_of_another_place(folder):
    write_dem(folder / "dem.tif", flat(), Affine(20, 0, 3_999_000, 0, 20, 499_000), UTM)
    with pytest.raises(InputError, match="East and north seem to be swapped"):
        load(folder, "area.geojson", "dem.tif")


@pytest.mark.parametrize("pattern", ["DEM [24]/*.tif", "DEM [24]/**/t[01].tif", "D*[24]/t?.tif"])
def test_brackets_in_a_folders_name_are_not_a_pattern(folder, pattern):
    (folder / "DEM [24]").mkdir()
    write_dem(folder / "DEM [24]/t0.tif", flat(300), CORNER, UTM)
    if "D*" not in pattern:
        (folder / "DEM 2").mkdir()
        write_dem(folder / "DEM 2/t0.tif", flat(9), CORNER, UTM)
    assert load(folder, "area.geojson", pattern).terrain.highest == 300


def test_the_credit_of_each_tile_is_kept_once(folder):
    for name, transform in ("w.tif", CORNER), ("e.tif", EAST):
        write_dem(folder / name, flat()[:, :50], transform, UTM)
        with rasterio.open(folder / name, "r+") as dataset:
            dataset.update_tags(TIFFTAG_COPYRIGHT="© The\nSurvey")
    assert load(folder, "area.geojson", "?.tif").terrain.credit == "© The Survey"
