"""The fine grids along a corridor whose bounding box is too large for one."""

import numpy as np
import pytest
import rasterio
import shapely

from lidarplan import load_site, parse_mission, plan_mission
from lidarplan.flight.safe_altitude import SafeAltitude
from lidarplan.layout.following.ground import Surface, Terraces, ground_of
from lidarplan.site.raster import chain, grids
from lidarplan.site.terrain import Grid
from lidarplan.verify.path.clearance import _Piece, _summit
from tests.planning.paths import DRONE, path_figures, rolling, unserved

CENTRE = shapely.LineString([(-700, -700), (700, 700)])
ALONG = np.linspace(-700, 700, 1401) * (1 + 1j)


@pytest.fixture(autouse=True)
def _as_if_it_were_long(monkeypatch):
    monkeypatch.setattr(grids, "MAX_CELLS", 400)
    monkeypatch.setattr(chain, "SIDE", 500.0)
    monkeypatch.setattr(chain, "RIM", 150.0)


def mission(chart, terrain):
    aoi = {"path": chart.polygons("line.geojson", {"line": CENTRE}), "buffer": 20}
    return parse_mission({"aoi": aoi, "terrain": terrain, **DRONE}, chart.folder)


def test_a_drone_follows_hills_that_the_coarse_grid_would_lift_over_its_ceiling(chart):
    ground = rolling(1, 30, 700)
    plan = plan_mission(mission(chart, chart.dem(ground, 1200, 10)))
    figures = path_figures(chart, plan, ground, margin=10)
    assert 30 <= figures["clearance"] < figures["height"] <= 120.2
    assert not unserved(chart, plan, CENTRE.buffer(20), ground, 0.3, reach=100, count=300).size


def test_all_bounds_stay_close_to_a_slope_from_link_to_link(chart):
    terrain = load_site(mission(chart, chart.dem(lambda x, y: 900 + 0.5 * x, 1200, 10))).terrain
    truth, nodes = 900 + 0.5 * ALONG.real, ALONG + np.array([[-1j], [0], [1j]])
    assert terrain.grids[0].cell > 70
    assert terrain.surface_doubt(ALONG).max() < 0.1
    assert terrain.ground(ALONG.real, ALONG.imag)[1] - truth == pytest.approx(0, abs=6)
    assert SafeAltitude(terrain, 30, 10).at(ALONG) - truth == pytest.approx(42, abs=7)
    assert np.array(ground_of(Surface, terrain, 8).bounds(nodes)) - truth == pytest.approx(0, abs=0.3)
    assert ground_of(Terraces, terrain, 8).bounds(nodes)[1] - truth == pytest.approx(13, abs=9)
    assert _summit(_Piece(None, 0j, 1, 10, (0, 0), 10, 0), terrain) == pytest.approx(905, abs=5)


def test_links_take_the_water_from_the_whole_grid_and_fill_small_voids(chart):
    def ground(x, y):
        return np.where((x > 200) | (np.hypot(x + 300, y + 300) < 25), np.nan, 12.0)

    source = chart.dem(ground, 1200, 10)
    with rasterio.open(chart.folder / "dem.tif", "r+") as dem:
        dem.nodata = np.nan
    terrain = load_site(mission(chart, source | {"water_level": 5})).terrain
    places = np.array([-300.0, 600])
    assert np.array(terrain.ground(places, places)).tolist() == [[12, 5], [12, 5]]


def test_links_agree_on_the_widest_bounds_where_they_overlap():
    one, other = (Grid(west, 0, 10, *np.full((2, 2, 3), west, np.float32)) for west in (0, 20))
    chain.make_agree([one, other])
    assert (one.high[0].tolist(), other.low[0].tolist()) == ([0, 0, 20], [0, 20, 20])
