"""The grid contract, against a direct look-up of the DEM's cells."""

import math
import pickle

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import Affine

from lidarplan.site.frame import Frame
from lidarplan.site.load import load_site
from lidarplan.site.raster import grids, surface, tile
from lidarplan.site.raster.grids import bounds
from lidarplan.site.terrain import Grid
from lidarplan.spec.sections.flight import Base, Wind
from tests.site.files import PLANE, load, mission, north_up, write_dem, write_geojson

# The system, a place, and the metres in a unit of x and of y there.
PLACES = {
    "utm zone edge": ("EPSG:32611", -114.0, 34.3, 1, 1),
    "albers": ("EPSG:5070", -75.0, 42.0, 1, 1),
    "feet": ("EPSG:2229", -118.0, 34.3, 0.3048, 0.3048),
    "polar": ("EPSG:3413", 12.0, 79.0, 1, 1),
    "old datum": ("EPSG:27700", -3.0, 54.5, 1, 1),
    "equator": ("EPSG:4326", 6.5, 0.0, 111_320, 110_570),
    "79 north": ("EPSG:4326", 12.0, 79.0, 21_310, 111_650),
    "180 east": ("EPSG:4326", 179.999, -16.8, 106_600, 110_660),
}
SQUARE = [(-300, -300), (300, -300), (300, 300), (-300, 300)]


def random_job(folder, rng, place, reach):
    """A concave area over noise, in cells of random sides, turned by a random angle, north or south up."""
    crs, lon, lat, per_x, per_y = PLACES[place]
    angles = np.linspace(0, 2 * np.pi, 9, endpoint=False)
    ring = rng.uniform(0.15, 0.5, (9, 1)) * reach * np.column_stack([np.cos(angles), np.sin(angles)])
    write_geojson(folder / "area.geojson", shapely.Polygon(Frame(lon, lat).to_lonlat(ring)))
    count = math.exp(rng.uniform(math.log(8), math.log(700)))
    columns, rows = int(count), max(int(count * rng.uniform(0.3, 1.5)), 4)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    turn = Affine.rotation(rng.choice([0, rng.uniform(0, 360)]))
    cell = Affine.scale(2 * reach / columns, rng.choice([-2, 2]) * reach / rows)
    transform = Affine(1 / per_x, 0, x, 0, 1 / per_y, y) @ turn @ cell @ Affine.translation(-columns / 2, -rows / 2)
    write_dem(folder / "dem.tif", rng.uniform(0, 900, (rows, columns)).astype("float32"), transform, crs)
    return load(folder, "area.geojson", "dem.tif", unit="m")


def pixels_of(path, frame, xy):
    with rasterio.open(path) as dem:
        x, y = Transformer.from_crs(frame.crs, dem.crs, always_xy=True).transform(*xy.T)
        if dem.crs.is_geographic:
            x = dem.transform.c + (x - dem.transform.c + 180) % 360 - 180
        return np.column_stack(~dem.transform @ (x, y)), dem.read(1)


def heights_at(path, frame, xy):
    pixels, heights = pixels_of(path, frame, xy)
    columns, rows = np.floor(pixels).astype(int).T
    inside = (columns >= 0) & (columns < heights.shape[1]) & (rows >= 0) & (rows < heights.shape[0])
    return np.where(inside, heights[rows * inside, columns * inside], np.nan)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("place", PLACES)
def test_every_grid_bounds_the_dem_cell_under_every_point(tmp_path, monkeypatch, place, seed):
    rng = np.random.default_rng([seed, len(place), ord(place[0])])
    # Small caps make the grids coarser than the DEM, and small windows put seams in it.
    monkeypatch.setattr(grids, "MAX_CELLS", [1500, 8000, 100_000, 100_000][seed])
    monkeypatch.setattr(tile, "_WINDOW_SIDE", 257)
    site = random_job(tmp_path, rng, place, reach=[900, 30_000, 300, 8000][seed])
    for grid in site.terrain.grids:
        rows, columns = (rng.integers(size, size=15_000) for size in grid.low.shape)
        # Most points lie at a cell's very edge, where a bound is likeliest to fail.
        within = np.clip(rng.uniform(-1, 2, (15_000, 2)), 1e-6, 1 - 1e-6)
        xy = (np.column_stack([columns, rows]) + within) * grid.cell + (grid.west, grid.south)
        truth = heights_at(tmp_path / "dem.tif", site.frame, xy)
        known = ~np.isnan(truth)
        assert known.sum() > 200
        assert (grid.low[rows, columns] <= truth)[known].all()
        assert (grid.high[rows, columns] >= truth)[known].all()


