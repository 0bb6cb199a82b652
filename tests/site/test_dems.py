import numpy as np
import pytest
import shapely
from rasterio.transform import Affine

from lidarplan.errors import InputError
from lidarplan.site.raster.voids import fill_voids
from lidarplan.site.terrain import Grid
from tests.site.files import CORNER, SQUARE, UTM, flat, ground, load, north_up, write_dem, write_geojson


@pytest.fixture
def read(tmp_path):
    write_geojson(tmp_path / "area.geojson", SQUARE, crs=UTM)

    def read(heights, crs=UTM, transform=CORNER, file=None, **keys):
        write_dem(tmp_path / "dem.tif", heights, transform, crs, **(file or {}))
        return load(tmp_path, "area.geojson", "dem.tif", **keys)

    return read


@pytest.mark.parametrize(
    ("how", "metres", "unit"),
    [
        ({}, 1000, "m"),
        ({"unit": "ft"}, 304.8, "ft"),
        ({"unit": "us-ft"}, 304.80061, "us-ft"),
        ({"unit": "cm"}, 10, "cm"),
        ({"file": {"units": ["Feet"]}}, 304.8, "ft"),
        ({"file": {"units": ["US survey foot"]}}, 304.80061, "us-ft"),
        ({"file": {"scales": [0.1], "offsets": [50]}}, 150, "m"),
        ({"file": {"scales": [0.1], "offsets": [50], "units": ["ft"]}}, 45.72, "ft"),
        ({"crs": "EPSG:26911+6360"}, 304.80061, "us-ft"),
    ],
)
def test_heights_follow_the_stated_unit_scale_and_offset(read, how, metres, unit):
    site = read(flat(1000, "int16"), **how)
    assert (site.terrain.highest, site.terrain.unit, site.warnings) == (pytest.approx(metres, abs=1e-4), unit, ())


@pytest.mark.parametrize(
    ("heights", "how", "key", "words"),
    [
        (flat(), {"crs": "EPSG:2229"}, "terrain.unit", "grid is in US survey foot"),
        (flat(), {"file": {"units": ["degree"]}}, "terrain.unit", "unit as degree"),
        (flat(12_000), {}, "terrain.unit", "higher than any on Earth"),
        (flat(), {"crs": None}, "terrain.crs", "does not state its coordinate system"),
        (np.stack([flat(9, "uint8")] * 3), {}, "terrain.dem", "colour image"),
        (flat(9, "uint8"), {}, "terrain.dem", "hillshade"),
        (flat(-9999), {}, "terrain.dem", "100.0 %"),
    ],
)
def test_a_dem_that_could_be_misread_is_refused(read, heights, how, key, words):
    with pytest.raises(InputError, match=words) as error:
        read(heights, **how)
    assert error.value.key == key


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_picture_with_no_place_is_refused(read):
    with pytest.raises(InputError, match="where its cells lie"):
        read(flat(), crs=None, transform=None)


def test_a_spec_that_contradicts_the_file_wins_with_a_warning(read, tmp_path):
    site = read(flat(), file={"units": ["m"]}, unit="ft")
    assert site.terrain.highest == pytest.approx(30.48)
    assert "states m, but was read in ft" in site.warnings[0]
    read(flat(), file={"units": ["m"]})
    assert "states WGS 84 / UTM zone 11N" in load(tmp_path, "area.geojson", "dem.tif", crs="EPSG:26911").warnings[0]
    assert load(tmp_path, "area.geojson", "dem.tif", crs=UTM, unit="m").warnings == ()


@pytest.mark.parametrize(
    ("how", "datum", "is_ellipsoidal"),
    [
        ({}, "the DEM's datum", False),
        ({"crs": "EPSG:26911+5703"}, "NAVD88", False),
        ({"datum": "EGM2008"}, "EGM2008", False),
        ({"datum": "HAE"}, "HAE", True),
        ({"datum": "EPSG:4979"}, "EPSG:4979", True),
        ({"datum": "Bessel ellipsoid"}, "Bessel ellipsoid", True),
        ({"datum": "the GRS80 ellipsoid"}, "the GRS80 ellipsoid", True),
        ({"crs": "EPSG:4979", "transform": north_up(-117.05, 36.2, 0.001)}, "the WGS 84 ellipsoid", True),
    ],
)
def test_the_datum_is_named_and_an_ellipsoid_warned_of(read, how, datum, is_ellipsoidal):
    site = read(flat(), **how)
    assert site.terrain.datum == datum
    assert any("ellipsoidal" in warning for warning in site.warnings) == is_ellipsoidal


@pytest.mark.parametrize(
    ("marker", "nodata"),
    [
        (-9999, None),
        (-32768, None),
        (-999, None),
        (32767, None),
        (3.4e38, None),
        (np.nan, None),
        (np.inf, None),
        (0, 0),
    ],
)
def test_no_data_is_never_ground_declared_or_not(read, marker, nodata):
    heights = flat()
    heights[40:43, 40:43] = marker
    site = read(heights, file={"nodata": nodata})
    assert (site.terrain.lowest, site.terrain.highest) == ground(site, -170, 170) == (100, 100)
    assert "filled on the safe side" in site.warnings[-1]


