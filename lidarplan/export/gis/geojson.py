"""plan.geojson: the area and every leg, as RFC 7946 asks.

It is 2D, because a third coordinate would mean a height above the ellipsoid.
"""

import numpy as np
import shapely

from lidarplan.export.antimeridian import Vertex, cut_path, cut_polygons
from lidarplan.export.gis.exposures import geojson_files
from lidarplan.export.gis.features import Feature, collection, feature
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Leg, LineSettings, Plan, Polygons
from lidarplan.text import altitude, degrees


def render(plan: Plan) -> Bundle:
    settings = {line.name: plan.settings_of(line) for line in plan.lines}
    features = [
        _ground("aoi", plan.name, plan.area, plan.area_m2),
        *(_leg(leg, plan.terrain.datum, settings.get(leg.line or "")) for leg in plan.legs),
        *(_ground("left_out", piece.zone, piece.polygons, piece.area_m2) for piece in plan.left_out),
    ]
    return Bundle({"plan.geojson": collection(features), **geojson_files(plan)})


def _ground(kind: str, name: str, polygons: Polygons, area_m2: float) -> Feature:
    shape = shapely.transform(cut_polygons(polygons), lambda lonlat: np.round(lonlat, 7))
    geometry = (shape.geoms[0] if len(shape.geoms) == 1 else shape).__geo_interface__
    properties = {"kind": kind, "name": name, "area_m2": round(area_m2, 1)}
    return feature(geometry["type"], geometry["coordinates"], properties)


def _leg(leg: Leg, datum: str, settings: LineSettings | None) -> Feature:
    pieces = _cut(leg, leg.altitudes_m)
    paths = [[(degrees(lon), degrees(lat)) for lon, lat, _ in piece] for piece in pieces]
    properties: dict[str, object] = {
        "kind": leg.kind,
        "name": leg.line,
        "sortie": leg.sortie,
        "order": leg.order,
        "time_s": round(leg.time_s, 3),
        "datum": datum,
        "altitudes_m": [altitude(z) for piece in pieces for _, _, z in piece],
    }
    if leg.times_s is not None:
        properties["times_s"] = [round(time, 4) for piece in _cut(leg, leg.times_s) for _, _, time in piece]
    if settings is not None:
        properties |= {
            "half_angle_deg": round(settings.half_angle_deg, 6),
            "pulse_rate_hz": round(settings.pulse_rate_hz, 3),
            "scan_rate_hz": round(settings.scan_rate_hz, 6),
            "pulse_efficiency": round(settings.pulse_efficiency, 6),
        }
    if len(paths) == 1:
        return feature("LineString", paths[0], properties)
    return feature("MultiLineString", paths, properties)


def _cut(leg: Leg, values: list[float]) -> list[list[Vertex]]:
    """The leg on either side of 180°, with a value for each vertex. One that only touches 180° keeps its ends."""
    return cut_path(leg.points, values) or [[(*leg.points[0], values[0]), (*leg.points[0], values[-1])]]
