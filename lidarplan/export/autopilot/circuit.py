"""An aeroplane's way between its runway and the point over the base at which each sortie starts and ends.

Take-off and landing have one shape: a straight slope along the runway, and a Dubins path that meets the sortie head to
tail over the base. So the autopilot has no turn of its own to make there.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points
from lidarplan.errors import safety_warning
from lidarplan.export.autopilot.tracking import least_radius, swing
from lidarplan.export.route.limits import zone_outlines
from lidarplan.export.route.thinning import Polyline
from lidarplan.export.route.waypoints import Route
from lidarplan.flight.vehicles.banked import dubins
from lidarplan.folder.saved_site import lacks_dem
from lidarplan.model.wind import direction, wind_vector
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.verify.path.clearance import lowest_passes
from lidarplan.verify.path.heights import highest_passes, unchecked_length
from lidarplan.verify.track import Track, distances, to_points

Phase = Literal["take-off", "landing"]
STEEPEST_GLIDE = math.tan(math.radians(4.8))
"""PX4 rejects an approach steeper than FW_LND_ANG, which is 5° by default."""
LOWEST_TURN_M = 30.0
LENGTHS = 1.25 ** np.arange(10)
"""The straights that are tried, as multiples of the shortest."""
EASY_TURN = 1.5
"""The radius of the circuit's turns, in the aircraft's least."""
ARC_STEP = math.radians(45)
STRIP_HEIGHT_M = 10.0
"""Below this height on the slope the aeroplane is over its strip, of which a DEM's cells say too little."""
STRIP_MARGIN_M = 15.0
LOW_M = 5.0
"""Less than this above the ground, beyond the strip, is warned of."""


@dataclass(frozen=True)
class Circuit:
    path: Polyline
    """From the runway outwards, to the point over the base. A landing flies it backwards."""
    warnings: tuple[str, ...]

    @property
    def length_m(self) -> float:
        return float(self.path.along[-1])


