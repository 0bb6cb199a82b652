"""Keep-out zones, and the room that going round them takes."""

import math
from itertools import compress

import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.crs import METRES_PER_DEGREE
from lidarplan.site.files.inputs import Inputs, reading
from lidarplan.site.frame import Frame
from lidarplan.site.limits import MAX_EXTENT, MAX_REACH
from lidarplan.site.reach import Reach, box_around
from lidarplan.site.shapes.area import grow, straightened
from lidarplan.site.site import Zone
from lidarplan.site.vector.lengths import mention_of_extent, stated_extent
from lidarplan.site.vector.outlines import LONGEST_EDGE, Outline, in_lonlat, read_outlines, repair
from lidarplan.spec.sections.ground import PolygonFile

_KEY = "flight.keep_out"
_LONGEST_DETOUR = 50_000.0
"""Metres to either side of the straight way. A larger zone is a wall."""
_WALL = 1000.0
"""Metres: the least thickness of the zone round a fence. Any would do that no path can step over."""


def load_zones(source: PolygonFile, frame: Frame, hull: BaseGeometry, inputs: Inputs) -> list[Zone]:
    """A zone for each feature in the region. `hull` holds the area and the base."""
    buffer, zones, bare = source.buffer or 0.0, [], []
    remedy = f"Draw polygons, or set {_KEY}.buffer to keep that far from points and lines."
    with reading(source.path, _KEY):
        outlines = read_outlines(source, _KEY, inputs, are_zones=True)
        for outline in outlines:
            polygons = _in_frame(outline.polygons, outline.crs, frame)
            if outline.is_keep_in:
                zones.append(Zone(f"outside {outline.name}", grow(_outside(polygons, hull), buffer)))
                continue
            width = _own_width(outline, inputs) + buffer
            # A point beside a polygon is where its label goes.
            if not width and (outline.lines or (outline.points and not outline.polygons)):
                bare.append(outline)
            marks = grow(_in_frame(outline.lines + outline.points if width else [], outline.crs, frame), width)
            if not (shape := grow(grow(polygons, buffer).union(marks), 0)).is_empty:
                zones.append(Zone(outline.name, shape))
        if len(bare) == len(outlines) and not any(outline.polygons for outline in outlines):
            raise InputError("it has no polygon.", remedy)
    if bare:
        names = ", ".join(outline.name for outline in bare[:5])
        inputs.doubt(f"{_KEY}: the points and open lines of {source.path} ({names}) are not avoided. {remedy}")
    if not zones:
        inputs.warn(f"{_KEY}: no zone of {source.path} is near the area. Check its coordinates and their order.")
    return zones


def hull_with_zones(hull: BaseGeometry, zones: list[Zone], reach: Reach) -> BaseGeometry:
    """Grows the hull round the zones in the way, and then round those in the way of going round them."""
    limit = shapely.box(*box_around(hull, _LONGEST_DETOUR))
    shapes = [zone.shape for zone in zones]
    while shapes and (in_the_way := shapely.dwithin(hull, shapes, reach.turns)).any():
        met = shapely.intersection([shape for shape, near in zip(shapes, in_the_way, strict=True) if near], limit)
        hull = shapely.GeometryCollection([hull, *met]).convex_hull
        shapes = [shape for shape, near in zip(shapes, in_the_way, strict=True) if not near]
    return hull


def _own_width(outline: Outline, inputs: Inputs) -> float:
    """How far to each side of its points and lines the file says that a zone reaches."""
    if not outline.lines and not outline.points:
        return 0.0
    width = stated_extent(outline.attributes, outline.name, _KEY, inputs)
    if not width and not outline.polygons and (words := mention_of_extent(outline.attributes)):
        inputs.doubt(
            f"{_KEY}: the zone {outline.name!r} says {words!r}, which was not applied. "
            "Give it an attribute called radius, or draw it as a polygon."
        )
    return width


def _in_frame(parts: list[BaseGeometry], crs: CRS, frame: Frame) -> BaseGeometry:
    """Only what lies in the region is projected: the frame fails far from its centre."""
    degrees = (MAX_EXTENT + MAX_REACH) / METRES_PER_DEGREE
    span = min(degrees / math.cos(math.radians(frame.lat)), 80)
    region = shapely.box(frame.lon - span, frame.lat - degrees, frame.lon + span, frame.lat + degrees)
    placed = [repair(in_lonlat(part, crs, frame.lon)) for part in parts]
    near = shapely.union_all(shapely.intersection(placed, region))
    joined = shapely.segmentize(near, LONGEST_EDGE / METRES_PER_DEGREE * 2)
    straight = straightened(compress(parts, shapely.within(placed, region)), crs, frame)
    return shapely.union_all([repair(shapely.transform(joined, frame.to_local)), *straight])


def _outside(fence: BaseGeometry, hull: BaseGeometry) -> BaseGeometry:
    """A wall round the fence that takes in all of the hull that lies beyond it."""
    return shapely.box(*box_around(fence.union(hull), _WALL)).difference(fence)
