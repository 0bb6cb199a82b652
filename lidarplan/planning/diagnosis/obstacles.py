"""Errors for what stands in the way of a flight although its settings are feasible: zones, high ground, distance."""

import numpy as np
import shapely

from lidarplan.arrays import Points
from lidarplan.errors import InfeasibleError
from lidarplan.flight.base import round_trip
from lidarplan.flight.line import Line
from lidarplan.flight.order.network import clear_pass
from lidarplan.flight.path import distances_along
from lidarplan.flight.profile import within_reach
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.planning.diagnosis.places import place
from lidarplan.planning.surroundings import Surroundings
from lidarplan.site.site import Site
from lidarplan.spec.mission import Mission

_MORE_ROOM = "a shorter aircraft.run_in, a lower aircraft.speed or a steeper aircraft.max_bank"


class NoRouteError(InfeasibleError):
    """Each line is clear, but no turns or transits join them all. This takes far longer to find than a blocked line."""


def require_access(surroundings: Surroundings, widest_strip: float) -> None:
    """Refuses at once what no heading could mend."""
    mission, site, base = surroundings.mission, surroundings.site, surroundings.base
    if error := zone_on_area(surroundings, widest_strip / 2):
        raise error
    _require_one_airspace(surroundings)
    if base is None:
        return
    if names := surroundings.keep_out.names_near(np.array([base])):
        raise InfeasibleError(f"The base lies in the keep-out zone {names[0]!r}.", "Move one of them.", "flight.base")
    if (limit := mission.aircraft.sortie_limit) is not None:
        distance = np.abs(shapely.get_coordinates(site.area.convex_hull) @ [1, 1j] - base).max()
        ferry = float(round_trip(mission.aircraft, max(distance - widest_strip / 2, 0), mission.aircraft.speed.max))
        if ferry > limit:
            raise out_of_reach(surroundings, distance, ferry)


def _require_one_airspace(surroundings: Surroundings) -> None:
    """A ring of zones parts the ground within it from that outside."""
    site, base = surroundings.site, surroundings.base
    places = [*site.area.geoms, *([] if base is None else [shapely.Point(base.real, base.imag)])]
    for polygon in shapely.get_parts(shapely.union_all([zone.shape for zone in site.zones])):
        for ring in polygon.interiors:
            within, enclosed = shapely.Polygon(ring), shapely.Polygon(polygon.exterior)
            if within.intersects(places).any() and not enclosed.covers(places).all():
                name = next(zone.name for zone in site.zones if zone.shape.intersects(ring))
                where = place(site.frame, complex(*within.representative_point().coords[0]))
                raise InfeasibleError(
                    f"The zone {name!r} shuts off the ground around {where} from the rest of the flight.",
                    "Leave a corridor through the zone.",
                    "flight.keep_out",
                )


def zone_on_area(surroundings: Surroundings, depth: float) -> InfeasibleError | None:
    """For a zone that covers ground of the area further than `depth` from its own edge."""
    site = surroundings.site
    for zone in site.zones:
        if zone.shape.buffer(-depth).intersection(site.area).area > 0:
            part = zone.shape.intersection(site.area)
            where = place(site.frame, complex(*part.representative_point().coords[0]))
            return InfeasibleError(
                f"The zone {zone.name!r} covers {part.area / 1e6:.3f} km² of the area, around {where}, "
                "which no line can reach.",
                "Only the fastest flight is planned round a zone. For a trade-off, cut that part out of the area.",
                "flight.keep_out",
            )
    return None


def nothing_left(site: Site) -> InfeasibleError:
    zone = min(site.zones, key=lambda zone: (-zone.shape.intersection(site.area).area, zone.shape.distance(site.area)))
    share = zone.shape.intersection(site.area).area / site.area.area
    rest = (
        "" if share > 0.999 else ", and the rest is under other zones or too near for a line with its run-in and turn"
    )
    return InfeasibleError(
        f"The zone {zone.name!r} covers {share:.0%} of the area{rest}.",
        "If you may fly in that zone, leave it out with flight.keep_out.where.",
        "flight.keep_out",
    )


