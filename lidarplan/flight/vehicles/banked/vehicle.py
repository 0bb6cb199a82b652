"""The vehicle that banks."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.path import Course, Path, Pose, Track
from lidarplan.flight.profile import Climbing
from lidarplan.flight.vehicles.banked import dubins
from lidarplan.flight.vehicles.banked.air import MAX_SEGMENT, Air
from lidarplan.flight.vehicles.banked.connect import Connector
from lidarplan.flight.vehicles.banked.motion import BankedMotion
from lidarplan.flight.vehicles.vehicle import Gate, Motion, Pass

NEAR_IN_WIND = 8
"""Turns in wind are dear to solve, so a table solves each line's nearest few and estimates the others."""
RATE_ROUNDING = 1.005
"""A saved line's rounded altitudes can make it seem this much steeper than it was laid."""


@dataclass(frozen=True)
class Banked:
    air: Air

    @property
    def speed(self) -> float:
        return self.air.speed

    @property
    def radius(self) -> float:
        return self.air.radius

    @property
    def lead(self) -> float:
        return self.air.run_in * (self.air.speed + abs(self.air.wind))

    def crab(self, track: complex, speed: float | None = None) -> float:
        return float(replace(self.air, speed=speed or self.speed).nose(track)) - cmath.phase(track)

    def climbing(self, track: complex | None) -> Climbing:
        air = self.air
        fastest = air.speed + abs(air.wind) if track is None else air.ground_speed(np.array([track, -track])).max()
        return Climbing(air.climb_rate / fastest, air.descent_rate / fastest)

    def fly(self, line: Line) -> Pass | None:
        air = self.air if line.settings.speed == self.air.speed else replace(self.air, speed=line.settings.speed)
        first_track = line.surveyed.pose_at(0).track
        run_in = air.run_in * float(air.ground_speed(first_track))
        on_line = _at_steady_airspeed(air, line.surveyed)
        before = on_line.part(0, 0)
        if run_in:
            before = _at_steady_airspeed(air, line.course.between(line.laser_on - run_in, line.laser_on))
        if not all(_keeps_rates(air, path) for path in (before, on_line)):
            return None
        start = line.course.pose_at(line.laser_on - run_in + 1e-6)
        entry = Gate(Pose(complex(before.track.points[0]), start.track), float(before.altitudes[0]))
        exit = Gate(Pose(line.end, line.surveyed.pose_at(line.length).track), float(on_line.altitudes[-1]))
        last = len(on_line.altitudes) - 1
        return Pass(before, on_line, on_line.part(last, last), entry, exit)

    def connect(self, start: Gate, end: Gate, airspace: Airspace) -> Path | None:
        return Connector(self.air, airspace).connect(start.pose, start.altitude, end.pose, end.altitude)

    def free_times(self, starts: Sequence[Gate], ends: Sequence[Gate], paired: bool = False) -> Floats:
        air = self.air
        (exits, exit_noses, exit_altitudes), (entries, entry_noses, entry_altitudes) = map(self._arrays, (starts, ends))
        if paired:
            turns = dubins.shortest(exit_noses, entry_noses, entries - exits, air.drift)
            return np.maximum(turns * air.radian_time, air.climb_time(entry_altitudes - exit_altitudes))

        def between(rows: Ints) -> Floats:
            a, b = np.repeat(rows, len(ends)), np.tile(np.arange(len(ends)), len(rows))
            offset = entries[b] - exits[a]
            turns = dubins.straight_time(offset, air.drift) + np.pi
            for _ in range(2 if air.wind else 1):
                turns = dubins.shortest(exit_noses[a], entry_noses[b], offset - air.drift * turns)
            if air.wind:
                near = np.argsort(turns.reshape(len(rows), -1), axis=1, kind="stable")[:, :NEAR_IN_WIND]
                near = (near + len(ends) * np.arange(len(rows))[:, None]).ravel()
                turns[near] = dubins.shortest(exit_noses[a[near]], entry_noses[b[near]], offset[near], air.drift)
            climbs = air.climb_time(entry_altitudes[b] - exit_altitudes[a])
            return np.maximum(turns * air.radian_time, climbs).reshape(len(rows), -1)

        batches = max(len(starts) * len(ends) // 10_000, len(starts) // 24, 1)  # Small enough to stay in the cache.
        return np.vstack([between(rows) for rows in np.array_split(np.arange(len(starts)), batches)])

    def waiting_ground(self, position: complex) -> list[Points]:
        poses = [Pose(position, cmath.rect(1, angle)) for angle in np.arange(8) * math.pi / 4]
        return [self.air.hold(pose, side).points for pose in poses for side in (1, -1)]

    def calibration(self, gate: Gate, airspace: Airspace) -> list[Path] | None:
        return []

    def motion(self, speeds: Floats, directions: Points) -> Motion:
        air = self.air
        radius = air.radius * (speeds / air.speed) ** 2
        drift = air.wind * np.conj(directions) / speeds
        return BankedMotion(speeds, radius, drift, air.run_in, air.climb_rate, air.descent_rate)

    def _arrays(self, gates: Sequence[Gate]) -> tuple[Points, Floats, Floats]:
        """Positions in turn radii, the angles of the nose, and altitudes."""
        positions = np.array([gate.pose.position for gate in gates]) / self.air.radius
        noses = self.air.nose(np.array([gate.pose.track for gate in gates]))
        return positions, noses, np.array([gate.altitude for gate in gates])


def _at_steady_airspeed(air: Air, course: Course) -> Path:
    steps = np.diff(course.points)
    lengths = np.abs(steps)
    times = np.concatenate([[0.0], np.cumsum(lengths / air.ground_speed(steps / lengths))])
    if lengths.max() <= MAX_SEGMENT:
        return Path(Track(course.points, times), course.altitudes)
    parts = np.ceil(lengths / MAX_SEGMENT).astype(int)
    pieces = [np.linspace(a, b, count + 1)[1:] for a, b, count in zip(times, times[1:], parts, strict=False)]
    finer = np.concatenate([[0.0], *pieces])
    return Path(Track(Track(course.points, times).at(finer), finer), np.interp(finer, times, course.altitudes))


def _keeps_rates(air: Air, path: Path) -> bool:
    rises = np.diff(path.altitudes)
    return not rises.any() or bool(np.all(air.climb_time(rises) <= RATE_ROUNDING * np.diff(path.track.times) + 1e-3))
