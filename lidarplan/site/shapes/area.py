"""The area to survey, and the frame that it gives the site."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.crs import METRES_PER_DEGREE, near_longitude, to_lonlat, unit_length
from lidarplan.site.files.inputs import Inputs, reading
from lidarplan.site.frame import Frame
from lidarplan.site.limits import check_extent
from lidarplan.site.shapes.centre_lines import CentreLines, runs_through
from lidarplan.site.vector.outlines import LONGEST_EDGE, Outline, in_lonlat, read_outlines, repair
from lidarplan.spec.sections.ground import PolygonFile

_ARC_STEPS = 32
"""Chords in a quarter circle of a buffer."""
_SPLIT = "Split the job, or choose features with aoi.where. If the area is smaller, look for a mistyped vertex."


class Area(NamedTuple):
    frame: Frame
    shape: MultiPolygon
    straightened: MultiPolygon
    """The parts of it that have long edges, as they lie with those edges straight on the ground."""
    centre_lines: CentreLines | None = None


def load_area(source: PolygonFile, buffer: float, inputs: Inputs) -> Area:
    with reading(source.path, "aoi"):
        outlines = read_outlines(source, "aoi", inputs)
        has_polygons = any(polygon.area for outline in outlines for polygon in outline.polygons)
        if source.buffer and not has_polygons and any(line.length for each in outlines for line in each.lines):
            return _corridors([outline for outline in outlines if outline.lines], buffer)
        _check_polygons(outlines, source.path, inputs)
        frame = _centred_frame([(each.crs, each.polygons) for each in outlines if each.polygons], buffer)
        systems = {outline.crs.srs: outline.crs for outline in outlines}
        pieces, straight = [], []
        for definition, crs in systems.items():
            # Neighbours are joined in the file's own coordinates, where their shared edges match exactly.
            joined = shapely.union_all([p for each in outlines if each.crs.srs == definition for p in each.polygons])
            pieces += [repair(in_lonlat(part, crs, frame.lon)) for part in shapely.get_parts(joined)]
            straight += straightened(shapely.get_parts(joined), crs, frame)
        area = grow(repair(shapely.transform(shapely.union_all(pieces), frame.to_local)), buffer)
        if area.area < 1:
            raise InputError("its outlines enclose less than 1 m².", "Check the vertices, and aoi.crs.")
    return Area(frame, area, grow(shapely.union_all(straight), buffer))


def _corridors(outlines: list[Outline], buffer: float) -> Area:
    frame = _centred_frame([(each.crs, each.lines) for each in outlines], buffer)
    lines, straight, furthest = [], [], 0.0
    for outline in outlines:
        for line in (line for line in outline.lines if line.length):
            lines.append(shapely.transform(in_lonlat(line, outline.crs, frame.lon), frame.to_local))
            for other in straightened([line], outline.crs, frame):
                straight.append(other)
                vertices = shapely.points(shapely.get_coordinates(lines[-1]))
                shapely.prepare(other)
                furthest = max(furthest, shapely.length(shapely.shortest_line(other, vertices)).max())
    runs = runs_through([shapely.get_coordinates(line) @ np.array([1, 1j]) for line in lines], 4 * buffer)
    shape, other_way = (grow(shapely.GeometryCollection(shapes), buffer) for shapes in (lines, straight))
    return Area(frame, shape, other_way, CentreLines(runs, 1.001 * buffer + furthest))


def straightened(shapes: Iterable[BaseGeometry], crs: CRS, frame: Frame) -> list[BaseGeometry]:
    """Those with long edges, in the local frame and with the edges straight on the ground.

    Google Earth draws an edge so, and a GIS draws it straight in the file's coordinates. Over 20 km the two can lie
    10 m apart, and a file does not say which was meant.
    """
    step = LONGEST_EDGE / unit_length(crs)
    return [
        repair(shapely.transform(shape, lambda xy: frame.to_local(to_lonlat(crs, xy))))
        for shape in shapes
        if shapely.get_num_coordinates(shapely.segmentize(shape, step)) > shapely.get_num_coordinates(shape)
    ]


def grow(shape: BaseGeometry, distance: float) -> MultiPolygon:
    """The shape's polygons with a buffer whose chords stay outside the true arcs. It is 0.07 % wider for that."""
    if distance:
        widest_chord = 1.5 * math.pi / 2 / _ARC_STEPS  # GEOS rounds the number of chords in a corner.
        parts = shapely.buffer(shapely.get_parts(shape), distance / math.cos(widest_chord / 2), quad_segs=_ARC_STEPS)
        shape = shapely.union_all(parts)
    parts = shapely.get_parts(shapely.get_parts(shape))
    return MultiPolygon([part for part in parts if isinstance(part, Polygon) and not part.is_empty])


def _check_polygons(outlines: list[Outline], name: str, inputs: Inputs) -> None:
    lines = sum(len(outline.lines) for outline in outlines)
    polygons = [polygon for outline in outlines for polygon in outline.polygons]
    if any(polygon.area for polygon in polygons):
        if lines:
            inputs.warn(f"aoi: {name} also has open lines ({lines}), which are not part of the area.")
    elif lines:
        raise InputError(
            "it has no polygon, only an open line, which encloses nothing.",
            "For a corridor along it, set aoi.buffer to half its width. For an area, end the line on its first vertex.",
        )
    elif any(outline.points for outline in outlines):
        raise InputError(
            "it has no polygon, only points.", "Draw the area as a polygon, or list its vertices in a CSV file."
        )
    else:
        raise InputError("it has no polygon that encloses any ground.", "Draw the area as a polygon.")


def _centred_frame(shapes: list[tuple[CRS, list[BaseGeometry]]], buffer: float) -> Frame:
    lon, lat = np.vstack([to_lonlat(crs, shapely.get_coordinates(parts)) for crs, parts in shapes]).T
    lon = near_longitude(lon, lon[0])
    width = np.ptp(lon) * METRES_PER_DEGREE * math.cos(math.radians(np.abs(lat).min()))
    check_extent(width + 2 * buffer, np.ptp(lat) * METRES_PER_DEGREE + 2 * buffer, "the area spans", _SPLIT)
    if np.ptp(lon) > 90:
        raise InputError("the area lies around a pole, where headings have no meaning.", "Leave the pole out of it.")
    middle = ((lon.min() + lon.max()) / 2 + 180) % 360 - 180
    return Frame(round(float(middle), 6), round(float(lat.min() + lat.max()) / 2, 6))
