"""Keep-out zones, and the room that going round them takes."""

import math
from itertools import compress

import shapely
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.area import grow, straightened
from lidarplan.site.crs import METRES_PER_DEGREE
from lidarplan.site.frame import Frame
from lidarplan.site.inputs import Inputs, reading
from lidarplan.site.limits import MAX_EXTENT, MAX_REACH
from lidarplan.site.reach import Reach, box_around
from lidarplan.site.site import Zone
from lidarplan.site.vector.outlines import ALL_LAYERS, LONGEST_EDGE, in_lonlat, read_outlines, repair
from lidarplan.spec.sections.ground import PolygonFile

_KEY = "flight.keep_out"
_LONGEST_DETOUR = 50_000.0
"""Metres to either side of the straight way. A larger zone is a wall."""


def load_zones(source: PolygonFile, frame: Frame, inputs: Inputs) -> list[Zone]:
    """A zone for each feature in the region, from every layer unless the spec names one."""
    buffer = source.buffer or 0.0
    # Only what lies in the region is projected: the frame fails far from its centre.
    degrees = (MAX_EXTENT + MAX_REACH) / METRES_PER_DEGREE
    span = min(degrees / math.cos(math.radians(frame.lat)), 80)
    region = shapely.box(frame.lon - span, frame.lat - degrees, frame.lon + span, frame.lat + degrees)
    zones = []
    with reading(source.path, _KEY):
        outlines = read_outlines(source, _KEY, inputs, default_layer=ALL_LAYERS)
        remedy = f"Draw polygons, or set {_KEY}.buffer to keep that far from points and lines."
        if not any(each.polygons or (buffer and (each.lines or each.points)) for each in outlines):
            raise InputError("it has no polygon.", remedy)
        if not buffer and (
            bare := [each.name for each in outlines if each.lines or (each.points and not each.polygons)]
        ):
            inputs.warn(
                f"{_KEY}: the points and open lines of {source.path} ({', '.join(bare[:5])}) are not avoided. {remedy}"
            )
        for outline in outlines:
            parts = outline.polygons + (outline.lines + outline.points if buffer else [])
            placed = [repair(in_lonlat(part, outline.crs, frame.lon)) for part in parts]
            near = shapely.union_all(shapely.intersection(placed, region))
            joined = shapely.segmentize(near, LONGEST_EDGE / METRES_PER_DEGREE * 2)
            straight = straightened(compress(parts, shapely.within(placed, region)), outline.crs, frame)
            shape = grow(shapely.union_all([repair(shapely.transform(joined, frame.to_local)), *straight]), buffer)
            if not shape.is_empty:
                zones.append(Zone(outline.name, shape))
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
