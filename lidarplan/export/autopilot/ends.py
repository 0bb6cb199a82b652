"""How a mission leaves the ground and comes back to it."""

import math
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from lidarplan.errors import safety_warning
from lidarplan.export.autopilot.circuit import LOW_M, STRIP_HEIGHT_M, Airfield
from lidarplan.export.autopilot.target import can_hover
from lidarplan.export.route.heights import Heights, has_base
from lidarplan.export.route.thinning import Polyline
from lidarplan.export.route.waypoints import Route, position
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.spec.sections.aircraft import Aircraft

Place = tuple[float, float, float]
"""Longitude, latitude, and height as the file has it."""
HEADINGS = range(0, 360, 10)
ON_THE_GROUND_S = 25.0
"""For spinning up and touching down. In ArduPilot's simulator a copter took 75 s in all to go up 47 m and down."""
TAKE_OFF_MPS, LANDING_MPS = 2.5, 1.5
"""ArduCopter's defaults, which a mission's speed items do not change for these two."""
NO_BASE = (
    "The plan has no flight.base, so the files hold no take-off and no landing. Climb to the first waypoint's "
    "altitude before starting one: the way to that point is unchecked. Each ends in a hold over its last point."
)


@dataclass
class Ends:
    """Of one sortie."""

    take_off: list[Place] = field(default_factory=list)
    """The take-off item's place, then any waypoints on the way to the route. Empty where there is none."""
    landing: list[Place] = field(default_factory=list)
    """Any waypoints after the route, then the landing item's place. Empty where the mission ends in a hold."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seconds: float = ON_THE_GROUND_S


def home(plan: Plan, heights: Heights) -> Place:
    """With the ground's height, or else the area's lowest."""
    ground = plan.terrain
    lon, lat = position(ground.home)
    return lon, lat, heights.at(lon, lat, ground.lowest_m if ground.home_m is None else ground.home_m)


def ends_of(plan: Plan, site: Site, route: Route, heights: Heights) -> Ends:
    if not has_base(plan):
        return Ends(warnings=[safety_warning(NO_BASE)])
    ground, first = plan.terrain.home_m, route.points[0]
    ends = Ends(take_off=[(first.lon, first.lat, heights.at(first.lon, first.lat, first.altitude_m))])
    if can_hover(plan.spec.aircraft):
        ends.landing = [home(plan, heights)]
        ends.notes.append("Each sortie takes off and lands straight up and down. Arm at flight.base.")
        if ground is not None:
            ends.seconds += (first.altitude_m - ground) * (1 / TAKE_OFF_MPS + 1 / LANDING_MPS)
    elif ground is None:
        ends.warnings.append(_no_landing("The ground's height at the base is unknown", "Set flight.base.elevation"))
        ends.warnings.append(safety_warning("The climb after take-off is unchecked."))
    else:
        airfield = Airfield(plan, site, route, ground)
        base = plan.spec.flight.base
        runway, landing = (base.runway, base.runway if base.landing is None else base.landing) if base else (None, None)
        if runway is None:
            _launch(ends, airfield, heights)
        else:
            _take_off(ends, airfield, runway, heights)
        if landing is None:
            ends.warnings.append(_no_landing("No runway is given", "Set flight.base.runway (--runway)"))
        else:
            _land(ends, airfield, landing, heights)
    return ends


def allowance_warnings(aircraft: Aircraft, sorties: list[Ends]) -> list[str]:
    seconds = max((ends.seconds for ends in sorties if ends.take_off or ends.landing), default=0)
    if seconds <= aircraft.allowance:
        return []
    text = (
        f"Take-off and landing need about {seconds:.0f} s, and aircraft.allowance gives each sortie "
        f"{aircraft.allowance:.0f} s for them."
    )
    return [text if aircraft.endurance is None else safety_warning(text)]


def _launch(ends: Ends, airfield: Airfield, heights: Heights) -> None:
    """Without a runway. PX4 steers for the take-off item's position, which ArduPlane ignores."""
    room = {heading: airfield.room_ahead(heading) for heading in HEADINGS}
    clearest = max(room, key=room.__getitem__)
    straight = airfield.climb_out(clearest)
    ends.take_off = _places(straight, airfield.site, heights)[1:]
    text = (
        f"The aeroplane climbs straight ahead for up to {straight.along[-1]:.0f} m, ArduPlane as it was launched and "
        f"PX4 on {clearest:03}°, and turns back over the base. {_clear_headings(room)}"
    )
    ends.warnings.append(safety_warning(text))


