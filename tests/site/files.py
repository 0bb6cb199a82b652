"""Small missions, areas and DEMs for the tests to read."""

import json

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from pyproj import Geod
from rasterio.transform import Affine

from lidarplan.site.load import load_site
from lidarplan.spec.mission import Mission
from lidarplan.spec.origin import Origin
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import PulseRate, Sensor
from lidarplan.spec.sections.flight import Flight
from lidarplan.spec.sections.ground import PolygonFile, TerrainSource
from lidarplan.spec.sections.requirements import Requirements
from lidarplan.spec.values.named_types import Range

ANY = Range.model_construct(min=10.0, max=10.0)
DRONE = Aircraft.model_construct(speed=ANY, height=ANY, max_bank=30.0, run_in=2.0, lateral_margin=20.0)
PLANE = Aircraft.model_construct(
    speed=Range.model_construct(min=45.0, max=72.0), height=ANY, max_bank=25.0, run_in=30.0
)


def mission(folder, aoi, dem=None, aircraft=DRONE, flight=None, requirements=None, **terrain):
    """Built without validation, so that it is the site's own checks that are tested."""
    if dem:
        terrain["dem"] = (dem,) if isinstance(dem, str) else tuple(dem)
    return Mission.model_construct(
        name="test",
        aoi=PolygonFile.model_construct(**({"path": aoi} if isinstance(aoi, str) else aoi)),
        terrain=TerrainSource.model_construct(**(terrain or {"elevation": ANY})),
        sensor=Sensor.model_construct(
            half_angle=ANY, scan_rate=ANY, pulse_rates=(PulseRate.model_construct(rate=ANY),)
        ),
        aircraft=aircraft,
        flight=Flight.model_construct(**(flight or {})),
        requirements=Requirements.model_construct(**(requirements or {})),
    ).with_origin(Origin(folder))


def load(folder, aoi, dem=None, **keys):
    return load_site(mission(folder, aoi, dem, **keys))


def write_geojson(path, *shapes, crs=None, names=()):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shapely.geometry.mapping(shape)}
        for shape, name in zip(shapes, names or [None] * len(shapes), strict=True)
    ]
    member = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features, **member}))
    return path.name


WEST, EAST = shapely.box(8.60, 50.80, 8.61, 50.81), shapely.box(8.62, 50.80, 8.64, 50.81)
RING = "8.60,50.80,0 8.61, 50.80, 0\n\t8.61,50.81 8.60,50.81,0 8.60,50.80,0"
POLYGON = (
    f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{RING}</coordinates></LinearRing></outerBoundaryIs></Polygon>"
)


def true_area(*shapes):
    geod = Geod(ellps="WGS84")
    areas = [geod.geometry_area_perimeter(shapely.orient_polygons(s).segmentize(0.001))[0] for s in shapes]
    return pytest.approx(sum(areas), rel=1e-4)


def kml(body):
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def write_layer(path, shapes, names, crs="EPSG:4326", **options):
    columns = [np.array(names, object)]
    pyogrio.raw.write(
        str(path), shapely.to_wkb(shapes), columns, ["Name"], geometry_type=shapes[0].geom_type, crs=crs, **options
    )


def north_up(west, north, cell):
    return Affine(cell, 0, west, 0, -cell, north)


UTM = "EPSG:32611"
CORNER = north_up(499_000, 4_001_000, 20)
SQUARE = shapely.box(499_501, 3_999_501, 500_499, 4_000_499)
"""The middle 50 x 50 of 100 x 100 cells from CORNER, less 1 m on each side."""


def flat(height=100, dtype="float32"):
    return np.full((100, 100), height, dtype)


def ground(site, x, y):
    return tuple(bound.item() for bound in site.terrain.ground(np.array([x], float), np.array([y], float)))


def write_dem(path, heights, transform, crs, driver="GTiff", nodata=None, **properties):
    bands = np.asarray(heights).reshape(-1, *np.shape(heights)[-2:])
    count, height, width = bands.shape
    with rasterio.open(path, "w", driver, width, height, count, crs, transform, bands.dtype, nodata) as dataset:
        for name, value in properties.items():
            setattr(dataset, name, value)
        dataset.write(bands)
    return path.name
