"""Water, rasters that are no heights, and tiles that disagree."""

import numpy as np
import pytest

from lidarplan.errors import InputError, bears_on_safety
from lidarplan.spec.values.ranges import Range
from tests.site.files import CORNER, SQUARE, UTM, flat, ground, load, north_up, write_dem, write_geojson

EAST = np.arange(100, dtype="float32") + flat(0)
"""Each cell's column."""


@pytest.fixture
def read(tmp_path):
    write_geojson(tmp_path / "area.geojson", SQUARE, crs=UTM)

    def read(heights, name="dem.tif", crs=UTM, nodata=None, **keys):
        if crs != UTM:
            write_geojson(tmp_path / "area.geojson", SQUARE, crs=crs)
        write_dem(tmp_path / name, heights, CORNER, crs, nodata=nodata)
        return load(tmp_path, "area.geojson", name, **keys)

    return read


ALBORAN = "EPSG:32630"
"""No deep land is anywhere near its central meridian, whereas the square in zone 11 lies in Death Valley."""


def told(site):
    return " ".join(filter(bears_on_safety, site.warnings))


def test_all_below_the_water_level_is_water(read):
    site = read(np.minimum(4 * EAST - 200, 20), water_level=2.0)
    assert (site.terrain.lowest, site.terrain.highest, site.warnings) == (2, 20, ())
    assert ground(site, -400, 0) == ground(site, -900, 0) == (2, 2)
    assert site.terrain.surface(np.array([-400, -900, 400])).tolist() == pytest.approx([2, 2, 20])
    assert all(np.nanmin(grid.high) == 2 for grid in site.terrain.grids)


def test_a_floor_beyond_a_shore_is_sea_unless_the_spec_says_that_it_is_land(read):
    coast = np.minimum(4 * EAST - 200, 20)
    site = read(coast, crs=ALBORAN)
    assert (site.terrain.lowest, ground(site, -400, 0), site.terrain.water_level) == (0, (0, 0), 0)
    assert "taken for sea floor" in told(site)
    site = read(coast, crs=ALBORAN, water_level=-300.0)
    assert (site.terrain.lowest, site.warnings) == (-100, ())


@pytest.mark.parametrize(
    ("heights", "how", "lowest"),
    [
        (np.minimum(4 * EAST - 200, 20), {}, -100),
        (np.minimum(4 * EAST - 200, 20), {"crs": ALBORAN, "datum": "the WGS 84 ellipsoid"}, -100),
        (np.where(EAST < 60, -4.5, 12), {"crs": ALBORAN}, -4.5),
        (np.pad(flat(-80)[:20, :20], 40, constant_values=30), {"crs": ALBORAN}, -80),
        (flat(-400), {"crs": ALBORAN}, -400),
    ],
    ids=["Death Valley", "ellipsoid", "polder", "pit", "no shore"],
)
def test_land_below_sea_level_stays_land_and_is_told(read, heights, how, lowest):
    site = read(heights, **how)
    assert site.terrain.lowest == lowest
    assert f"goes down to {lowest} m" in told(site)
    assert "terrain.water_level" in told(site)


def test_a_bare_range_is_under_water_too(tmp_path):
    write_geojson(tmp_path / "area.geojson", SQUARE, crs=UTM)
    span = Range.model_construct(min=-30.0, max=10.0)
    terrain = load(tmp_path, "area.geojson", elevation=span, water_level=0.0).terrain
    assert (terrain.lowest, terrain.highest) == (0, 10)
    assert "-30 m" in told(load(tmp_path, "area.geojson", elevation=span))


def test_a_no_data_coast_names_the_key_and_plans_with_it(read):
    coast = np.where(EAST < 45, -9999, EAST - 40)
    with pytest.raises(InputError, match=r"terrain\.water_level.* lowest shore is at 5 m"):
        read(coast, nodata=-9999)
    site = read(coast, nodata=-9999, water_level=1.0)
    assert (site.terrain.lowest, site.terrain.highest, site.warnings) == (1, 34, ())
    assert ground(site, -300, 0) == (1, 1)
    assert site.terrain.surface(np.array([-300.0])) == 1
    assert np.isnan(ground(site, -1050, 0)).all(), "beyond the DEM"


def test_a_water_level_floods_no_void_in_the_hills(read):
    heights = flat(900)
    heights[40:44, 40:44] = np.nan
    assert ground(read(heights, water_level=0.0), -160, 160) == (900, 900)
    heights[30:50, 30:50] = np.nan
    with pytest.raises(InputError, match="no heights for"):
        read(heights, water_level=0.0)
    heights[30:50, :50] = np.nan
    assert "shore rises to 900 m" in told(read(heights, water_level=0.0))


def hills():
    rng = np.random.default_rng(3)
    waves = rng.normal(size=(60, 2)) * rng.uniform(0.02, 0.5, (60, 1))
    return sum(np.sin(k * EAST + m * EAST.T + 9 * k * m) / np.hypot(k, m) for k, m in waves) * 2 + 150


def shade(heights):
    """As gdaldem computes it, with the sun in the north-west and 45° high."""
    down, right = np.gradient(heights, 20)
    return np.round(1 + 254 * np.clip((0.707 + 0.5 * (down + right)) / np.sqrt(1 + down**2 + right**2), 0, 1))


@pytest.mark.parametrize("relief", [0.05, 4])
def test_a_hillshade_is_told_whatever_its_type_and_the_unit(read, relief):
    grey = shade(hills() * relief)
    with pytest.raises(InputError, match="look like a hillshade"):
        read(grey.astype("uint8"), unit="m")
    assert "look like a hillshade" in told(read(grey.astype("float32"), unit="m"))
    assert "from 0 to 1" in told(read((grey / 255).astype("float32"), unit="m"))


@pytest.mark.parametrize(
    ("values", "name", "words"),
    [
        ((EAST > 50).astype("int16") * 255, "dem.tif", "a mask"),
        ((EAST // 20).astype("int16"), "dem.tif", "a quality layer"),
        (EAST, "N36W117_HEM.tif", "name is that of a quality layer"),
        (EAST.astype("uint8"), "dem.tif", "only whole numbers"),
    ],
)
def test_other_layers_are_told(read, values, name, words):
    assert words in told(read(values, name, unit="m"))


def test_low_hills_are_heights(read):
    assert read(np.round(hills() / 2 + 90).astype("int16"), "north_slope_dem.tif").warnings == ()


@pytest.mark.parametrize(("change", "is_told"), [(4, False), (30, True), (np.where(EAST > 60, 200, 0), True)])
def test_tiles_that_overlap_and_disagree_are_told_by_name(read, tmp_path, change, is_told):
    read(hills(), "fine.tif")
    write_dem(tmp_path / "coarse.tif", (hills() + change)[1::3, 1::3], north_up(499_000, 4_001_000, 60), UTM)
    site = load(tmp_path, "area.geojson", "*.tif")
    assert ("coarse.tif and fine.tif overlap and differ" in told(site)) == is_told


def test_a_lake_with_one_low_shore_is_water_though_the_rest_is_cliffs(read):
    heights = flat(300)
    heights[40:60, 35:40], heights[40:60, 40:60] = 205, np.nan
    site = read(heights, water_level=200.0)
    assert ground(site, 0, 0) == (200, 200)
    assert "its shore rises to 300 m" in told(site)
