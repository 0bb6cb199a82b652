"""Turns each sortie's path into waypoints."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

import numpy as np

from lidarplan.export.route.chain import Vertex, chains
from lidarplan.export.route.limits import leeways, within_limits, zone_outlines
from lidarplan.export.route.shapes import line_shapes
from lidarplan.export.route.thinning import Polyline, Steady, Thinning
from lidarplan.export.route.waypoints import VERTICAL_M, Route, Step, Waypoint, position, speed
from lidarplan.model.wind import triangle, wind_vector
from lidarplan.plan import Line, Plan
from lidarplan.site.frame import Frame
from lidarplan.site.site import Site
from lidarplan.text import altitude

WIDEST_BEND = {"banked": math.radians(28), "corners": math.radians(45)}
"""The turning that one short cut may stand for. A sharper bend is a corner, and stays."""
LETTERS = {"run_in": "R", "start": "A", "end": "B"}


def full_routes(plan: Plan, site: Site | None) -> list[Route]:
    """With a point at each end of each line. No two points of a plan share a name.

    Without a site the short cuts are not held against the ground, which will do for a pilot's display.
    """
    return _routes(plan, site, with_line_ends=True)


def autopilot_routes(plan: Plan, site: Site) -> list[Route]:
    """A multirotor slows for a waypoint with another close behind it, so it gets none where it flies straight on."""
    return _routes(plan, site, with_line_ends=plan.spec.aircraft.turns == "banked")


def _routes(plan: Plan, site: Site | None, with_line_ends: bool) -> list[Route]:
    aircraft = plan.spec.aircraft
    frame = site.frame if site else Frame(plan.centre.lon, plan.centre.lat)
    zones, shapes, wind = zone_outlines(plan, frame), line_shapes(plan), wind_vector(plan.spec.flight.wind)
    routes, put_back = [], []
    for sortie, chain in chains(plan, frame):
        path = Polyline(np.array([vertex.place for vertex in chain]), np.array([vertex.altitude for vertex in chain]))
        speeds = list(_set_speeds(plan, chain))
        steady = Steady(speeds, wind, aircraft.climb_rate, aircraft.greatest_descent)
        thinning = Thinning(
            path,
            leeways(plan, chain, shapes),
            WIDEST_BEND[aircraft.turns],
            zones,
            steady if aircraft.turns == "banked" else None,
        )
        thinned = thinning.keep(_anchors(chain, with_line_ends))
        kept = within_limits(plan, site, path, thinned) if site else thinned
        routes.append(Route(sortie, list(_waypoints(plan, frame, sortie, chain, speeds, kept))))
        put_back.append(~np.isin(kept, thinned))
    return _numbered(routes, [flags.tolist() for flags in put_back])


def _anchors(chain: Sequence[Vertex], with_line_ends: bool) -> list[int]:
    """The vertices that stay in any case. Each line has one of its own, at which its speed is set."""
    anchors, entered = {0, len(chain) - 1}, None
    for index, vertex in enumerate(chain):
        if vertex.kind in LETTERS and (with_line_ends or vertex.line is not entered):
            anchors.add(index)
            entered = vertex.line
        elif index and (vertex.kind == "calibration") != (chain[index - 1].kind == "calibration"):
            anchors.add(index - 1)  # Where the passes begin or end.
    return sorted(anchors)


def _set_speeds(plan: Plan, chain: Sequence[Vertex]) -> Iterator[float]:
    """From each vertex on: a line's own speed from its run-in to its end, and the plan's elsewhere."""
    current = plan.settings.speed_mps
    for vertex in chain:
        if vertex.line:
            current = plan.settings.speed_mps if vertex.kind == "end" else plan.settings_of(vertex.line).speed_mps
        yield current


def _waypoints(
    plan: Plan, frame: Frame, sortie: int, chain: Sequence[Vertex], speeds: Sequence[float], kept: list[int]
) -> Iterator[Waypoint]:
    places = frame.to_lonlat(np.array([(chain[index].place.real, chain[index].place.imag) for index in kept]))
    steps = [_step(plan, chain[a : b + 1], speeds[a]) for a, b in pairwise(kept)]
    steps.append(Step(0, 0, 0, speeds[-1], 0, None))
    for index, (lon, lat), step in zip(kept, places.tolist(), steps, strict=True):
        vertex, name, place = chain[index], "", position((lon, lat))
        if vertex.line and vertex.kind in LETTERS:
            name, place = vertex.line.name + LETTERS[vertex.kind], position(getattr(vertex.line, vertex.kind))
        elif vertex.kind == "base":
            name = f"S{sortie}{'IN' if index else 'OUT'}"
        yield Waypoint(name, *place, altitude(vertex.altitude), vertex.kind, vertex.line, step)


def _step(plan: Plan, way: Sequence[Vertex], set_speed: float) -> Step:
    aircraft, first, last = plan.spec.aircraft, way[0], way[-1]
    offset = last.place - first.place
    if aircraft.turns == "corners" and (wind := wind_vector(plan.spec.flight.wind)) and abs(offset) >= VERTICAL_M:
        set_speed = min(set_speed, float(triangle(aircraft.speed.max, wind, np.array(offset / abs(offset)))[0]))
    peak = max(abs(b.place - a.place) / max(b.time - a.time, 1e-3) for a, b in pairwise(way))
    scans: Line | None = next((vertex.line for vertex in way[:-1] if vertex.kind in ("start", "line")), None)
    rise = altitude(last.altitude) - altitude(first.altitude)
    return Step(abs(offset), rise, last.time - first.time, speed(set_speed), peak, scans)


def _numbered(routes: list[Route], put_back: list[list[bool]]) -> list[Route]:
    """Points that the ground called for are numbered last, so that a name means one place in every format."""
    numbers = count(1)
    for turn in (False, True):
        for route, flags in zip(routes, put_back, strict=True):
            for index, (point, flag) in enumerate(zip(route.points, flags, strict=True)):
                if flag == turn and not point.name:
                    route.points[index] = replace(point, name=f"W{next(numbers):04}")
    return routes
