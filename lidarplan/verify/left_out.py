"""Ground that a plan says it does not survey. Its coverage is not judged, and it is always told."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from lidarplan.plan import Plan
from lidarplan.site.reach import Reach
from lidarplan.site.site import Site, Zone, polygons_of
from lidarplan.verify.track import place

_ROUNDING = 0.02
"""Metres by which a saved outline may lie off the true one. Without this, slivers of the area would remain."""


def as_planned(plan: Plan, site: Site) -> Site:
    """The site without the ground that the plan leaves out. What lies by no zone stays in, and so is a gap."""
    if site.left_out or not plan.left_out:
        return site
    zones = shapely.union_all([zone.shape for zone in site.zones])
    half_swath = plan.spec.aircraft.height.max * math.tan(math.radians(plan.spec.sensor.half_angle.max))
    near, pieces = Reach.of(plan.spec).detours + half_swath, []
    for piece in plan.left_out:
        parts = [[site.frame.to_local(np.array(ring)) for ring in rings] for rings in piece.polygons]
        polygons = shapely.make_valid([shapely.Polygon(outer, holes) for outer, *holes in parts])
        by_a_zone = shapely.union_all(polygons[shapely.dwithin(polygons, zones, near)])
        pieces.append(Zone(piece.zone, polygons_of(by_a_zone.buffer(_ROUNDING, quad_segs=1))))
    return site.without(pieces)


def left_out_warnings(site: Site) -> Iterator[str]:
    asked = site.area.area + sum(piece.shape.area for piece in site.left_out)
    for piece in site.left_out:
        size = piece.shape.area
        largest = max(piece.shape.geoms, key=lambda part: part.area)
        yield (
            f"{f'{size / 1e6:,.3f} km²' if size >= 1e4 else f'{size:,.0f} m²'} of the area ({size / asked:.1%}) "
            f"is left out around {place(site.frame, complex(*largest.point_on_surface().coords[0]))}: it lies in "
            f"the zone {piece.name!r}, or too near it for a line with its run-in and turn."
        )
