"""What a saved plan's types cannot tell, and every reader of it relies on.

Some formats take a line from `lines` and others from `legs`, so an edit to one of them must not pass unseen.
"""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from lidarplan.plan import Leg, Line, LonLat, Plan

METRES_PER_DEGREE = 111_320


def faults(plan: Plan) -> Iterator[str]:
    """Read only the first: each check counts on those before it."""
    if not plan.lines or not plan.area:
        yield "it has no lines or no area"
    if not all(re.fullmatch(r"[A-Za-z0-9]{1,10}", line.name) for line in plan.lines):
        yield "a line's name is not 1 to 10 letters and digits"
    polygons = [*plan.area, *(polygon for zone in plan.keep_out for polygon in zone.polygons)]
    if not all(rings and all(len(ring) >= 4 for ring in rings) for rings in polygons):
        yield "an outline has fewer than three corners"
    for leg in (*plan.legs, *plan.flown_legs):
        if len(leg.points) < 2 or len(leg.points) != len(leg.altitudes_m):
            yield f"{_named(leg)} lacks points or altitudes"
        if leg.times_s is not None and (len(leg.times_s) != len(leg.points) or leg.times_s != sorted(leg.times_s)):
            yield f"{_named(leg)} lacks a rising time for each point"
        if any(abs(lat) > 90 or abs(lon) > 360 for lon, lat in leg.points):
            yield f"{_named(leg)} is not in longitude and latitude"
    scanning = [leg for leg in plan.legs if leg.line is not None]
    if [(leg.line, leg.sortie) for leg in scanning] != [(line.name, line.sortie) for line in plan.lines]:
        yield "its legs do not fly its lines"
    if {leg.sortie for leg in plan.legs} != {line.sortie for line in plan.lines}:
        yield "a sortie has no lines"


def contradictions(plan: Plan) -> Iterator[str]:
    """Where a well-formed plan would give a broken path, or different paths in different formats."""
    for leg, line in zip((leg for leg in plan.legs if leg.line is not None), plan.lines, strict=True):
        if not _is_line(leg, line, may_slope=plan.format > 1):
            yield f"line {line.name} differs from its leg"
    for before, leg in pairwise(plan.legs):
        if before.sortie == leg.sortie and not _meet(before.points[-1], leg.points[0]):
            yield f"the path jumps before {_named(leg)}"


def _is_line(leg: Leg, line: Line, may_slope: bool) -> bool:
    return (
        _meet(leg.points[0], (line.start.lon, line.start.lat))
        and _meet(leg.points[-1], (line.end.lon, line.end.lat))
        and abs(max(leg.altitudes_m) - line.altitude_m) <= 1
        and (may_slope or abs(min(leg.altitudes_m) - line.altitude_m) <= 1)
    )


def _meet(a: LonLat, b: LonLat) -> bool:
    east = ((a[0] - b[0] + 180) % 360 - 180) * math.cos(math.radians(a[1]))
    return math.hypot(east, a[1] - b[1]) * METRES_PER_DEGREE <= 1


def _named(leg: Leg) -> str:
    return f"leg {leg.order} of sortie {leg.sortie}"
