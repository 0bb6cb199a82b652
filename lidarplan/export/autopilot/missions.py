"""A mission for each sortie or part of one, and the notes that go with them."""

import math
from collections.abc import Callable, Iterator

from lidarplan.export.autopilot.ends import allowance_warnings, ends_of
from lidarplan.export.autopilot.hold import hold_warnings
from lidarplan.export.autopilot.items import LOITER, Item, ItemWriter
from lidarplan.export.autopilot.target import USUAL, Target, can_hover, is_guessed
from lidarplan.export.autopilot.tracking import aeroplane_warnings, slowing_warnings, swing, turning_room
from lidarplan.export.notes import cautions, notes_file, tolerance_note
from lidarplan.export.route.build import autopilot_routes
from lidarplan.export.route.heights import Heights, has_base
from lidarplan.export.route.return_home import return_notes
from lidarplan.export.route.splitting import split_routes, split_warnings
from lidarplan.export.route.waypoints import Route
from lidarplan.folder.bundle import Bundle
from lidarplan.plan import Plan
from lidarplan.site.site import Site

NOTES_FILE = "autopilot-notes.txt"
ITEM_LIMIT = 500
"""What PX4 stores by default. ArduPilot stores more."""
ROOM_TO_LAND = 6
"""Items that stay free where the user must add a landing: enough for a circuit."""
CHOOSING = "output.autopilot and aircraft.airframe choose that."
PX4_LONGEST_STEP_M = 900
"""The default of MIS_DIST_WPS on a multirotor, in the releases that have it."""


def mission_files(plan: Plan, site: Site, suffix: str, write: Callable[[list[Item]], bytes]) -> Bundle:
    target, heights = Target.of(plan, suffix), Heights.to_fly(plan)
    routes = autopilot_routes(plan, site)
    ends = {route.sortie: ends_of(plan, site, route, heights) for route in routes}
    writer = ItemWriter(plan.spec.aircraft, target, heights, ends)

    def size(route: Route) -> int:
        """Home counts too."""
        lacks_landing = route.points[-1].kind == "base" and not ends[route.sortie].landing
        return 1 + len(writer.items(route)) + ROOM_TO_LAND * lacks_landing

    limit = plan.spec.output.max_waypoints or ITEM_LIMIT
    parts = split_routes(list(map(heights.route, routes)), limit, size)
    missions = {part.stem: writer.items(part) for part in parts}
    files = {f"{stem}{suffix}": write(items) for stem, items in missions.items()}
    circling = [part for part in parts if missions[part.stem][-1].command == LOITER and not target.hovers]

    returns, return_warnings = return_notes(plan, site, routes, heights, 0 if target.hovers else turning_room(plan))
    warnings = [
        *cautions(plan, heights),
        *(slowing_warnings(plan, routes) if target.hovers else aeroplane_warnings(plan, site, routes)),
        *return_warnings,
        *(warning for each in ends.values() for warning in each.warnings),
        *(warning for part in circling for warning in hold_warnings(plan, site, part, heights)),
        *allowance_warnings(plan.spec.aircraft, list(ends.values())),
    ]
    # Both formats write the one file of notes, so it speaks of both.
    instructions = [
        _written_for(plan),
        heights.note,
        *(note for each in ends.values() for note in each.notes),
        *returns,
    ]
    notes = notes_file(f"Autopilot notes for {plan.name}", warnings, [*instructions, *_instructions(plan, routes)])
    if is_guessed(plan):
        warnings.insert(0, f"The {suffix} files are for {target}. {CHOOSING}")
    return Bundle(files | {NOTES_FILE: notes}, (*warnings, *split_warnings(parts, suffix, limit)))


def _written_for(plan: Plan) -> str:
    kinds = " and ".join(f"{suffix} files are for {Target.of(plan, suffix)}" for suffix in USUAL)
    return f"The {kinds}. {CHOOSING}"


def _instructions(plan: Plan, routes: list[Route]) -> Iterator[str]:
    aircraft = plan.spec.aircraft
    if has_base(plan):
        yield (
            "Give that height to ArduPilot's return altitude (RTL_ALT on a copter, in centimetres up to release 4.6; "
            "RTL_ALTITUDE on a plane) or to PX4's RTL_RETURN_ALT."
        )
    yield tolerance_note(plan)
    if can_hover(aircraft):
        yield (
            f"The speeds are over the ground. The times assume an acceleration of {aircraft.acceleration:g} m/s² "
            "(WPNAV_ACCEL, MPC_ACC_HOR) and a waypoint radius of 2 m (WPNAV_RADIUS, NAV_ACC_RAD)."
        )
        yield (
            f"ArduPilot is told to climb at {aircraft.climb_rate:g} and descend at {aircraft.greatest_descent:g} m/s. "
            "PX4 has no such item, and is slowed on steep steps: give the rates to MPC_Z_V_AUTO_UP and MPC_Z_V_AUTO_DN."
        )
    else:
        yield (
            f"The speeds are indicated airspeeds that give the planned true ones ({plan.settings.speed_mps:.1f} m/s) "
            "in the standard atmosphere. Each 6 °C more makes the aeroplane 1 % faster. ArduPlane ignores a speed "
            "outside AIRSPEED_MIN and AIRSPEED_MAX."
        )
        yield (
            f"With its default tuning ArduPlane swings about {math.ceil(swing(aircraft))} m outside a turn, and needs "
            "a run-in of about 12 s to settle on a line. It climbs to its return altitude on the way home, not first. "
            "The circle of a hold is unchecked."
        )
    if (longest := max(point.step.run_m for route in routes for point in route.points)) > PX4_LONGEST_STEP_M:
        yield f"The longest step is {math.ceil(longest)} m. A PX4 that has MIS_DIST_WPS rejects one longer than that."
    if plan.keep_out:
        yield "The .plan files have the keep-out zones as a geofence, which must be switched on. The others have none."
    if aircraft.turns == "corners" and any(line.photo_spacing_m for line in plan.lines):
        yield "The camera runs from corner to corner, so its photographs do not lie at the points of exposures.csv."
    yield "Where a sortie is split, each part ends in a hold, and the next starts there. No item switches the laser."