@pytest.mark.parametrize("marker", [0, -1, -99])
def test_a_filler_that_could_be_ground_is_warned_of_and_a_shore_is_not(read, marker):
    plateau = flat(500)
    plateau[:, :20] = marker  # Outside the area, but under its turns.
    assert f"exactly {marker} lie at the foot of cliffs" in read(plateau).warnings[0]
    shore = flat(0) + marker + np.maximum(np.arange(100, dtype="float32") - 20, 0) * 15
    shore[:30, 21:] += 200  # A headland.
    assert "cliffs" not in " ".join(read(shore).warnings)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_filled_void_bounds_the_summit_or_pit_that_it_hid(read, sign):
    distance = np.hypot(*(np.indices((100, 100)) - 50)) * 20
    heights = np.where(distance < 110, np.nan, 1500 - sign * 0.7 * distance).astype("float32")
    site = read(heights)
    low, high = ground(site, 10, -10)
    assert low <= 1500 <= high < low + 500
    assert site.terrain.lowest <= 1500 <= site.terrain.highest


def test_a_void_at_a_sea_cliff_is_not_filled_below_the_sea(read):
    heights = flat(2)
    heights[:, 50:] = 300
    heights[45:55, 45:55] = np.nan
    site = read(heights)
    assert site.terrain.lowest == 0
    assert site.terrain.highest >= 300
    assert not any("sea floor" in warning for warning in site.warnings)


def test_a_wide_void_in_the_area_is_refused_with_its_size_and_place(read):
    heights = flat()
    heights[30:50, 50:70] = np.nan
    # 400 m square, with its middle 200 m north and east of 36.1447° N, 117° W.
    with pytest.raises(InputError, match=r"0.16 km² of the area \(16.\d %\).* 36.146\d° N, 116.997\d° W"):
        read(heights)


def test_outside_the_area_a_narrow_void_is_filled_and_a_wide_one_stays_unknown(read):
    heights = flat()
    heights[50:53, 10:13] = heights[30:60, 78:98] = np.nan
    site = read(heights)
    assert ground(site, -770, -30) == (100, 100)
    assert np.isnan(ground(site, 760, 100)).all()
    assert site.warnings == ()


def test_no_ground_is_invented_where_the_dem_ends_just_short_of_a_grid(read):
    assert np.isnan(ground(read(flat()[:, :77]), 570, 0)).all()


def test_an_area_across_the_edge_of_the_projection_is_refused(tmp_path):
    write_dem(tmp_path / "dem.tif", flat(), north_up(20_037_508 - 5000, 5000, 100), "EPSG:3857")
    with pytest.raises(InputError, match="edge of its projection"):
        load(tmp_path, write_geojson(tmp_path / "a.geojson", shapely.box(179.99, 0, 180.01, 0.01)), "dem.tif")


def test_an_area_that_runs_off_the_dem_is_refused_with_the_share(read):
    with pytest.raises(InputError, match=r"\((29|30).\d %\)"):
        read(flat()[:, :60])


def test_a_dem_clipped_to_the_area_leaves_no_cell_of_the_area_unknown(read, tmp_path):
    write_geojson(tmp_path / "area.geojson", shapely.Point(500_000, 4_000_000).buffer(800), crs=UTM)
    site = read(np.where(np.hypot(*(np.indices((100, 100)) - 49.5)) < 40, flat(), np.nan))
    for grid in site.terrain.grids:
        rows, columns = np.nonzero(np.isnan(grid.high))
        x, y = grid.west + columns * grid.cell, grid.south + rows * grid.cell
        assert len(x)
        assert not shapely.intersects(shapely.box(x, y, x + grid.cell, y + grid.cell), site.area).any()


@pytest.mark.parametrize("dem", ["tiles/*", "tiles/*.tif", ["tiles/east.tif", "tiles/west.tif"]])
def test_tiles_join_without_a_seam_and_only_those_in_reach_are_hashed(read, tmp_path, dem):
    tiles = tmp_path / "tiles"
    tiles.mkdir()
    write_dem(tiles / "west.tif", flat(100)[:, :50], CORNER, UTM)
    write_dem(tiles / "east.tif", flat(1000)[:, :50], north_up(500_000, 4_001_000, 20), UTM, units=["ft"])
    write_dem(tiles / "far.tif", flat(), north_up(600_000, 4_001_000, 20), UTM)
    (tiles / "west.tif.aux.xml").write_text("<PAMDataset/>")
    site = load(tmp_path, "area.geojson", dem)
    assert ground(site, -100, 0) == (100, 100)
    assert ground(site, 100, 0) == pytest.approx((304.8, 304.8))
    assert list(site.inputs) == ["area.geojson", "tiles/east.tif", "tiles/west.tif", "tiles/west.tif.aux.xml"]
    assert site.warnings == ()


