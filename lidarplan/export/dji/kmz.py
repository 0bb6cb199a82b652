"""A KMZ for each sortie, with its safety settings and the payload's, and the notes that go with them."""

import math
from collections.abc import Iterator

from lidarplan.errors import InputError, safety_warning
from lidarplan.export.dji.wayline import CORNER_CUT_M, SLOWEST_MPS, Settings, wayline, without_passes
from lidarplan.export.dji.wpml import Mission, Tree, template, waylines
from lidarplan.export.markup import zip_bytes
from lidarplan.export.notes import cautions, notes_file, tolerance_note
from lidarplan.export.prerequisites import NAME_THE_DATUM
from lidarplan.export.route.build import autopilot_routes
from lidarplan.export.route.heights import Heights, has_base
from lidarplan.export.route.return_home import way_home
from lidarplan.export.route.splitting import split_routes, split_warnings
from lidarplan.export.route.waypoints import Route, speed
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.site.site import Site

POINT_LIMIT = 1000
"""Pilot 2 is reported to freeze at a few hundred more."""
LOWEST_RETURN_M, LOWEST_TAKE_OFF_M, HIGHEST_M = 20, 2, 1500
TOP_TRANSIT_MPS = 15.0
RETURN_MODES = {
    1: "singleReturnStrongest",
    2: "dualReturn",
    3: "tripleReturn",
    4: "quadrupleReturn",
    5: "quintupleReturn",
    16: "sedecupleReturn",
}
UNTRIED = safety_warning(
    "The dji files are untried on an aircraft: no LiDAR mission of DJI's own is public to compare them with. "
    "Open each in Pilot 2, check its heights, actions and payload, and fly it in DJI's simulator first."
)


def render(plan: Plan, site: Site) -> Bundle:
    heights = Heights.to_fly(plan)
    if heights.is_guess:
        cause = "dji needs a known datum, or else the ground's height at the base."
        raise InputError(cause, f"{NAME_THE_DATUM} Or set flight.base.elevation.", "terrain.datum")
    routes = autopilot_routes(plan, site)
    ways = {route.sortie: way_home(plan, site, route) for route in routes}
    # Without a known take-off point, the lowest ground gives the greatest height.
    ground = plan.terrain.home_m if has_base(plan) and plan.terrain.home_m is not None else plan.terrain.lowest_m
    returns = {sortie: max(math.ceil(way.altitude_m - ground), LOWEST_RETURN_M) for sortie, way in ways.items()}

    limit = min(plan.spec.output.max_waypoints or POINT_LIMIT, POINT_LIMIT)
    parts = split_routes(list(map(without_passes, routes)), limit)
    files = {}
    for part in parts:
        config = _config(plan, part, ground, returns[part.sortie])
        mission = Mission(config, _payload(plan, part), wayline(plan, heights.route(part)), heights.is_relative)
        members = {"wpmz/template.kml": template(mission), "wpmz/waylines.wpml": waylines(mission)}
        files[f"{part.stem}.kmz"] = zip_bytes(members)

    warnings = [UNTRIED, *cautions(plan, heights), *(warning for way in ways.values() for warning in way.warnings)]
    warnings += _doubts(plan, parts, max(returns.values()))
    notes = notes_file(f"DJI notes for {plan.name}", warnings, [heights.note, *_instructions(plan, ground, returns)])
    return Bundle(files | {"dji-notes.txt": notes}, (*warnings, *split_warnings(parts, ".kmz", limit)))


def _config(plan: Plan, part: Route, ground: float, return_height: int) -> Tree:
    first, last = part.points[0], part.points[-1]
    # Away from a base, the way to the first point is a way home flown backwards.
    climb = round(first.altitude_m - ground, 2) if first.kind == "base" else return_height
    return {
        "flyToWaylineMode": "safely",
        "finishAction": "goHome" if last.kind == "base" else "noAction",
        "exitOnRCLost": "executeLostAction",
        "executeRCLostAction": "goBack",
        "takeOffSecurityHeight": min(max(climb, LOWEST_TAKE_OFF_M), HIGHEST_M),
        "globalTransitionalSpeed": min(max(speed(plan.settings.speed_mps), SLOWEST_MPS), TOP_TRANSIT_MPS),
        "globalRTHHeight": min(return_height, HIGHEST_M),
        "droneInfo": {"droneEnumValue": plan.spec.aircraft.dji_code or 0, "droneSubEnumValue": 0},
        "payloadInfo": {
            "payloadEnumValue": plan.spec.sensor.dji_code or 0,
            "payloadSubEnumValue": 0,
            "payloadPositionIndex": 0,
        },
    }


