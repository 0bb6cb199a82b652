"""How far a route may leave the planned path, and the check that it still keeps the clearance and the ceiling."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely

from lidarplan.export.route.chain import Vertex
from lidarplan.export.route.shapes import Shape
from lidarplan.export.route.thinning import STRAIGHT_M, Leeway, Polyline
from lidarplan.flight.vehicles.corners.timing import ROUNDED_OFF
from lidarplan.folder.saved_site import lacks_dem
from lidarplan.plan import Plan
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.verify.path.clearance import lowest_passes
from lidarplan.verify.path.heights import highest_passes
from lidarplan.verify.track import Track

SHARE = 0.1
"""Of the lateral margin, what a short cut may use."""
HEADROOM_M = 2.0
DIP_M = 0.5
"""A climb in wind is no straight ramp over the ground. With this much room below it, it needs far fewer points."""
ON_LINE_M = 0.02
"""The leeway in height on a line, and sideways on a straight one."""


def sideways_tolerance(plan: Plan) -> float:
    """How far a straight step between waypoints may leave the planned path."""
    return max(SHARE * plan.spec.aircraft.lateral_margin, 0.05)


def curve_tolerance(plan: Plan) -> float:
    """The same on a curved line. A multirotor's is that with which the plan counted its waypoints."""
    return ROUNDED_OFF if plan.spec.aircraft.turns == "corners" else sideways_tolerance(plan)


def leeways(plan: Plan, chain: Sequence[Vertex], shapes: Mapping[str, Shape]) -> list[Leeway]:
    """A multirotor's path is straights already, and the plan has timed it with a waypoint at each bend."""
    straight, curved = (Leeway(aside, ON_LINE_M, ON_LINE_M) for aside in (ON_LINE_M, curve_tolerance(plan)))
    in_arcs = Leeway(sideways_tolerance(plan), DIP_M, HEADROOM_M)
    off_line = in_arcs if plan.spec.aircraft.turns == "banked" else straight
    return [
        off_line if vertex.line is None else curved if shapes[vertex.line.name].curved else straight for vertex in chain
    ]


def zone_outlines(plan: Plan, frame: Frame) -> shapely.STRtree:
    rings = [ring for zone in plan.keep_out for polygon in zone.polygons for ring in polygon]
    return shapely.STRtree([shapely.LineString(frame.to_local(np.array(ring))) for ring in rings])


def within_limits(plan: Plan, site: Site, path: Polyline, kept: list[int]) -> list[int]:
    """Puts vertices back until no short cut is too low, too high or in a zone."""
    zones = zone_outlines(plan, site.frame)
    while True:
        cuts = {(a, b): middle for a, b in pairwise(kept) if (middle := path.furthest(a, b)) is not None}
        if lacks_dem(plan, site):
            faulty = {cut for cut in cuts if _needs_the_dem(plan, path, *cut)}
        else:
            faulty = _off_limits(plan, site, path, kept) & cuts.keys() if cuts else set()
        if len(zones):  # The halves of a cut that was clear of the zones need not be.
            faulty |= {cut for cut in cuts if zones.query(_chord(path, *cut), predicate="intersects").size}
        if not faulty:
            return kept
        kept = sorted([*kept, *(cuts[cut] for cut in faulty)])


def _chord(path: Polyline, first: int, last: int) -> shapely.LineString:
    return shapely.LineString([(point.real, point.imag) for point in path.points[[first, last]]])


def _off_limits(plan: Plan, site: Site, path: Polyline, kept: list[int]) -> set[tuple[int, int]]:
    """The steps that `verify` would fail."""
    aircraft, clearance = plan.spec.aircraft, plan.spec.clearance
    steps = {
        Track("", 1, path.points[[a, b]], path.altitudes[[a, b]], path.along[[a, b]]): (a, b) for a, b in pairwise(kept)
    }
    least = max(clearance - STRAIGHT_M, STRAIGHT_M)
    passes = lowest_passes(list(steps), site.terrain, aircraft.lateral_margin, least)
    faulty = {steps[low.track] for low in passes if low.height < least}
    if aircraft.ceiling:
        for high in highest_passes(list(steps), site.terrain):
            doubt = float(site.terrain.surface_doubt(np.array([high.point]))[0]) if site.terrain.grids else 0.0
            if high.height + doubt > aircraft.ceiling:
                faulty.add(steps[high.track])
    return faulty


def _needs_the_dem(plan: Plan, path: Polyline, first: int, last: int) -> bool:
    """Whether only the ground can tell that a short cut is safe. One within the margin and not below the path is."""
    aside, above = path.offsets(first, last)
    if plan.spec.aircraft.ceiling:
        return bool(np.hypot(aside, above).max() > ON_LINE_M)
    return bool(aside.max() > sideways_tolerance(plan) or above.min() < -STRAIGHT_M)
