"""Every download here comes from the test's own server on loopback."""

import numpy as np
import pytest
import rasterio
import shapely
from rasterio import Affine

from lidarplan.site.download import remote
from tests.cli.calls import lidarplan
from tests.cli.tile_server import add_copernicus, copernicus_path, geotiff, server  # noqa: F401
from tests.shared import DATA, needs_shared
from tests.site.files import load, write_geojson

# ruff: noqa: F811  (the fixture is imported)
INLAND = (8.4, 50.4, 8.42, 50.42)


def fetch(folder, server, box, *options):
    write_geojson(folder / "area.geojson", shapely.box(*box))
    return lidarplan("dem", folder / "area.geojson", "--out", folder / "dem.tif", "--mirror", server.url, *options)


def cells(folder):
    """The longitude, latitude and height of each cell's centre."""
    with rasterio.open(folder / "dem.tif") as file:
        columns, rows = np.meshgrid(np.arange(file.width) + 0.5, np.arange(file.height) + 0.5)
        grid = file.transform
        return grid.c + grid.a * columns, grid.f + grid.e * rows, file.read(1)


def said(result):
    return " ".join(result.output.split())


def slope(lon, lat):
    return 500 + 300 * np.sin(np.radians(lon) * 90) + 700 * np.sin(np.radians(lat) * 60) ** 2


@pytest.mark.parametrize(
    ("box", "corners"),
    [
        ((-0.02, -0.02, 0.02, 0.02), ["N00_E000", "N00_W001", "S01_E000", "S01_W001"]),
        ((179.98, -17.02, 180.02, -16.98), ["S17_E179", "S17_W180", "S18_E179", "S18_W180"]),
        ((-179.99, -16.6, -179.97, -16.5), ["S17_E179", "S17_W180"]),
    ],
    ids=["equator and Greenwich", "across 180", "margin across 180"],
)
def test_each_height_stays_in_its_place_across_the_seams(tmp_path, server, box, corners):
    for corner in corners:
        add_copernicus(server, corner, slope)
    assert fetch(tmp_path, server, box).exit_code == 0
    assert set(server.asked) == set(map(copernicus_path, corners))
    lon, lat, heights = cells(tmp_path)
    assert heights == pytest.approx(slope(lon, lat), abs=1e-3)
    assert np.ptp(lat) + 1 / 120 > box[3] - box[1] + 2 * 5 / 111
    terrain = load(tmp_path, "area.geojson", "dem.tif").terrain
    assert terrain.datum == "EGM2008"
    assert terrain.lowest <= slope(box[0], box[1]) + 5
    assert terrain.highest >= slope(box[0], box[1]) - 5


def test_no_peak_is_lowered_where_the_cells_widen(tmp_path, server):
    rough = np.random.default_rng(1).uniform(100, 900, (120, 80)).astype("float32")
    add_copernicus(server, "N50_E008", lambda lon, lat: rough, columns=80)
    add_copernicus(server, "N49_E008", lambda lon, lat: 50)
    assert fetch(tmp_path, server, (8.4, 49.98, 8.5, 50.02)).exit_code == 0
    lon, lat, heights = cells(tmp_path)
    north = lat > 50.001
    assert (heights[~north] == 50).all()
    # The wide cells under the two sides of each narrow one.
    sides = [rough[np.rint((51 - lat[north]) * 120).astype(int), np.rint((lon[north] + side - 8) * 80).astype(int)]
             for side in (-0.49 / 120, 0.49 / 120)]  # fmt: skip
    assert (heights[north] == np.maximum(*sides)).all()


def test_only_the_needed_windows_are_fetched_and_the_file_says_what_it_is(tmp_path, server):
    add_copernicus(server, "N50_E008", slope, 1500, 1500)
    result = fetch(tmp_path, server, INLAND, "--margin", "1km")
    assert server.sent < len(server.files[copernicus_path("N50_E008")]) / 10
    assert "trees and buildings are in it" in said(result)
    with rasterio.open(tmp_path / "dem.tif") as file:
        assert (file.units, file.compression.name) == (("metre",), "deflate")
        assert "EGM2008" in file.crs.to_wkt()
        assert "© DLR e.V. 2010-2014" in file.tags()["TIFFTAG_COPYRIGHT"]
        assert "GLO-30" in file.tags()["TIFFTAG_IMAGEDESCRIPTION"]


def test_a_tile_that_is_missing_at_sea_is_water(tmp_path, server):
    add_copernicus(server, "N00_E006", lambda lon, lat: 7)  # São Tomé, with open sea to its west.
    assert fetch(tmp_path, server, (6.01, 0.4, 6.03, 0.42)).exit_code == 0
    lon, _, heights = cells(tmp_path)
    assert (heights == np.where(lon > 5.999, 7, 0)).all()
    assert heights.min() == 0


@pytest.mark.parametrize(("box", "corner"), [((44.5, 40.2, 44.52, 40.22), "N40_E044"), (INLAND, "N50_E008")])
def test_a_tile_that_is_missing_over_land_is_never_sea(tmp_path, server, box, corner):
    result = fetch(tmp_path, server, box)
    assert result.exit_code == 2
    assert server.url + copernicus_path(corner) in result.stderr
    assert not (tmp_path / "dem.tif").exists()