@dataclass(frozen=True)
class Airfield:
    """The base of a plan whose height there is known, and the sortie that starts and ends over it."""

    plan: Plan
    site: Site
    route: Route
    ground: float

    @cached_property
    def place(self) -> complex:
        return complex(to_points(self.site.frame, self.plan.legs[0].points[:1])[0])

    @property
    def overhead(self) -> float:
        return self.route.points[0].altitude_m

    @property
    def radius(self) -> float:
        return EASY_TURN * least_radius(self.plan)

    @property
    def lowest_turn(self) -> float:
        """Above the base."""
        return max(LOWEST_TURN_M, (self.overhead - self.ground) / 3)

    def slope(self, phase: Phase) -> float:
        """The steepest that keeps the rate of climb or descent, whichever way the wind blows."""
        aircraft = self.plan.spec.aircraft
        fastest = self.plan.settings.speed_mps + abs(wind_vector(self.plan.spec.flight.wind))
        if phase == "take-off":
            return aircraft.climb_rate / fastest
        return min(aircraft.greatest_descent / fastest, STEEPEST_GLIDE)

    def climb_out(self, heading: float) -> Polyline:
        """Straight ahead, up to the altitude at which the sorties start."""
        run = (self.overhead - self.ground) / self.slope("take-off")
        ends = np.array([self.place, self.place + run * direction(heading)])
        return Polyline(ends, np.array([self.ground, self.overhead]))

    def room_ahead(self, heading: float) -> float:
        """The least height above the ground of such a climb, and of the turn back at its end."""
        straight = self.climb_out(heading)
        back = _track(straight.points[::-1], np.full(2, self.overhead))
        if self._enters_zone(straight.points):
            return -math.inf
        return min(self._over_slope(straight), self._least([back], 2 * self.radius))

    def room_on_approach(self, heading: float) -> float:
        """The least height above the ground of the shortest final approach."""
        run = self.lowest_turn / self.slope("landing")
        ends = np.array([self.place, self.place - run * direction(heading)])
        final = Polyline(ends, np.array([self.ground, self.ground + self.lowest_turn]))
        return -math.inf if self._enters_zone(ends) else self._over_slope(final)

    def circuit(self, phase: Phase, runway: float) -> Circuit | None:
        """The shortest that keeps the plan's limits, or else the clearest. None if each meets the ground or a zone."""
        clearest: tuple[float, Polyline] | None = None
        for path in sorted(self._candidates(phase, runway), key=lambda path: path.along[-1]):
            if self._enters_zone(path.points) or self._over_slope(path) <= 0:
                continue
            room = self._over_turn(path)
            if room >= self.plan.spec.clearance and room > 0 and not self._above_ceiling(path):
                return Circuit(path, tuple(self._warnings(phase, path)))
            if room > (clearest[0] if clearest else 0):
                clearest = room, path
        return Circuit(clearest[1], tuple(self._warnings(phase, clearest[1]))) if clearest else None

    def _candidates(self, phase: Phase, runway: float) -> Iterator[Polyline]:
        """A landing is laid backwards, so both its directions are reversed."""
        near = self.route.points[:2] if phase == "take-off" else self.route.points[:-3:-1]
        base, neighbour = to_points(self.site.frame, [(point.lon, point.lat) for point in near])
        outwards = complex(direction(runway)) * (1 if phase == "take-off" else -1)
        slope, gentlest = self.slope(phase), min(self.slope("take-off"), self.slope("landing"))
        overhead = near[0].altitude_m
        for length in self.lowest_turn / slope * LENGTHS:
            top = self.ground + slope * length
            for turn in _turns(self.place + outwards * length, outwards, self.place, neighbour - base, self.radius):
                along = distances(turn)
                if abs(overhead - top) <= (slope if top < overhead else gentlest) * along[-1]:
                    altitudes = top + (overhead - top) * along / along[-1]
                    yield Polyline(np.r_[self.place, turn], np.r_[self.ground, altitudes])

    def _warnings(self, phase: Phase, path: Polyline) -> Iterator[str]:
        spec, terrain = self.plan.spec, self.site.terrain
        faults = []
        if lacks_dem(self.plan, self.site) or not terrain.grids:
            faults.append("was not checked against a DEM")
        else:
            if unchecked_length([_track(path.points, path.altitudes)], terrain):
                faults.append("leaves the DEM")
            if (room := self._over_slope(path)) < LOW_M:
                faults.append(f"passes {room:.0f} m above the ground in line with the runway")
            if (room := self._over_turn(path)) < spec.clearance:
                faults.append(f"turns {room:.0f} m above the ground, where {spec.clearance:g} m were asked for")
            if self._above_ceiling(path):
                faults.append(f"goes above the ceiling of {spec.aircraft.ceiling:g} m")
        if faults:
            yield safety_warning(f"The {phase} {' and '.join(faults)}. Check it on a chart, or choose another runway.")

    def _over_slope(self, path: Polyline) -> float:
        """The least height above the ground along the first step, beyond the strip."""
        share = min(STRIP_HEIGHT_M / (path.altitudes[1] - self.ground), 0.9)
        start = self.place + share * (path.points[1] - self.place)
        altitudes = np.array([self.ground + share * (path.altitudes[1] - self.ground), path.altitudes[1]])
        return self._least([_track(np.array([start, path.points[1]]), altitudes)], STRIP_MARGIN_M)

    def _over_turn(self, path: Polyline) -> float:
        aircraft = self.plan.spec.aircraft
        return self._least([_track(path.points[1:], path.altitudes[1:])], max(aircraft.lateral_margin, swing(aircraft)))

    def _least(self, tracks: list[Track], margin: float) -> float:
        """Infinite where no DEM tells."""
        passes = lowest_passes(tracks, self.site.terrain, margin, 0) if self.site.terrain.grids else []
        return passes[0].height if passes else math.inf

    def _above_ceiling(self, path: Polyline) -> bool:
        ceiling = self.plan.spec.aircraft.ceiling or math.inf
        tracks = [_track(path.points, path.altitudes)] if ceiling < math.inf else []
        return any(high.height > ceiling for high in highest_passes(tracks, self.site.terrain))

    def _enters_zone(self, points: Points) -> bool:
        way = shapely.LineString(np.column_stack([points.real, points.imag]))
        return bool(self._zones.query(way, "dwithin", STRIP_MARGIN_M).size)

    @cached_property
    def _zones(self) -> shapely.STRtree:
        return zone_outlines(self.plan, self.site.frame)


def _turns(start: complex, leaving: complex, end: complex, arriving: complex, radius: float) -> Iterator[Points]:
    """The corners of each Dubins path between two places and directions."""
    words = np.arange(dubins.STILL_AIR_WORDS)
    lengths, exists = dubins.segments(
        words, np.angle([leaving]), np.angle([arriving]), np.array([end - start]) / radius
    )
    for word in words[exists]:
        points, heading = [start], leaving
        for side, length in zip(dubins.TURNS[word].tolist(), lengths[:, word].tolist(), strict=True):
            count = math.ceil(length / ARC_STEP) if side else 1
            for _ in range(count):
                bend = cmath.rect(1, side * length / count)
                step = side * 1j * (1 - bend) if side else length
                points.append(points[-1] + radius * heading * step)
                heading *= bend
        # An autopilot gains nothing from a waypoint that is a second from the next.
        is_apart = np.abs(np.diff(points[1:])) > radius / 4
        yield np.r_[start, np.array(points[1:-1])[is_apart], end]


def _track(points: Points, altitudes: Floats) -> Track:
    return Track("", 1, points, altitudes, np.arange(len(points), dtype=float))
