"""The points to fly, sortie by sortie."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import Literal

import numpy as np
import shapely

from lidarplan.arrays import Floats
from lidarplan.export.antimeridian import wrap
from lidarplan.export.thinning import Thinning
from lidarplan.plan import Leg, Line, LonLat, Plan, Position
from lidarplan.site.frame import Frame
from lidarplan.text import altitude, degrees

Kind = Literal["base", "transit", "turn", "run_in", "start", "line", "end"]
SHARE_OF_MARGIN = 0.1
SAME_PLACE_M = 0.5


@dataclass(frozen=True)
class Waypoint:
    name: str
    lon: float
    lat: float
    altitude_m: float
    kind: Kind
    line: Line | None = None
    via_m: float | None = None
    """The top of the way here, where points that lie above both of its ends were left out."""

    @property
    def laser_on(self) -> bool:
        """From this point to the next."""
        return self.kind in ("start", "line")


@dataclass(frozen=True)
class Route:
    sortie: int
    points: list[Waypoint]
    part: int | None = None
    """From 1, where the sortie is split over several files."""

    @property
    def stem(self) -> str:
        """The name of its file."""
        return f"sortie-{self.sortie}" + (f"-part-{self.part}" if self.part else "")

    @property
    def title(self) -> str:
        return self.stem.replace("-", " ")


def position(at: Position | LonLat) -> LonLat:
    """A position as every format writes it."""
    lon, lat = (at.lon, at.lat) if isinstance(at, Position) else at
    return degrees(wrap(degrees(lon))), degrees(lat)


def full_routes(plan: Plan) -> list[Route]:
    """Enough of every leg to keep its clearance. No two points of a plan share a name."""
    frame = Frame(plan.centre.lon, plan.centre.lat)
    thinning = Thinning(sideways_tolerance(plan), zone_outlines(plan, frame))
    lines = {line.name: line for line in plan.lines}
    numbers = count(1)
    routes = []
    for sortie, legs in groupby(plan.legs, lambda leg: leg.sortie):
        points = _sortie_points(list(legs), lines, frame, thinning)
        routes.append(Route(sortie, [p if p.name else replace(p, name=f"W{next(numbers):04}") for p in points]))
    return routes


def sideways_tolerance(plan: Plan) -> float:
    """How far a straight step between waypoints may leave the planned path."""
    return max(SHARE_OF_MARGIN * plan.spec.aircraft.lateral_margin, 0.05)


def zone_outlines(plan: Plan, frame: Frame) -> shapely.STRtree:
    rings = [ring for zone in plan.keep_out for polygon in zone.polygons for ring in polygon]
    return shapely.STRtree([shapely.LineString(frame.to_local(np.array(ring))) for ring in rings])


def _sortie_points(legs: list[Leg], lines: dict[str, Line], frame: Frame, thinning: Thinning) -> Iterator[Waypoint]:
    def inner(vertices: Floats, kind: Kind, line: Line | None = None) -> Iterator[Waypoint]:
        east, north = frame.to_local(vertices).T
        for index, height in thinning.keep(east + 1j * north, vertices[:, 2])[1:-1]:
            yield Waypoint("", *position(tuple(vertices[index, :2])), altitude(height), kind, line)

    if legs[0].line is None:
        yield _base(legs[0], 0)
    for leg, after in zip(legs, [*legs[1:], None], strict=True):
        vertices = np.column_stack([leg.points, leg.altitudes_m])
        if leg.line:
            line = lines[leg.line]
            if leg is legs[0] and _run_in_length(line, frame) > SAME_PLACE_M:
                yield _line_point(line, "run_in")
            yield _line_point(line, "start")
            yield from inner(vertices, "line", line)
            yield _line_point(line, "end")
            continue
        kind: Kind = "turn" if leg.kind == "turn" else "transit"
        if after is None or after.line is None:
            yield from inner(vertices, kind)
            last = _base(leg, -1)
            yield last if after is None else replace(last, name="", kind=kind)
            continue
        line = lines[after.line]
        before, on = _split_at_run_in(vertices, line, frame)
        yield from inner(before, kind)
        if on is not None:
            yield _line_point(line, "run_in")
            yield from inner(on, kind)


def _split_at_run_in(vertices: Floats, line: Line, frame: Frame) -> tuple[Floats, Floats | None]:
    """A leg up to the line's run-in point, and from it. A hop along a broken line is too short to hold one."""
    length = _run_in_length(line, frame)
    steps = np.hypot(*np.diff(frame.to_local(vertices), axis=0).T)
    left = np.r_[np.cumsum(steps[::-1])[::-1], 0]
    if length < SAME_PLACE_M or left[0] < length + SAME_PLACE_M:
        return vertices, None
    point = [line.run_in.lon, line.run_in.lat, line.altitude_m]
    before, on = vertices[left > length + SAME_PLACE_M], vertices[left < length - SAME_PLACE_M]
    return np.vstack([before, point]), np.vstack([point, on])


def _run_in_length(line: Line, frame: Frame) -> float:
    run_in, start = frame.to_local(np.array([[at.lon, at.lat] for at in (line.run_in, line.start)]))
    return float(np.hypot(*(start - run_in)))


def _line_point(line: Line, kind: Literal["run_in", "start", "end"]) -> Waypoint:
    letter = {"run_in": "R", "start": "A", "end": "B"}[kind]
    return Waypoint(line.name + letter, *position(getattr(line, kind)), altitude(line.altitude_m), kind, line)


def _base(leg: Leg, index: int) -> Waypoint:
    name = f"S{leg.sortie}{'OUT' if index == 0 else 'IN'}"
    return Waypoint(name, *position(leg.points[index]), altitude(leg.altitudes_m[index]), "base")