@pytest.mark.parametrize("place", PLACES)
def test_the_range_is_that_of_the_dem_cells_that_touch_the_area(tmp_path, monkeypatch, place):
    monkeypatch.setattr(grids, "MAX_CELLS", 3000)
    site = random_job(tmp_path, np.random.default_rng(ord(place[0])), place, reach=2000)
    ring, heights = pixels_of(tmp_path / "dem.tif", site.frame, shapely.get_coordinates(site.area))
    outline = shapely.Polygon(ring)
    shapely.prepare(outline)

    def first_touching(order):
        cells = zip(*np.unravel_index(order, heights.shape), strict=True)
        return next(heights[r, c] for r, c in cells if outline.intersects(shapely.box(c, r, c + 1, r + 1)))

    order = np.argsort(heights, axis=None)
    assert (site.terrain.lowest, site.terrain.highest) == (first_touching(order), first_touching(order[::-1]))


@pytest.mark.parametrize(("place", "seed"), [("albers", 1), ("79 north", 2), ("feet", 3), ("180 east", 4)])
def test_the_surface_is_the_dems_own_to_within_its_doubt(tmp_path, monkeypatch, place, seed):
    monkeypatch.setattr(grids, "MAX_CELLS", 8000)
    monkeypatch.setattr(tile, "_WINDOW_SIDE", 29 if seed == 2 else 257)
    rng = np.random.default_rng(seed)
    site = random_job(tmp_path, rng, place, reach=900)
    xy = rng.uniform(-600, 600, (20_000, 2))
    pixels, heights = pixels_of(tmp_path / "dem.tif", site.frame, xy)
    (column, row), (across, down) = np.floor(pixels - 0.5).astype(int).T, ((pixels - 0.5) % 1).T
    inside = (column >= 0) & (column < heights.shape[1] - 1) & (row >= 0) & (row < heights.shape[0] - 1)
    truth = sum(
        heights[row * inside + i, column * inside + j] * abs(1 - i - down) * abs(1 - j - across)
        for i in (0, 1)
        for j in (0, 1)
    )
    points = xy @ [1, 1j]
    # The heights are noise of 900 m from one pixel to the next, so 9 m is a hundredth of a pixel to the side.
    assert (abs(site.terrain.surface(points) - truth) <= site.terrain.surface_doubt(points) + 9)[inside].all()


def test_the_surface_of_a_plane_is_that_plane_across_tiles(tmp_path):
    frame = Frame(9.0, 50.0)
    write_geojson(tmp_path / "area.geojson", shapely.Polygon(frame.to_lonlat(np.array(SQUARE))))
    centres = np.arange(-1185, 1200, 30)
    heights = (500 + 0.3 * centres - 0.1 * centres[::-1, None]).astype("float32")
    for name, west, half in ("w.tif", -1200, heights[:, :40]), ("e.tif", 0, heights[:, 40:]):
        write_dem(tmp_path / name, half, north_up(west, 1200, 30), frame.crs)
    terrain = load(tmp_path, "area.geojson", "?.tif").terrain
    points = np.array([[0, 7 + 100j, -4 - 33j], [290 + 280j, -500j, 600]])
    assert terrain.surface(points) == pytest.approx(500 + 0.3 * points.real - 0.1 * points.imag, abs=0.01)
    assert terrain.surface_doubt(points).max() < 0.01
    assert terrain.dem_cell == pytest.approx(30)
    assert np.isnan(terrain.surface(np.array([9e4, np.nan]))).all()


@pytest.fixture
def slope(tmp_path):
    """A 1 km square on a DEM of 3 km that rises 1 m in 10 to the east."""
    heights = np.tile(np.arange(100, dtype="float32") * 3, (100, 1))
    write_dem(tmp_path / "dem.tif", heights, north_up(498_500, 4_001_500, 30), "EPSG:32611")
    write_geojson(tmp_path / "area.geojson", shapely.box(499_500, 3_999_500, 500_500, 4_000_500), crs="EPSG:32611")
    return tmp_path


def test_bounds_are_no_wider_than_one_step_of_the_dem(slope):
    grid = load(slope, "area.geojson", "dem.tif").terrain.grids[0]
    assert grid.cell == pytest.approx(15, abs=0.1)
    assert np.max(grid.high - grid.low) == 3
    assert np.mean(grid.high - grid.low) == pytest.approx(1.5, abs=0.1)


