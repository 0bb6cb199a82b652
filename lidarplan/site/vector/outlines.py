"""A file of polygons as valid shapes in longitude and latitude."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from pyproj import CRS
from shapely import LineString, MultiLineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats
from lidarplan.errors import InputError
from lidarplan.site.crs import describe_place, near_longitude, to_lonlat, unit_length
from lidarplan.site.inputs import Inputs
from lidarplan.site.limits import check_vertices
from lidarplan.site.vector.layer import Feature, Layer
from lidarplan.site.vector.placement import find_crs, find_order
from lidarplan.site.vector.read import files_of, read_layers
from lidarplan.site.vector.where import select
from lidarplan.spec.sections.ground import PolygonFile

ALL_LAYERS = "*"
LONGEST_EDGE = 500.0
"""Metres. A straight edge this long bends by under 3 cm in another projection, up to 80° of latitude."""


@dataclass(frozen=True)
class Outline:
    """One feature, with easting or longitude first."""

    name: str
    crs: CRS
    polygons: list[BaseGeometry]
    """Its polygons and closed lines, each valid."""
    lines: list[BaseGeometry]
    """Its open lines."""
    points: list[BaseGeometry]


def read_outlines(source: PolygonFile, key: str, inputs: Inputs, default_layer: str | None = None) -> list[Outline]:
    path = inputs.find(source.path)
    layers = _choose_layers(read_layers(path), source.layer or default_layer, f"{key}.layer")
    inputs.record(*files_of(path))
    features = [feature for layer in layers for feature in layer.features]
    chosen = set(select(features, source.where, f"{key}.where") if source.where else range(len(features)))
    check_vertices(shapely.count_coordinates([part for index in chosen for part in features[index].parts]))
    outlines, start = [], 0
    for layer in layers:
        numbered = {index + 1: feature for index, feature in enumerate(layer.features, start) if index in chosen}
        outlines += _layer_outlines(layer, numbered, source, key, inputs)
        start += len(layer.features)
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


def _choose_layers(layers: list[Layer], name: str | None, key: str) -> list[Layer]:
    if name == ALL_LAYERS:
        return layers
    if name is not None:
        named = [layer for layer in layers if layer.name.casefold() == name.casefold()]
        if not named:
            raise InputError(f"it has no layer {name!r}.", f"Its layers are {_names(layers)}.", key)
        return named
    outlined = [layer for layer in layers if any(_sort_parts(feature.parts)[0] for feature in layer.features)]
    if len(outlined) > 1:
        remedy = f'Set {key} to one of them, or to "{ALL_LAYERS}" for all.'
        raise InputError(f"it has polygons in several layers: {_names(outlined)}.", remedy, key)
    return outlined or layers


def _names(layers: list[Layer]) -> str:
    return ", ".join(repr(layer.name) for layer in layers) or "none"


def _layer_outlines(
    layer: Layer, features: dict[int, Feature], source: PolygonFile, key: str, inputs: Inputs
) -> list[Outline]:
    for warning in layer.warnings:
        inputs.warn(f"{key}: {source.path}: {warning}")
    xy = shapely.get_coordinates([part for feature in features.values() for part in feature.parts])
    if not len(xy):
        return []
    extremes = xy[[0, *xy.argmin(axis=0), *xy.argmax(axis=0)]]
    crs = find_crs(layer, extremes, source, key, inputs)
    swap = find_order(layer, extremes, crs, source, key, inputs) == "lat-lon"
    arrange = partial(_arrange, swap=swap, is_geographic=crs.is_geographic)
    outlines, faults = [], []
    for number, feature in features.items():
        polygons, lines, points = _sort_parts([shapely.transform(part, arrange) for part in feature.parts])
        faults += [shapely.is_valid_reason(polygon) for polygon in polygons if not polygon.is_valid]
        outlines.append(Outline(_name(feature, number), crs, [repair(polygon) for polygon in polygons], lines, points))
    if faults:
        spot = re.search(r"\[(\S+) (\S+)\]", faults[0])
        near = f" near {describe_place(*to_lonlat(crs, np.array([spot.groups()], float))[0])}" if spot else ""
        inputs.warn(
            f"{key}: an outline in {source.path} crosses itself{near}. It was repaired; check the vertices' order."
        )
    return outlines


def _arrange(xy: Floats, swap: bool, is_geographic: bool) -> Floats:
    """Puts the east first, and lets a ring run on past 180° where it would jump."""
    x, y = xy.T[::-1] if swap else xy.T
    return np.column_stack([near_longitude(x, x[:1].sum()) if is_geographic else x, y])


def _sort_parts(parts: Sequence[BaseGeometry]) -> tuple[list[BaseGeometry], list[BaseGeometry], list[BaseGeometry]]:
    """Polygons, open lines and points. Lines that close, alone or end to end, count as polygons."""
    parts = [part for part in parts if not part.is_empty]
    polygons: list[BaseGeometry] = [part for part in parts if isinstance(part, Polygon)]
    lines = [part for part in parts if isinstance(part, LineString)]
    if pieces := [line for line in lines if not line.is_closed]:
        lines = [line for line in lines if line.is_closed] + list(
            shapely.get_parts(shapely.line_merge(MultiLineString(pieces)))
        )
    polygons += [Polygon(line.coords) for line in lines if line.is_closed and len(line.coords) > 3]
    return polygons, [line for line in lines if not line.is_closed], [part for part in parts if isinstance(part, Point)]


def _name(feature: Feature, number: int) -> str:
    names = (str(value).strip() for field, value in feature.attributes.items() if field.lower() == "name" and value)
    return next(names, "") or str(number)