def out_of_reach(surroundings: Surroundings, distance: float, needed: float) -> InfeasibleError:
    aircraft = surroundings.mission.aircraft
    endurance, limit = aircraft.endurance or 0, aircraft.sortie_limit or 0
    return InfeasibleError(
        f"The base is out of reach: part of the area lies {distance / 1000:.1f} km from it, and a sortie there takes "
        f"at least {needed / 60:.1f} min, {aircraft.allowance / 60:.1f} min of allowance included. An endurance of "
        f"{endurance / 60:.1f} min less {(endurance - limit) / 60:.1f} min of reserve leaves {limit / 60:.1f} min.",
        "Choose a nearer base or an aircraft with more endurance.",
        "aircraft.endurance",
    )


def no_turn(surroundings: Surroundings, vehicle: Vehicle, line: Line) -> NoRouteError:
    error = _ground_in_the_way(surroundings, vehicle, line)
    return NoRouteError(error.cause, error.remedy, error.key)


def zone_between(surroundings: Surroundings, start: complex, end: complex, is_from_base: bool) -> NoRouteError:
    """For a turn or a transit that could be flown if there were no zones."""
    name = surroundings.keep_out.names_near(np.array([start, end]), np.inf)[0]
    where = place(surroundings.site.frame, end)
    first = "the base" if is_from_base else f"the line at {place(surroundings.site.frame, start)}"
    return NoRouteError(
        f"No way was found past the zone {name!r} between {first} and the line at {where}.",
        f"Leave a wider corridor{', move the base,' if is_from_base else ''} or make room to turn with {_MORE_ROOM}.",
        "flight.keep_out",
    )


def no_start(corner: str) -> NoRouteError:
    return NoRouteError(
        f"From the {corner} corner, zones or high ground leave no way through all the lines, though there is one.",
        "Choose another corner, or leave the choice to the planner.",
        "flight.start",
    )


def no_transit(surroundings: Surroundings, vehicle: Vehicle, base: complex, line: Line) -> NoRouteError:
    way = np.array([base, (line.start + line.end) / 2])
    where = place(surroundings.site.frame, way[1])
    if error := _no_way_under_ceiling(surroundings, vehicle, way):
        return NoRouteError(
            f"Between the base and the area: {error.cause}", f"{error.remedy} Or move the base.", error.key
        )
    return NoRouteError(
        f"No climb was found that clears the ground between the base and the line through {where}.",
        f"Choose a base in more open country, a higher aircraft.climb_rate, or need less room with {_MORE_ROOM}.",
        "flight.base",
    )


def blocked(surroundings: Surroundings, vehicle: Vehicle, line: Line) -> InfeasibleError:
    """For a line that cannot be flown in either direction. A zone is to blame only if it could be without the zones."""
    airspace = surroundings.without_zones.airspace
    flown = clear_pass(vehicle, airspace, line) or clear_pass(vehicle, airspace, line.reversed())
    if flown is None:
        return _ground_in_the_way(surroundings, vehicle, line)
    name = surroundings.keep_out.names_near(flown.whole.track.points, np.inf)[0]
    where = place(surroundings.site.frame, line.surveyed.pose_at(line.length / 2).position)
    return InfeasibleError(
        f"On every heading tried, the zone {name!r} shuts off part of the area. On the fastest, it is the "
        f"strip through {where}: its line or run-in would enter the zone.",
        f"Cut that part out of the area, or make room to turn with {_MORE_ROOM}.",
        "flight.keep_out",
    )