@pytest.mark.parametrize(
    ("fault", "after", "words"),
    [(503, 0, "503"), (403, 0, "403"), ("cut", 0, "cut short"), ("cut", 1, "cut short"), (404, 1, "404"),
     ("changed", 1, "changed")],
)  # fmt: skip
def test_a_failure_is_never_sea_and_leaves_the_earlier_file(tmp_path, server, fault, after, words):
    at_sea = (-30.6, 30.4, -30.5, 30.5)
    add_copernicus(server, "N30_W031", slope)
    assert fetch(tmp_path, server, at_sea).exit_code == 0
    earlier, before = (tmp_path / "dem.tif").read_bytes(), len(server.asked)
    server.faults = lambda number: fault if number > before + after else None
    result = fetch(tmp_path, server, at_sea)
    assert result.exit_code == 2
    assert words in said(result)
    assert server.url + copernicus_path("N30_W031") in result.stderr
    assert (tmp_path / "dem.tif").read_bytes() == earlier
    assert sorted(path.name for path in tmp_path.iterdir()) == ["area.geojson", "dem.tif"]


def test_passing_failures_are_tried_again_after_a_pause(tmp_path, server, monkeypatch):
    pauses = []
    monkeypatch.setattr(remote, "PAUSES_S", (1, 2, 4))
    monkeypatch.setattr(remote.time, "sleep", pauses.append)
    add_copernicus(server, "N50_E008", slope)
    server.faults = {1: 503, 2: "cut", 4: 429, 5: "no ranges"}.get
    assert fetch(tmp_path, server, INLAND).exit_code == 0
    assert pauses == [1, 2, 1]
    lon, lat, heights = cells(tmp_path)
    assert heights == pytest.approx(slope(lon, lat), abs=1e-3)


@pytest.mark.parametrize("spoil", [lambda tile: b"<html>Sign in</html>", lambda tile: tile[:9000], None])
def test_what_is_not_the_whole_tile_is_refused(tmp_path, server, spoil):
    add_copernicus(server, "N50_E008" if spoil else "N51_E008", slope)
    (tile,) = server.files.values()
    server.files[copernicus_path("N50_E008")] = spoil(tile) if spoil else tile
    result = fetch(tmp_path, server, INLAND)
    assert result.exit_code == 2
    assert ("not a whole GeoTIFF" if spoil else "does not hold the square") in said(result)


def test_the_proxy_of_the_environment_is_used(tmp_path, server, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", server.url)
    add_copernicus(server, "N50_E008", slope)
    assert fetch(tmp_path, server, INLAND).exit_code == 0
    assert server.asked[0] == server.url + copernicus_path("N50_E008")  # Only a proxy is sent the whole address.


def test_3dep_is_named_by_its_north_west_corner_and_keeps_its_voids(tmp_path, server):
    for name, west in (("n44w096", -96), ("n44w097", -97)):
        transform = Affine(0.01, 0, west - 0.06, 0, -0.01, 44.06)
        lon, lat = np.meshgrid(west - 0.055 + np.arange(112) / 100, 44.055 - np.arange(112) / 100)
        heights = np.where(lat > 43.54, -999999, slope(lon, lat))
        path = f"/StagedProducts/Elevation/13/TIFF/current/{name}/USGS_13_{name}.tif"
        server.files[path] = geotiff(heights, transform, crs="EPSG:4269", nodata=-999999)
    result = fetch(tmp_path, server, (-96.02, 43.48, -95.98, 43.5), "--source", "3dep", "--margin", "8km")
    assert "bare earth" in said(result)
    assert "have no height" in said(result)
    lon, lat, heights = cells(tmp_path)
    assert heights == pytest.approx(np.where(lat > 43.54, -9999, slope(lon, lat)), abs=1e-3)
    assert load(tmp_path, "area.geojson", "dem.tif").terrain.datum == "NAVD88"


@pytest.mark.parametrize("options", [["--margin", "5"], ["--margin", "5 kg"], ["--axis-order", "x"], ["--layer", "b"]])
def test_a_bad_call_asks_the_server_nothing(tmp_path, server, options):
    assert fetch(tmp_path, server, INLAND, *options).exit_code == 2
    assert not server.asked


def test_a_mirror_must_be_a_web_address(tmp_path, server):
    result = fetch(tmp_path, server, INLAND, "--mirror", tmp_path.as_uri())
    assert "--mirror: This is not a plain web address" in said(result)


def test_someone_elses_file_is_not_replaced(tmp_path, server):
    (tmp_path / "dem.tif").write_text("mine")
    assert fetch(tmp_path, server, INLAND).exit_code == 2
    assert (tmp_path / "dem.tif").read_text() == "mine"


@needs_shared
def test_the_four_real_tiles_at_los_angeles_are_joined_cell_for_cell(tmp_path, server):
    crops = sorted((DATA / "dem/copernicus").glob("*.tif"))
    for corner, crop in zip(["N33_W118", "N33_W119", "N34_W118", "N34_W119"], crops, strict=True):
        server.files[copernicus_path(corner)] = crop.read_bytes()
    assert fetch(tmp_path, server, (-118.01, 33.99, -117.99, 34.01), "--margin", "3km").exit_code == 0
    south_east, south_west, north_east, north_west = (rasterio.open(crop).read(1) for crop in crops)
    whole = np.block([[north_west, north_east], [south_west, south_east]])
    lon, lat, heights = cells(tmp_path)
    rows, columns = np.rint(190 - (lat - 34) * 3600).astype(int), np.rint(190 + (lon + 118) * 3600).astype(int)
    assert (heights == whole[rows, columns]).all()
