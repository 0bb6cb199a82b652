"""How an autopilot departs from a route: an aeroplane swings wide, and a multirotor slows for close waypoints."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from lidarplan.errors import safety_warning
from lidarplan.export.route.limits import zone_outlines
from lidarplan.export.route.shapes import line_shapes
from lidarplan.export.route.waypoints import Route, coordinates
from lidarplan.flight.vehicles.banked.air import GRAVITY, turn_radius
from lidarplan.flight.vehicles.corners.timing import Limits
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.verify.path.clearance import lowest_passes
from lidarplan.verify.track import Track, to_points

L1_PERIOD_S = 17
"""The default of ArduPlane's NAVL1_PERIOD."""
AT_ONCE_M = 15
"""The default of its GLIDE_SLOPE_MIN."""
RESPONSE_S = 5
"""The default of its TECS_TIME_CONST, within which it does not follow a change of height."""
WORTH_TELLING = 0.01
"""Share of a sortie's time."""


def swing(aircraft: Aircraft) -> float:
    """Metres outside a turn. The guidance is a spring towards each straight, and stretches until it pulls the turn.

    At 30° of bank this gives 41 m, where ArduPilot's simulator swung 34 to 39 m.
    """
    return GRAVITY * math.tan(math.radians(aircraft.max_bank)) * (L1_PERIOD_S / math.tau) ** 2


def least_radius(plan: Plan) -> float:
    return float(turn_radius(np.array(plan.settings.speed_mps), plan.spec.aircraft.max_bank))


def turning_room(plan: Plan) -> float:
    """How far an aeroplane goes to one side in turning for home, or into a hold from over its centre."""
    return 2 * least_radius(plan)


def aeroplane_warnings(plan: Plan, site: Site, routes: list[Route]) -> Iterator[str]:
    aircraft = plan.spec.aircraft
    wide = math.ceil(swing(aircraft))
    if wide > aircraft.lateral_margin:
        yield safety_warning(
            f"An aeroplane's autopilot swings about {wide} m outside its turns, and clearance was checked only "
            f"{aircraft.lateral_margin:g} m to either side. Plan with an aircraft.lateral_margin of {wide} m or more."
        )
    ways = [shapely.LineString(site.frame.to_local(coordinates(route.points))) for route in routes]
    if plan.keep_out and zone_outlines(plan, site.frame).query(ways, "dwithin", wide).size:
        yield safety_warning(
            f"The route comes within {wide} m of a keep-out zone, and an aeroplane's autopilot may swing that far. "
            f"Plan with a flight.keep_out.buffer of {wide} m beyond the zone that you must keep out of."
        )
    if any(shape.sloped for shape in line_shapes(plan).values()) or _sinks_too_early(plan, site, routes):
        yield safety_warning(
            f"By default ArduPlane makes a change of under {AT_ONCE_M} m at once, and not along its step, which here "
            "leaves the checked path. Set GLIDE_SLOPE_MIN (ALT_SLOPE_MIN in newer releases) to 1."
        )


def _sinks_too_early(plan: Plan, site: Site, routes: list[Route]) -> bool:
    """Whether a gentle descent, if made at once, loses the clearance."""
    aircraft, tracks = plan.spec.aircraft, []
    for route in routes:
        for start, end in pairwise(route.points):
            drop = -start.step.rise_m
            if 1 < drop < AT_ONCE_M and start.step.seconds > drop / aircraft.greatest_descent + RESPONSE_S:
                points = to_points(site.frame, [(start.lon, start.lat), (end.lon, end.lat)])
                tracks.append(Track("", 1, points, np.full(2, end.altitude_m), np.array([0, start.step.seconds])))
    passes = lowest_passes(tracks, site.terrain, aircraft.lateral_margin, 0) if tracks else []
    return bool(passes) and passes[0].height < plan.spec.clearance - 1


def slowing(plan: Plan, route: Route) -> float:
    """The seconds that close waypoints on curves add to a multirotor's sortie. The plan counts its other waypoints."""
    aircraft, shapes = plan.spec.aircraft, line_shapes(plan)
    steps = [point.step for point in route.points[:-1]]
    if aircraft.turns == "corners":
        steps = [step for step in steps if step.scans and shapes[step.scans.name].curved]
    lengths, planned = np.array([(step.length_m, step.seconds) for step in steps]).reshape(-1, 2).T
    rates = aircraft.climb_rate, aircraft.greatest_descent
    limits = Limits(aircraft.speed.max, aircraft.speed.max, 0j, aircraft.acceleration, *rates)
    flown = lengths / np.maximum(limits.between_waypoints(lengths), 1.0)
    return float(np.maximum(flown - planned, 0).sum())


def slowing_warnings(plan: Plan, routes: list[Route]) -> Iterator[str]:
    aircraft = plan.spec.aircraft
    for route, sortie in zip(routes, plan.sorties, strict=True):
        extra = slowing(plan, route)
        is_too_long = extra > 0 and sortie.duration_s + extra > (aircraft.sortie_limit or math.inf)
        if not is_too_long and extra < WORTH_TELLING * sortie.duration_s:
            continue
        text = (
            f"The autopilot slows for the close waypoints of curves, so sortie {route.sortie} takes about "
            f"{math.ceil(extra)} s ({extra / sortie.duration_s:.0%}) longer than planned."
        )
        if aircraft.turns == "banked":
            text += " Plan with aircraft.turns: corners."
        yield safety_warning(f"{text} That is past its endurance less the reserve.") if is_too_long else text