def _ground_in_the_way(surroundings: Surroundings, vehicle: Vehicle, line: Line) -> InfeasibleError:
    room = vehicle.lead + 2 * vehicle.radius
    way = line.course.between(line.laser_on - room, line.laser_off + room).points
    where = place(surroundings.site.frame, line.surveyed.pose_at(line.length / 2).position)
    if error := _no_way_under_ceiling(surroundings, vehicle, way, line.altitude - 0.01):
        return error
    band = surroundings.airspace.band(way)
    worst = int(np.argmax(np.where(np.isfinite(band.floor), band.floor, -np.inf)))
    mission = surroundings.mission
    is_eye_safety = mission.clearance > (mission.aircraft.min_clearance or 0)
    kept = "the eye-safe distance" if is_eye_safety else "the least clearance"
    return InfeasibleError(
        f"On every heading tried, high ground leaves some line no safe way in or out. On the fastest, it is the line "
        f"through {where} at {line.altitude:.0f} m: near {_along(surroundings, way, band.stations[worst])} "
        f"the path must be at {band.floor[worst]:.0f} m or above, to keep {kept} of {mission.clearance:g} m.",
        f"Allow more height by easing {_caps(mission, line)}, or need less room with {_MORE_ROOM}.",
        "sensor.eye_safe_distance" if is_eye_safety else "aircraft.min_clearance",
    )


def _no_way_under_ceiling(
    surroundings: Surroundings, vehicle: Vehicle, way: Points, level: float = -np.inf
) -> InfeasibleError | None:
    """Where a way cannot pass between the floor and the ceiling, or a line at `level` would break the ceiling."""
    if (ceiling := surroundings.airspace.ceiling) is None:
        return None
    band = surroundings.airspace.band(way)
    narrowed = within_reach(band, vehicle.climbing(None))
    if (narrowed.floor > narrowed.top).any():
        is_cliff = bool((band.floor > band.top).any())
        worst = int(np.nanargmax(band.floor - band.top if is_cliff else narrowed.floor - narrowed.top))
        return no_room(surroundings.mission, _along(surroundings, way, band.stations[worst]), is_cliff)
    if level > band.top.min() and surroundings.mission.flight.altitude != "follow":
        return InfeasibleError(
            f"On every heading tried, a level line or its turn breaks the ceiling of {ceiling:g} m. On the fastest, "
            f"it does so over the low ground at {_along(surroundings, way, band.stations[band.top.argmin()])}.",
            "Write flight.altitude: follow, or raise aircraft.ceiling if you may.",
            "aircraft.ceiling",
        )
    return None


def no_room(mission: Mission, where: str, is_cliff: bool) -> InfeasibleError:
    """For a place at which no altitude is both clear of the ground and under the ceiling."""
    aircraft = mission.aircraft
    between = f"between the clearance of {mission.clearance:g} m and the ceiling of {aircraft.ceiling:g} m"
    if is_cliff:
        return InfeasibleError(
            f"At {where} the ground rises so steeply within {aircraft.lateral_margin:g} m "
            f"that no way is left {between}.",
            "Lower aircraft.min_clearance or aircraft.lateral_margin, use a finer DEM, or leave that ground out.",
            "aircraft.ceiling",
        )
    return InfeasibleError(
        f"Near {where} the ground is too steep for the aircraft to stay {between}.",
        "Raise aircraft.climb_rate and aircraft.descent_rate, fly more slowly, or leave that ground out.",
        "aircraft.ceiling",
    )


def _along(surroundings: Surroundings, way: Points, distance: float) -> str:
    return place(surroundings.site.frame, complex(np.interp(distance, distances_along(way), way)))


def _caps(mission: Mission, line: Line) -> str:
    """The keys that can be what holds a line down."""
    if line.altitude - line.strip.lowest > mission.aircraft.height.max - (mission.flight.altitude_step or 0) - 1:
        return "aircraft.height"
    names = "min_density", "max_horizontal_error", "max_vertical_error", "max_total_error", "max_gsd"
    written = [f"requirements.{name}" for name in names if getattr(mission.requirements, name) is not None]
    return " or ".join(written) or "the reach of sensor.pulse_rates"
