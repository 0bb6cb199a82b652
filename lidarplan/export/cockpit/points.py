"""The few points that a pilot needs: the base, the run-in points, the line ends, and the bends of a line."""

from dataclasses import replace
from itertools import pairwise

import shapely

from lidarplan.arrays import Floats
from lidarplan.export.route.build import full_routes
from lidarplan.export.route.heights import Heights
from lidarplan.export.route.limits import HEADROOM_M, zone_outlines
from lidarplan.export.route.shapes import line_shapes
from lidarplan.export.route.waypoints import Route, Waypoint, coordinates
from lidarplan.plan import Plan
from lidarplan.site.frame import Frame
from lidarplan.text import feet

ROLES = {"base": "BASE", "run_in": "RUN IN", "start": "START", "line": "LINE", "end": "END"}


def cockpit_routes(plan: Plan) -> list[Route]:
    """The pilot flies the turns. Their points stay only where a straight leg would cross a keep-out zone."""
    frame = Frame(plan.centre.lon, plan.centre.lat)
    zones, shapes = zone_outlines(plan, frame), line_shapes(plan)

    def is_shown(point: Waypoint) -> bool:
        return point.kind in ROLES and not (point.kind == "line" and point.line and shapes[point.line.name].is_plain)

    routes = []
    for route in map(Heights.above_sea_level(plan).route, full_routes(plan, None)):
        points = route.points
        path = frame.to_local(coordinates(points))
        goals = [index for index, point in enumerate(points) if is_shown(point)]
        kept = goals[:1]
        for goal in goals:
            while kept[-1] < goal:
                kept.append(_furthest_in_sight(path, kept[-1], goal, zones))
        routes.append(Route(route.sortie, [points[kept[0]], *(_last_of(points[a : b + 1]) for a, b in pairwise(kept))]))
    return routes


def remark(point: Waypoint) -> str:
    """What to fly here, in the 25 capitals and digits that a Garmin shows."""
    if point.via_m is not None:
        return f"{_in_feet(point.altitude_m)} VIA {_in_feet(point.via_m)}"
    return f"{_in_feet(point.altitude_m)} {ROLES.get(point.kind, 'DETOUR')}"


def _in_feet(metres: float) -> str:
    """A Garmin shows no minus sign.

    >>> _in_feet(304.8), _in_feet(-304.8)
    ('1000FT', 'NEG 1000FT')
    """
    return f"{feet(metres)}FT".replace("-", "NEG ")


def _furthest_in_sight(path: Floats, start: int, goal: int, zones: shapely.STRtree) -> int:
    for end in range(goal, start + 1, -1):
        if not zones.query(shapely.LineString(path[[start, end]]), predicate="intersects").size:
            return end
    return start + 1


def _last_of(way: list[Waypoint]) -> Waypoint:
    top = max(point.altitude_m for point in way)
    return replace(way[-1], via_m=top) if top > max(way[0].altitude_m, way[-1].altitude_m) + HEADROOM_M else way[-1]
