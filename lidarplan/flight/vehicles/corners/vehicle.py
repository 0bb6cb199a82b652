"""The vehicle that flies from corner to corner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.airspace import Airspace, Band
from lidarplan.flight.line import Line
from lidarplan.flight.path import SAME_PLACE, Course, Path
from lidarplan.flight.profile import Climbing, Profile, pinned, profile_through
from lidarplan.flight.vehicles.corners.timing import Limits, timed
from lidarplan.flight.vehicles.vehicle import Gate, Motion, Pass
from lidarplan.spec.sections.equipment import Calibration

BERTHS = (8.0, 2.0)
"""Metres from a zone at which a way round it has its corners: the second is for narrow gaps."""
STATION_TIME = 1.2
"""Seconds between the stations of a turn or a transit. All are used only where these leave no way."""


@dataclass(frozen=True)
class Multirotor:
    """It starts from rest one run-in before a line, and stops as far beyond it."""

    limits: Limits
    run_in: float
    imu_passes: Calibration | None = None
    radius = 0.0

    @property
    def speed(self) -> float:
        return self.limits.speed

    @property
    def lead(self) -> float:
        return self.run_in * self.speed

    def crab(self, track: complex, speed: float | None = None) -> float:
        return 0.0

    def climbing(self, track: complex | None) -> Climbing:
        limits = self.limits

        def delay(run: Floats, rise: Floats) -> Floats:
            speed = np.minimum(self.speed, np.maximum(limits.between_waypoints(run), 1.0))
            return limits.at_top_speed(run, rise, speed) - run / self.speed

        return Climbing(math.inf, math.inf, delay)

    def fly(self, line: Line) -> Pass | None:
        lead = self.run_in * line.settings.speed
        start, end = line.laser_on - lead, line.laser_off + lead
        parts = [line.surveyed]
        if lead:
            parts = [line.course.between(start, line.laser_on), *parts, line.course.between(line.laser_off, end)]
        path, places = timed(replace(self.limits, speed=line.settings.speed), Course.join(parts))
        first = len(parts[0].points) - 1 if lead else 0
        on, off = places[[first, first + len(line.surveyed.points) - 1]].tolist()
        entry, exit = (Gate(line.course.pose_at(at), line.course.altitude_at(at)) for at in (start, end))
        return Pass(path.part(0, on), path.part(on, off), path.part(off, int(places[-1])), entry, exit)

    def connect(self, start: Gate, end: Gate, airspace: Airspace) -> Path | None:
        points = np.array([start.pose.position, end.pose.position])
        altitudes = np.array([start.altitude, end.altitude])
        if abs(points[1] - points[0]) < SAME_PLACE:
            return timed(self.limits, Course(points, altitudes))[0]
        if (way := _round_zones(points, airspace)) is None:
            return None
        for band in airspace.bands(way):
            if profile := self._profile(band, altitudes):
                return timed(self.limits, profile.on(way))[0]
        return None

    def free_times(self, starts: Sequence[Gate], ends: Sequence[Gate], paired: bool = False) -> Floats:
        exits, entries = (np.array([gate.pose.position for gate in gates]) for gates in (starts, ends))
        left, reached = (np.array([gate.altitude for gate in gates]) for gates in (starts, ends))
        offsets, rises = (
            (entries - exits, reached - left) if paired else (entries - exits[:, None], reached - left[:, None])
        )
        speeds = self.limits.ground_speed(np.exp(1j * np.angle(offsets)))
        return self.limits.rest_to_rest(np.abs(offsets), rises, speeds)

    def waiting_ground(self, position: complex) -> list[Points]:
        return [np.array([position, position + SAME_PLACE])]

    def calibration(self, gate: Gate, airspace: Airspace) -> list[Path] | None:
        if self.imu_passes is None:
            return []
        here, reach = gate.pose.position, self.imu_passes.distance
        # The aircraft chooses whether it sets out forwards or backwards, so both must be clear.
        ground = np.array([gate.pose.ahead(-reach).position, gate.pose.ahead(reach).position])
        altitude = max(gate.altitude, airspace.lowest_level(ground))
        if math.isinf(altitude) or not airspace.band(ground).holds(altitude):
            return None
        points = np.array([here, *[ground[1], here] * self.imu_passes.passes])
        passes = timed(self.limits, Course(points, np.full(len(points), altitude)))[0]
        climb = Course(np.array([here, here]), np.array([gate.altitude, altitude]))
        return [timed(self.limits, climb)[0], passes, timed(self.limits, climb.reversed())[0]]

    def motion(self, speeds: Floats, directions: Points) -> Motion:
        return MultirotorMotion(self.limits, speeds, directions, self.run_in)

    def _profile(self, band: Band, altitudes: Floats) -> Profile | None:
        straight = Profile(band.stations[[0, -1]], altitudes)
        if band.holds(np.interp(band.stations, straight.stations, altitudes)):
            return straight
        for tried in band.thinned(STATION_TIME * self.speed), band:
            if profile := profile_through(pinned(tried, *altitudes.tolist()), self.climbing(None)):
                return profile
        return None


@dataclass(frozen=True)
class MultirotorMotion:
    limits: Limits
    speed: Floats
    directions: Points
    run_in: float

    @property
    def radius(self) -> Floats:
        return np.zeros(len(self.speed))

    @property
    def climb_rate(self) -> float:
        return self.limits.climb_rate

    @property
    def pace(self) -> Floats:
        there, back = (self.limits.ground_speed(way * self.directions, self.speed) for way in (1, -1))
        return (1 / there + 1 / back) / 2

    @property
    def half_turn(self) -> Floats:
        """What braking and speeding up again cost."""
        return self.speed / self.limits.acceleration

    @property
    def start_and_stop(self) -> Floats:
        return 2 * self.run_in + self.half_turn

    def reversals(self, members: Ints, side: Ints, along: Floats, across: Floats, rise: Floats | None) -> Floats:
        offsets = (along * (1 - 2 * side[:, None]) + 1j * across) * self.directions[members]
        speeds = self.limits.ground_speed(np.exp(1j * np.angle(offsets)), self.speed[members])
        between = self.limits.rest_to_rest(np.abs(offsets), np.zeros(1) if rise is None else rise, speeds)
        return between + self.start_and_stop[members]


def _round_zones(ends: Points, airspace: Airspace) -> Points | None:
    """The corners of the shortest way between two points, with those points."""
    keep_out = airspace.keep_out
    if not keep_out.entered_by(ends):
        return ends
    for berth in BERTHS:
        way = np.concatenate([ends[:1], keep_out.way_round(ends[0], ends[1], berth), ends[1:]])
        if not keep_out.entered_by(way):
            return way
    return None