def test_grids_span_the_turns_and_the_base_and_are_unknown_beyond_the_dem(slope):
    flight = {"base": Base.model_construct(lat=36.3, lon=-117.0), "wind": Wind.model_construct(from_=0.0, speed=8.0)}
    site = load(slope, "area.geojson", "dem.tif", aircraft=PLANE, flight=flight)
    # R = 72² / (9.80665 tan 25°) = 1133.6 m. Turns: 30 x 80 + 2.5 R + 100. All: 120 x 80 + 5 R + 100.
    assert bounds(site.terrain.grids[0]) == pytest.approx(np.array([-1, -1, 1, 1]) * (500 + 5334), abs=16)
    base = site.frame.to_local(np.array([[-117.0, 36.3]]))[0, 1]
    assert bounds(site.terrain.grids[-1]) == pytest.approx((-15_868, -15_868, 15_868, base + 15_368), abs=45)
    low, high = site.terrain.ground(np.array([1450.0, 1550.0, 9000.0]), np.zeros(3))
    assert np.isnan(low).tolist() == np.isnan(high).tolist() == [False, True, True]


def test_a_fine_dem_keeps_a_fine_grid_over_the_area(slope, monkeypatch):
    monkeypatch.setattr(grids, "MAX_CELLS", 20_000)
    cells = [grid.cell for grid in load(slope, "area.geojson", "dem.tif", aircraft=PLANE).terrain.grids]
    assert len(cells) == 3
    assert cells == sorted(cells)
    assert cells[0] == pytest.approx(15, abs=0.1)


def test_a_peak_and_a_pit_of_one_cell_survive_in_a_much_coarser_grid(tmp_path, monkeypatch):
    monkeypatch.setattr(grids, "MAX_CELLS", 1000)
    heights = np.full((1000, 1000), 100, "int16")
    heights[333, 444], heights[555, 666] = 400, 7
    write_dem(tmp_path / "dem.tif", heights, north_up(499_500, 4_000_500, 1), "EPSG:32611")
    write_geojson(tmp_path / "area.geojson", shapely.box(499_600, 3_999_600, 500_400, 4_000_400), crs="EPSG:32611")
    terrain = load(tmp_path, "area.geojson", "dem.tif").terrain
    assert (terrain.lowest, terrain.highest) == (7, 400)
    for grid in terrain.grids:
        assert 1 <= (grid.high == 400).sum() <= 4
        assert 1 <= (grid.low == 7).sum() <= 4


def test_progress_runs_to_its_total_and_the_site_can_be_sent(slope):
    reports = []
    site = load_site(mission(slope, "area.geojson", "dem.tif"), lambda *report: reports.append(report))
    assert [done for _, done, _ in reports] == list(range(reports[-1][2] + 1))
    assert pickle.loads(pickle.dumps(site)).area == site.area


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("cells", [400, 8000])
def test_the_doubt_of_a_coarse_grid_holds_each_spike_and_pit_on_a_slope(tmp_path, monkeypatch, sign, cells):
    monkeypatch.setattr(grids, "MAX_CELLS", cells)
    monkeypatch.setattr(surface, "_SPARE_SAMPLES", 0)
    heights = (1000 + 5 * np.arange(100) + np.zeros((100, 1))).astype("float32")
    heights[::11, ::11] += sign * 300
    write_dem(tmp_path / "dem.tif", heights, north_up(499_000, 4_001_000, 20), "EPSG:32611")
    area = write_geojson(tmp_path / "a.geojson", shapely.box(499_500, 3_999_500, 500_500, 4_000_500), crs="EPSG:32611")
    terrain = load(tmp_path, area, "dem.tif").terrain
    along = (np.arange(25, 75) * 20 - 990) / 0.9996  # The scale of UTM on its central meridian.
    centres = along - 1j * along[:, None]
    for share in np.arange(0, 1, 0.1):
        points, truth = centres + 20 * share, (1 - share) * heights[25:75, 25:75] + share * heights[25:75, 26:76]
        assert (abs(terrain.surface(points) - truth) <= terrain.surface_doubt(points) + 0.5).all()


@pytest.mark.parametrize(("pixel", "cells"), [(5, 0), (15, 1), (40, 2), (200, 3)])
@pytest.mark.parametrize("spike", [50, -50])
def test_without_samples_the_doubt_reaches_half_a_pixel_from_a_spike(pixel, cells, spike):
    """A pixel bears on the bilinear surface so far beyond its edge. Beyond three cells it weighs little."""
    heights = np.zeros((15, 15), np.float32)
    heights[7, 7] = spike
    unsampled = surface.Surface(Grid(0, 0, 10, heights, heights), pixel, may_divide=False)
    unsampled._finest = pixel
    assert np.flatnonzero(unsampled.finished(None).doubt[7]).tolist() == list(range(6 - cells, 8 + cells))
