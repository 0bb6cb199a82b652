"""Keep-out zones as an autopilot's fence holds them: polygons without holes, and with few corners."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import safety_warning
from lidarplan.export.route.limits import curve_tolerance
from lidarplan.export.route.waypoints import position
from lidarplan.folder.saved_site import shape_of
from lidarplan.plan import LonLat, Plan
from lidarplan.site.frame import Frame

Ring = list[LonLat]
"""Clockwise, and not closed."""
MOST_CORNERS = 64
"""What PX4 stores by default. ArduPilot stores a few more."""
GROWTHS_M = 0.25 * 2.0 ** np.arange(12)
"""The tolerances with which an outline is simplified, finest first."""


def exclusion_fence(plan: Plan) -> tuple[list[Ring], tuple[str, ...]]:
    """The rings cover every zone. Where they have too many corners they are grown a little, but never onto the path."""
    frame = Frame(plan.centre.lon, plan.centre.lat)
    zones = [part for zone in plan.keep_out for part in shape_of(zone.polygons, frame).geoms]
    if not zones:
        return [], ()
    path = shapely.MultiLineString([frame.to_local(np.array(leg.points)) for leg in plan.legs])
    shapely.prepare(path)
    fenced: list[BaseGeometry] = list(zones)
    for growth in GROWTHS_M:
        if _corners(fenced) <= MOST_CORNERS:
            break
        for index, zone in enumerate(zones):
            grown = zone.simplify(growth).buffer(1.01 * growth, join_style="mitre")
            is_clear = not shapely.dwithin(path, grown, curve_tolerance(plan) + growth)
            if is_clear and grown.covers(zone) and _corners([grown]) < _corners([fenced[index]]):
                fenced[index] = grown
    outlines = [shapely.orient_polygons(part, exterior_cw=True).exterior for each in fenced for part in _solid(each)]
    rings = [[position(tuple(at)) for at in frame.to_lonlat(np.array(ring.coords)[:-1])] for ring in outlines]
    if (count := _corners(fenced)) <= MOST_CORNERS:
        return rings, ()
    text = (
        f"The geofence has {count} corners, and an autopilot may store only {MOST_CORNERS}. Check that it is accepted "
        "whole, or plan with simpler keep-out zones."
    )
    return rings, (safety_warning(text),)


def _corners(shapes: list[BaseGeometry]) -> int:
    return sum(len(part.exterior.coords) - 1 for shape in shapes for part in _solid(shape))


def _solid(shape: BaseGeometry) -> Iterator[shapely.Polygon]:
    """The shape, cut through each hole."""
    for part in shapely.get_parts(shape):
        if not isinstance(part, shapely.Polygon) or part.is_empty:
            continue
        if not part.interiors:
            yield part
            continue
        west, south, east, north = part.bounds
        cut = shapely.Polygon(part.interiors[0]).representative_point().x
        for half in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
            yield from _solid(part.intersection(half))