@pytest.mark.parametrize("transform", [north_up(242.95, 36.2, 0.001), Affine(0.001, 0, -117.05, 0, 0.001, 36.1)])
def test_longitudes_to_360_and_south_up_rows_are_read(read, transform):
    heights = flat()
    heights[(55 if transform.e < 0 else 44), 50] = 500  # The cell at 36.1445° N, 116.9995° W.
    assert ground(read(heights, "EPSG:4326", transform), 45, -25) == (500, 500)


@pytest.mark.parametrize("west", [-180, 0])
def test_an_area_may_lie_on_both_ends_of_a_global_dem(tmp_path, west):
    heights = np.zeros((4, 3600), "int16")
    heights[:, 0], heights[:, -1] = 20, 10
    write_dem(tmp_path / "dem.tif", heights, north_up(west, 0.2, 0.1), "EPSG:4326")
    write_geojson(tmp_path / "area.geojson", shapely.box(west + 359.98, -0.02, west + 0.02, 0.02))
    site = load(tmp_path, "area.geojson", "dem.tif")
    assert (ground(site, -1500, 0), ground(site, 1500, 0)) == ((10, 10), (20, 20))
    assert (site.terrain.lowest, site.terrain.highest, site.warnings) == (10, 20, ())


def test_an_hgt_tile_is_placed_by_its_name(read, tmp_path):
    for name, height in (("N36W117.hgt", 700), ("N36W118.hgt", 600)):
        np.full((1201, 1201), height, ">i2").tofile(tmp_path / name)
    terrain = load(tmp_path, "area.geojson", "*.hgt").terrain
    assert (terrain.lowest, terrain.highest, terrain.datum) == (600, 700, "EGM96")


@pytest.mark.parametrize(
    ("lon", "lat", "hint"), [(50.8, 8.6, "swapped"), (-8.6, 50.8, "wrong sign"), (20, 20, "Give a DEM that covers it")]
)
def test_an_area_that_misses_the_dem_gets_the_likely_cause(read, tmp_path, lon, lat, hint):
    write_geojson(tmp_path / "area.geojson", shapely.box(lon, lat, lon + 0.01, lat + 0.01))
    with pytest.raises(InputError, match="covers none of the area") as error:
        read(flat(), "EPSG:4326", north_up(8.55, 50.85, 0.001))
    assert hint in error.value.remedy


@pytest.mark.parametrize("kept", [0, 6, 300, 20_000])
def test_a_dem_that_was_cut_short_is_an_input_error(read, tmp_path, kept):
    read(flat())
    (tmp_path / "dem.tif").write_bytes((tmp_path / "dem.tif").read_bytes()[:kept])
    with pytest.raises(InputError, match=r"dem\.tif"):
        load(tmp_path, "area.geojson", "dem.tif")


@pytest.mark.parametrize("name", ["Höhe 1.tif", "a!b#c.tif", "dem[1].tif", "50%25.tif"])
def test_a_file_name_may_hold_any_marks(read, tmp_path, name):
    read(flat())
    (tmp_path / "dem.tif").rename(tmp_path / name)
    assert load(tmp_path, "area.geojson", name).terrain.highest == 100


@pytest.mark.parametrize(("value", "unit"), [(-600, "m"), (-999, "cm"), (-9999, "cm")])
def test_an_undeclared_marker_is_no_ground_in_any_unit(read, value, unit):
    heights = flat(2000)
    heights[50, 50] = value
    terrain = read(heights, unit=unit).terrain
    assert terrain.lowest == terrain.highest


@pytest.mark.parametrize(("source_cell", "rise"), [(10, 14.14), (5, 14.14), (20, 7.07)])
def test_a_void_takes_the_extremes_of_its_rim_and_its_steepest_slope(source_cell, rise):
    """One corner of the rim is 10 m up, within a cell of the grid or of the DEM, and a diagonal step is 14.14 m."""
    heights = np.full((9, 9), 100, "float32")
    heights[3, 3], heights[4, 4] = 110, np.nan
    grid = Grid(0, 0, 10, heights, heights.copy())
    fill_voids(grid, shapely.box(0, 0, 90, 90), source_cell)
    assert (grid.low[4, 4], grid.high[4, 4]) == pytest.approx((100 - rise, 110 + rise), abs=0.01)


def test_tiles_of_two_cell_sizes_get_the_grid_of_the_finer(tmp_path):
    write_geojson(tmp_path / "area.geojson", SQUARE, crs=UTM)
    write_dem(tmp_path / "coarse.tif", flat(), CORNER, UTM)
    write_dem(tmp_path / "fine.tif", flat(), north_up(500_000, 4_000_000, 8), UTM)
    terrain = load(tmp_path, "area.geojson", "*.tif").terrain
    assert (terrain.grids[0].cell, terrain.dem_cell) == pytest.approx((4, 20), rel=0.01)


def test_a_datum_with_no_known_shift_is_told(tmp_path):
    keys = {"path": write_geojson(tmp_path / "a.geojson", SQUARE), "crs": "+proj=utm +zone=11 +ellps=clrk66"}
    assert "100 m off" in load(tmp_path, keys).warnings[0]
