import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Geod, Transformer
from rasterio import MemoryFile
from rich.console import Console

from lidarplan.export.verification import findings_table, verification_files
from lidarplan.site.frame import Frame
from lidarplan.verify.simulate import simulate
from tests.verify import plans
from tests.verify.plans import AREA, lonlat, site, spike, survey


def files_of(plan, ground):
    return verification_files(simulate(plan, ground), ground)


def value_at(content, point):
    with MemoryFile(content) as file, file.open() as raster:
        xy = Transformer.from_crs(4326, raster.crs, always_xy=True).transform(*lonlat(point)[0])
        return raster.read(1, masked=True)[raster.index(*xy)]


def gaps_of(files, kind):
    features = json.loads(files["gaps.geojson"])["features"]
    return [shapely.geometry.shape(item["geometry"]) for item in features if item["properties"]["kind"] == kind]


def test_the_rasters_lie_where_the_ground_does():
    files = files_of(survey(), site(area=AREA - shapely.box(600, 600, 1200, 1000)))
    assert value_at(files["swath_count.tif"], 400 + 0j) == 2
    assert value_at(files["swath_count.tif"], 900 - 900j) == 1
    assert value_at(files["swath_count.tif"], 900 + 900j) is np.ma.masked
    assert value_at(files["density.tif"], 900 + 900j) is np.ma.masked
    assert value_at(files["density.tif"], 400 + 0j) == pytest.approx(2 * 1.553, rel=0.01)
    assert value_at(files["single_swath_density.tif"], 400 + 0j) == pytest.approx(1.553, rel=0.01)
    assert json.loads(files["gaps.geojson"])["features"] == []


def test_a_dropped_line_is_a_gap_of_its_true_area():
    (gap,) = gaps_of(files_of(survey((-800, 800)), site()), "uncovered")
    assert Geod(ellps="WGS84").geometry_area_perimeter(gap)[0] == pytest.approx(600 * 2000, rel=0.03)


def test_a_gap_thinner_than_a_cell_is_drawn():
    gap = shapely.union_all(gaps_of(files_of(survey((-800, 0.5, 800)), site()), "overlap"))
    assert gap.contains(shapely.Point(lonlat(-399.8 + 100j)[0]))


def test_a_shadow_is_drawn_behind_its_tower():
    (shadow,) = gaps_of(files_of(survey(), site(spike(200, 700, 100, half=20))), "shadow")
    assert shadow.contains(shapely.Point(lonlat(240 + 700j)[0]))


def test_a_gap_is_cut_at_the_antimeridian(monkeypatch):
    frame = Frame(lon=180, lat=-17)
    monkeypatch.setattr(plans, "FRAME", frame)
    (gap,) = gaps_of(files_of(survey((-800, 800)), replace(site(), frame=frame)), "uncovered")
    assert sorted(round(part.centroid.x) for part in gap.geoms) == [-180, 180]


def test_the_table_fits_80_columns_with_values_and_limits():
    console = Console(width=200)
    with console.capture() as capture:
        console.print(findings_table(simulate(survey(), site()).findings, survey()))
    rows = capture.get().splitlines()
    assert max(map(len, rows)) <= 80
    words = [" ".join(row.split()) for row in rows]
    assert "Least overlap 20.0 % >= 20.0 %" in words
    assert "Least clearance 500 m (1,640 ft) >= 300 m (984 ft)" in words
