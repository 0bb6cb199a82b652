"""A file of shapes as valid outlines, each with its coordinate system."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats
from lidarplan.site.crs import GEOD, WGS84, circle_round, describe_place, near_longitude, to_lonlat, unit_length
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.limits import check_vertices
from lidarplan.site.vector.choice import area_layers, zone_layers
from lidarplan.site.vector.layer import Feature, Layer, sort_parts
from lidarplan.site.vector.lengths import stated_extent
from lidarplan.site.vector.placement import find_crs, find_order
from lidarplan.site.vector.read import files_of, read_layers
from lidarplan.site.vector.where import select
from lidarplan.spec.sections.ground import PolygonFile

LONGEST_EDGE = 500.0
"""Metres. A straight edge this long bends by under 3 cm in another projection, up to 80° of latitude."""
_WIDEST_GAP = 0.05
"""Of a line's length. One that was walked or traced round a boundary ends near its start, but never on it."""


@dataclass(frozen=True)
class Outline:
    """One feature, with easting or longitude first."""

    name: str
    crs: CRS
    polygons: list[BaseGeometry]
    """Its polygons, circles and closed lines, each valid."""
    lines: list[BaseGeometry]
    """Its open lines."""
    points: list[BaseGeometry]
    attributes: Mapping[str, object] = field(default_factory=dict)
    is_keep_in: bool = False
    """Whether it is a fence to stay inside."""


def read_outlines(source: PolygonFile, key: str, inputs: Inputs, are_zones: bool = False) -> list[Outline]:
    """The features that the spec chooses, for an area or for keep-out zones."""
    path = inputs.find(source.path)
    choose = zone_layers if are_zones else area_layers
    layers = choose(read_layers(path), source, key, inputs)
    inputs.record(*files_of(path))
    features = [feature for layer in layers for feature in layer.features]
    chosen = set(select(features, source.where, f"{key}.where") if source.where else range(len(features)))
    check_vertices(shapely.count_coordinates([shape for index in chosen for shape in features[index].shapes]))
    outlines, start = [], 0
    for layer in layers:
        numbered = {index + 1: feature for index, feature in enumerate(layer.features, start) if index in chosen}
        found = _layer_outlines(layer, numbered, source, key, inputs)
        if are_zones or layer.is_walked:
            # Ends that lie further apart than a corridor is wide are those of its centre line.
            widest = 2 * source.buffer if source.buffer and not are_zones else np.inf
            found = [_with_loops_closed(outline, widest, key, inputs) for outline in found]
        outlines += found
        start += len(layer.features)
    if not are_zones and not any(outline.polygons or outline.lines for outline in outlines):
        return [_points_as_circles(outline, key, inputs) for outline in outlines]
    return outlines


def in_lonlat(shape: BaseGeometry, crs: CRS, centre: float) -> BaseGeometry:
    """The shape in longitudes near `centre`, with vertices added so that its edges keep their course."""
    step = LONGEST_EDGE / unit_length(crs)
    check_vertices(shape.length / step)

    def convert(xy: Floats) -> Floats:
        lon, lat = to_lonlat(crs, xy).T
        # All by way of the first vertex, so that a shape on the far side of the Earth stays in one piece.
        return np.column_stack([near_longitude(lon, near_longitude(lon[:1], centre).sum()), lat])

    return shapely.transform(shapely.segmentize(shape, step), convert)


def repair(shape: BaseGeometry) -> BaseGeometry:
    """Keeps all that a ring encloses, however often it winds round it."""
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _layer_outlines(
    layer: Layer, features: dict[int, Feature], source: PolygonFile, key: str, inputs: Inputs
) -> list[Outline]:
    for warning in layer.warnings:
        inputs.warn(f"{key}: {source.path}: {warning}")
    xy = shapely.get_coordinates([shape for feature in features.values() for shape in feature.shapes])
    if not len(xy):
        return []
    extremes = xy[[0, *xy.argmin(axis=0), *xy.argmax(axis=0)]]
    crs = find_crs(layer, extremes, source, key, inputs)
    swap = find_order(layer, extremes, crs, source, key, inputs) == "lat-lon"
    arrange = partial(_arrange, swap=swap, is_geographic=crs.is_geographic)
    outlines, faults = [], []
    for number, feature in features.items():
        polygons, lines, points = sort_parts([shapely.transform(part, arrange) for part in feature.parts])
        faults += [shapely.is_valid_reason(polygon) for polygon in polygons if not polygon.is_valid]
        name, is_keep_in = _name(feature, number), layer.role == "keep-in"
        if polygons or lines or points:
            polygons = [repair(polygon) for polygon in polygons]
            outlines.append(Outline(name, crs, polygons, lines, points, feature.attributes, is_keep_in))
        for centre, radius in feature.circles:
            lon, lat = to_lonlat(crs, arrange(shapely.get_coordinates(centre)))[0]
            disc = circle_round(lon, lat, radius, is_within=is_keep_in)
            outlines.append(Outline(name, CRS(WGS84), [disc], [], [], is_keep_in=is_keep_in))
    if faults:
        spot = re.search(r"\[(\S+) (\S+)\]", faults[0])
        near = f" near {describe_place(*to_lonlat(crs, np.array([spot.groups()], float))[0])}" if spot else ""
        inputs.warn(
            f"{key}: an outline in {source.path} crosses itself{near}. It was repaired; check the vertices' order."
        )
    return outlines


def _with_loops_closed(outline: Outline, widest_gap: float, key: str, inputs: Inputs) -> Outline:
    polygons, lines = list(outline.polygons), []
    for line in outline.lines:
        xy = shapely.get_coordinates(line)
        lonlat = to_lonlat(outline.crs, xy)
        gap, length = (GEOD.line_length(*vertices.T) for vertices in (lonlat[[0, -1]], lonlat))
        if len(xy) > 3 and gap < min(_WIDEST_GAP * length, widest_gap):
            inputs.warn(f"{key}: the line {outline.name!r} ends {gap:,.0f} m from its start, and was closed.")
            polygons.append(repair(shapely.Polygon(xy)))
        else:
            lines.append(line)
    return replace(outline, polygons=polygons, lines=lines)


def _points_as_circles(outline: Outline, key: str, inputs: Inputs) -> Outline:
    """Sample plots are given so: by their centres, with a radius among the attributes."""
    if not (radius := stated_extent(outline.attributes, outline.name, key, inputs)):
        return outline
    centres = to_lonlat(outline.crs, shapely.get_coordinates(outline.points))
    return Outline(outline.name, CRS(WGS84), [circle_round(lon, lat, radius) for lon, lat in centres], [], [])


def _arrange(xy: Floats, swap: bool, is_geographic: bool) -> Floats:
    """Puts the east first, and lets a ring run on past 180° where it would jump."""
    x, y = xy.T[::-1] if swap else xy.T
    return np.column_stack([near_longitude(x, x[:1].sum()) if is_geographic else x, y])


def _name(feature: Feature, number: int) -> str:
    texts = {title.lower(): str(value).strip() for title, value in feature.attributes.items() if value}
    return texts.get("name") or texts.get("identifier") or str(number)
