"""plan.geojson: the area and every leg, as RFC 7946 asks.

It is 2D, because a third coordinate would mean a height above the ellipsoid.
"""

import numpy as np
import shapely

from lidarplan.export.antimeridian import cut_path, cut_polygons
from lidarplan.export.gis.exposures import geojson_files
from lidarplan.export.gis.features import Feature, collection, feature
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Leg, Plan
from lidarplan.text import altitude, degrees


def render(plan: Plan) -> Bundle:
    features = [_area(plan), *(_leg(leg, plan.terrain.datum) for leg in plan.legs)]
    return Bundle({"plan.geojson": collection(features), **geojson_files(plan)})


def _area(plan: Plan) -> Feature:
    shape = shapely.transform(cut_polygons(plan.area), lambda lonlat: np.round(lonlat, 7))
    geometry = (shape.geoms[0] if len(shape.geoms) == 1 else shape).__geo_interface__
    properties = {"kind": "aoi", "name": plan.name, "area_m2": round(plan.area_m2, 1)}
    return feature(geometry["type"], geometry["coordinates"], properties)


def _leg(leg: Leg, datum: str) -> Feature:
    pieces = cut_path(leg.points, leg.altitudes_m) or [[(*leg.points[0], leg.altitudes_m[0])] * 2]
    paths = [[(degrees(lon), degrees(lat)) for lon, lat, _ in piece] for piece in pieces]
    properties = {
        "kind": leg.kind,
        "name": leg.line,
        "sortie": leg.sortie,
        "order": leg.order,
        "time_s": round(leg.time_s, 3),
        "datum": datum,
        "altitudes_m": [altitude(z) for piece in pieces for _, _, z in piece],
    }
    if len(paths) == 1:
        return feature("LineString", paths[0], properties)
    return feature("MultiLineString", paths, properties)