def _take_off(ends: Ends, airfield: Airfield, runway: float, heights: Heights) -> None:
    circuit = airfield.circuit("take-off", runway)
    if circuit is None:
        ends.take_off = []
        text = (
            f"A take-off on runway {runway:03.0f}° meets the ground or a keep-out zone, so the files have none. "
            + _clear_headings({heading: airfield.room_ahead(heading) for heading in HEADINGS})
        )
        ends.warnings.append(safety_warning(text))
        return
    _, end_of_straight, *turn, _ = _places(circuit.path, airfield.site, heights)
    # ArduPlane leaves the runway's line as soon as it is high enough, unless a waypoint holds it there.
    ends.take_off = [end_of_straight, end_of_straight, *turn]
    ends.notes.append(f"Take off from flight.base on a true heading of {runway:03.0f}°.")
    ends.warnings += circuit.warnings
    ends.seconds += circuit.length_m / airfield.plan.settings.speed_mps


def _land(ends: Ends, airfield: Airfield, runway: float, heights: Heights) -> None:
    circuit = airfield.circuit("landing", runway)
    if circuit is None:
        cause = f"An approach to runway {runway:03.0f}° meets the ground or a keep-out zone"
        clear = _spans({heading: airfield.room_on_approach(heading) for heading in HEADINGS})
        others = f"The glide is clear on {clear}" if clear else "No heading has a clear glide"
        ends.warnings.append(_no_landing(cause, f"{others}. Set flight.base.landing (--landing)"))
        return
    ends.landing = _places(circuit.path, airfield.site, heights)[-2::-1]
    glide = math.degrees(math.atan(airfield.slope("landing")))
    ends.notes.append(
        f"The landing is at flight.base on {runway:03.0f}°, from a glide of {glide:.1f}°. The ground under its last "
        f"{STRIP_HEIGHT_M:g} m of height is unchecked, as is that under the take-off's first."
    )
    ends.warnings += circuit.warnings
    ends.seconds += circuit.length_m / airfield.plan.settings.speed_mps


def _places(path: Polyline, site: Site, heights: Heights) -> list[Place]:
    lonlat = site.frame.to_lonlat(np.column_stack([path.points.real, path.points.imag])).tolist()
    return [
        (*position((lon, lat)), heights.at(lon, lat, planned))
        for (lon, lat), planned in zip(lonlat, path.altitudes.tolist(), strict=True)
    ]


def _no_landing(cause: str, remedy: str) -> str:
    return safety_warning(
        f"{cause}, so the mission has no landing and ends in a hold over the base. {remedy}, or replace the hold with "
        "an approach and a landing item: the file has room for them. PX4 rejects the mission until it has a landing."
    )


def _clear_headings(room: dict[int, float]) -> str:
    if math.inf in room.values():
        return "No DEM tells which headings are clear of the ground: check that on a chart."
    if clear := _spans(room):
        return f"At aircraft.climb_rate these true headings are clear: {clear}."
    return "At aircraft.climb_rate no heading is clear of the ground and the zones."


def _spans(room: dict[int, float]) -> str:
    """The headings that have enough room.

    >>> _spans({0: 9, 10: 9, 20: 9, 30: 0, 40: 9})
    '000° to 020°, 040°'
    """
    runs = [list(run) for is_clear, run in groupby(room, lambda heading: room[heading] >= LOW_M) if is_clear]
    return ", ".join(f"{run[0]:03}°" + (f" to {run[-1]:03}°" if len(run) > 1 else "") for run in runs)