def _payload(plan: Plan, part: Route) -> Settings:
    rates = {round(plan.settings_of(line).pulse_rate_hz) for line in plan.lines if line.sortie == part.sortie}
    if len(rates) > 1:
        cause = f"dji holds one pulse rate, and the lines of sortie {part.sortie} have {len(rates)}."
        raise InputError(cause, "List only one rate here, and plan again.", "sensor.pulse_rates")
    (rate,) = rates
    returns = _returns(plan, rate)
    return {
        "payloadPositionIndex": 0,
        # Every Zenmuse that records more than five returns offers four too.
        "returnMode": RETURN_MODES.get(returns, RETURN_MODES[4]),
        "samplingRate": rate,
        "scanningMode": "nonRepetitive" if plan.spec.sensor.scanner == "prism-non-repetitive" else "repetitive",
        # While it colours the points, the sensor ignores a distance trigger.
        "modelColoringEnable": int(not any(line.photo_spacing_m for line in plan.lines)),
    }


def _returns(plan: Plan, rate: float) -> int:
    sensor = plan.spec.sensor
    own = [mode.returns for mode in sensor.pulse_rates if mode.rate.min - 1 <= rate <= mode.rate.max + 1]
    return next(filter(None, [*own, sensor.returns]), 1)


def _doubts(plan: Plan, parts: list[Route], return_height: int) -> Iterator[str]:
    aircraft = plan.spec.aircraft
    if return_height > HIGHEST_M:
        yield safety_warning(f"A safe return needs {return_height} m above take-off, and DJI allows {HIGHEST_M} m.")
    if any(point.step.paced(aircraft) < SLOWEST_MPS for part in parts for point in part.points):
        yield safety_warning(
            f"DJI flies no slower than {SLOWEST_MPS:g} m/s, so its steepest steps may pass the climb or descent rate."
        )
    for returns in sorted({_returns(plan, plan.settings_of(line).pulse_rate_hz) for line in plan.lines}):
        if returns not in RETURN_MODES:
            yield f"DJI's word for {returns} returns is not known, so the files ask for 4. Change that in Pilot 2."
    if not any(leg.kind == "calibration" for leg in plan.legs):
        yield "The plan has no sensor.calibration, so the dji files do not calibrate the IMU."


def _instructions(plan: Plan, ground: float, returns: dict[int, int]) -> Iterator[str]:
    if has_base(plan):
        yield "Take off at flight.base. The route holds the checked way out and back, and the aircraft then lands."
    else:
        yield (
            "The plan has no flight.base. The aircraft climbs to the return height before it heads for the first "
            "point, and hovers over the last. That is safe from a take-off inside the route, but may pass the ceiling."
        )
    for sortie, height in returns.items():
        yield f"The return height of sortie {sortie} is {height} m, for a take-off from ground at {ground:.0f} m."
    yield "Pilot 2 may use its own return height and height limit in place of the file's: check both."
    yield "The point cloud is recorded in one piece, from before the first line until after the last."
    if passes := plan.spec.sensor.calibration:
        yield (
            f"The IMU is calibrated at both ends of the recording, in {passes.passes} passes of {passes.distance:g} m. "
            "They are checked in line with the first and the last line. The aircraft may choose another direction, and "
            "Pilot 2 may move them to the first and last waypoint if it saves the route: keep that much room round all "
            "four points. aircraft.max_line_time limits the straight flight between turns."
        )
    yield f"{tolerance_note(plan)} A waypoint that is flown through is cut by up to {CORNER_CUT_M:g} m."
    yield "Where a sortie is split, each part ends in a hover, and the next starts there with a recording of its own."
