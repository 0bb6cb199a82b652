"""The few points that a pilot needs: the base, the run-in points and the line ends."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from lidarplan.arrays import Floats
from lidarplan.export.route import Route, Waypoint, full_routes, zone_outlines
from lidarplan.export.thinning import HEADROOM_M
from lidarplan.plan import Plan
from lidarplan.site.frame import Frame
from lidarplan.text import feet

ROLES = {"base": "BASE", "run_in": "RUN IN", "start": "START", "end": "END"}


def cockpit_routes(plan: Plan) -> list[Route]:
    """The pilot flies the turns. Their points stay only where a straight leg would cross a keep-out zone."""
    frame = Frame(plan.centre.lon, plan.centre.lat)
    zones = zone_outlines(plan, frame)
    routes = []
    for route in full_routes(plan):
        points = route.points
        path = frame.to_local(np.array([(point.lon, point.lat) for point in points]))
        kept = [0]
        for goal in (index for index, point in enumerate(points) if point.kind in ROLES):
            while kept[-1] < goal:
                kept.append(_furthest_in_sight(path, kept[-1], goal, zones))
        routes.append(Route(route.sortie, [points[0], *(_last_of(points[a : b + 1]) for a, b in pairwise(kept))]))
    return routes


def remark(point: Waypoint) -> str:
    """What to fly here, in the 25 capitals and digits that a Garmin shows."""
    if point.via_m is not None:
        return f"{feet(point.altitude_m)}FT VIA {feet(point.via_m)}FT"
    return f"{feet(point.altitude_m)}FT {ROLES.get(point.kind, 'DETOUR')}"


def _furthest_in_sight(path: Floats, start: int, goal: int, zones: shapely.STRtree) -> int:
    for end in range(goal, start + 1, -1):
        if not zones.query(shapely.LineString(path[[start, end]]), predicate="intersects").size:
            return end
    return start + 1


def _last_of(way: list[Waypoint]) -> Waypoint:
    top = max(point.altitude_m for point in way)
    return replace(way[-1], via_m=top) if top > max(way[0].altitude_m, way[-1].altitude_m) + HEADROOM_M else way[-1]
