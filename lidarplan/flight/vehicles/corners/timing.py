"""How long a multirotor takes along a course, from rest to rest."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.path import Course, Path, Track
from lidarplan.model.wind import triangle

JERK = 1.0
"""m/s³, ArduCopter's default. It is why a straight between two close waypoints is flown slowly."""
BEND_TIME = 1.4
"""Seconds before and after a bend over which the aircraft rounds it, which keeps it within about 2 m of the vertex."""
ROUNDED_OFF = 2.0
"""Metres, ArduCopter's waypoint radius. A curve needs a waypoint where it strays further than this from a straight."""
SIDEWAYS_SHARE = 0.75
"""Of the acceleration, what a curve may take. The rest is for changing speed in it."""
EASINGS = (1.0, 0.85, 0.7, 0.5, 0.3)
"""Of the acceleration, for changing speed. Less is used where bends and changes of speed would add up to too much."""
TICK = 1.0
"""Seconds between vertices while the speed changes. Between them the path is at most 0.4 m from the true one."""


@dataclass(frozen=True)
class Limits:
    speed: float
    """Over the ground."""
    top_airspeed: float
    wind: complex
    acceleration: float
    climb_rate: float
    descent_rate: float

    def ground_speed(self, track: Points, speed: Floats | None = None) -> Floats:
        """The speed is held over the ground, as far as the airspeed allows."""
        wanted = np.full(np.shape(track), self.speed) if speed is None else speed
        return np.minimum(wanted, triangle(self.top_airspeed, self.wind, track)[0]) if self.wind else wanted

    def at_top_speed(self, run: Floats, rise: Floats, ground_speed: Floats | float) -> Floats:
        """Seconds along straights, as slowly as the climb or the descent demands."""
        return np.maximum(run / ground_speed, np.maximum(rise / self.climb_rate, -rise / self.descent_rate))

    def rest_to_rest(self, run: Floats, rise: Floats, ground_speed: Floats | float) -> Floats:
        """Seconds along straights, with the start and the stop.

        >>> float(Limits(10, 10, 0j, 2.5, 3, 3).rest_to_rest(np.array(100.0), np.array(0.0), 10))
        14.0
        """
        cruise = np.maximum(self.at_top_speed(run, rise, ground_speed), 1e-9)
        length = np.hypot(run, rise)
        ramp = length / cruise / self.acceleration
        return np.where(ramp < cruise, cruise + ramp, 2 * np.sqrt(length / self.acceleration))

    def between_waypoints(self, length: Floats) -> Floats:
        """The top speed on a straight this long: ArduPilot and PX4 both keep room to stop within it.

        In ArduPilot's simulator, 36 m between waypoints held a copter to 6.6 m/s.

        >>> round(float(Limits(12, 12, 0j, 2.5, 3, 3).between_waypoints(np.array(36.0))), 1)
        6.9
        """
        half_lag = self.acceleration**2 / JERK / 2
        return np.sqrt(half_lag**2 + self.acceleration * length) - half_lag


def timed(limits: Limits, course: Course) -> tuple[Path, Ints]:
    """The path, which has more vertices where the speed changes, and the place in it of each of the course's."""
    for share in EASINGS:
        path, places = _timed(limits, course, share * limits.acceleration)
        if len(course.points) == 2 or _greatest_acceleration(path.track) <= 1.05 * limits.acceleration:
            break
    return path, places


def _greatest_acceleration(track: Track) -> float:
    """Over three seconds, between speeds that are each taken over two: an autopilot rounds off all that is quicker."""
    shifts = np.array([-2.5, -0.5, 0.5, 2.5])
    first, second, third, fourth = track.at(np.add.outer(shifts, np.add.outer(track.times, shifts).ravel()))
    return float(np.abs((fourth - third) - (second - first)).max()) / 6


def _timed(limits: Limits, course: Course, acceleration: float) -> tuple[Path, Ints]:
    steps, rises = np.diff(course.points), np.diff(course.altitudes)
    runs, lengths = np.abs(steps), np.maximum(np.hypot(np.abs(steps), rises), 1e-9)
    tracks = np.exp(1j * np.angle(steps))
    tops = lengths / np.maximum(limits.at_top_speed(runs, rises, limits.ground_speed(tracks)), 1e-12)
    tops = np.minimum(tops, _between_waypoints(limits, course, lengths))
    at_vertices = np.minimum(np.minimum(tops[:-1], tops[1:]), _in_bends(limits, tracks, runs, rises))
    speeds = _within_acceleration(np.concatenate([[0], at_vertices, [0]]), lengths, acceleration)

    times, travelled, places = [0.0], [0.0], [0]
    for length, top, first, last in zip(*(a.tolist() for a in (lengths, tops, speeds[:-1], speeds[1:])), strict=True):
        clock, start = times[-1], travelled[-1]
        for seconds, distance in _ticks(length, first, top, last, acceleration):
            times.append(clock + seconds)
            travelled.append(start + distance)
        places.append(len(times) - 1)
    along = np.concatenate([[0.0], np.cumsum(lengths)])
    track = Track(np.asarray(np.interp(travelled, along, course.points), complex), np.array(times))
    return Path(track, np.interp(travelled, along, course.altitudes)), np.array(places)


def _between_waypoints(limits: Limits, course: Course, lengths: Floats) -> Floats:
    """The top speed on each segment that the waypoints at the profile's kinks and the track's corners allow."""
    slopes = np.arctan2(np.diff(course.altitudes), np.diff(course.distances))
    is_waypoint = np.abs(np.diff(slopes)) > 1e-3
    ends = [0, *(np.flatnonzero(is_waypoint) + 1).tolist(), len(lengths)]
    for first, last in pairwise(ends):
        is_waypoint[first + _corners(course.points[first : last + 1]) - 1] = True
    if not is_waypoint.any():
        return np.full(len(lengths), np.inf)
    straight = np.concatenate([[0], np.cumsum(is_waypoint)])
    # On a very short straight the formula's crawl would be slower than a stop at each end.
    tops: Floats = np.maximum(limits.between_waypoints(np.bincount(straight, lengths).astype(float)), 1.0)[straight]
    return tops


def _corners(points: Points) -> Ints:
    """The inner vertices that become waypoints: each as far on as a straight keeps near the track.

    >>> _corners(np.array([0, 50, 100, 100 + 100j])).tolist()
    [2]
    """
    corners = [0]
    for end in range(2, len(points)):
        offsets = points[corners[-1] + 1 : end + 1] - points[corners[-1]]
        if np.abs((offsets * offsets[-1].conjugate()).imag).max() > ROUNDED_OFF * abs(offsets[-1]):
            corners.append(end - 1)
    return np.array(corners[1:], np.intp)


def _in_bends(limits: Limits, tracks: Points, runs: Floats, rises: Floats) -> Floats:
    """The top speed at each inner vertex, as a lone bend and as one of a curve's."""
    bends = np.maximum(np.abs(np.angle(tracks[1:] / tracks[:-1])), 1e-9)
    in_space = np.minimum(np.hypot(bends, np.diff(np.arctan2(rises, runs))), np.pi)
    lone = limits.acceleration * BEND_TIME * (1 / np.sin(in_space / 2) - 1)
    in_curve = np.sqrt(SIDEWAYS_SHARE * limits.acceleration * (runs[1:] + runs[:-1]) / 2 / bends)
    is_vertical = runs < 1e-6 * np.abs(rises)
    return np.where(is_vertical[1:] | is_vertical[:-1], 0.0, np.minimum(lone, in_curve))


def _within_acceleration(speeds: Floats, lengths: Floats, acceleration: float) -> Floats:
    """The highest speeds, up to those given, that can each be reached from the one before and slowed to the next."""
    gained = 2 * acceleration * np.concatenate([[0.0], np.cumsum(lengths)])
    forwards = np.minimum.accumulate(speeds**2 - gained) + gained
    backwards = np.minimum.accumulate((speeds**2 + gained)[::-1])[::-1] - gained
    return np.asarray(np.sqrt(np.minimum(forwards, backwards).clip(0)))


def _ticks(length: float, first: float, top: float, last: float, acceleration: float) -> list[tuple[float, float]]:
    """Times and distances along one segment: speeding up from `first`, holding the speed, and braking to `last`."""
    peak = max(min(top, math.sqrt(acceleration * length + (first**2 + last**2) / 2)), first, last, 1e-6)
    speeding, braking = (peak - first) / acceleration, (peak - last) / acceleration
    held = length - (first + peak) / 2 * speeding - (peak + last) / 2 * braking
    total = speeding + max(held, 0) / peak + braking
    ticks = []
    for step in range(1, (steps := math.ceil(speeding / TICK)) + 1):
        time = speeding * step / steps
        ticks.append((time, first * time + acceleration * time**2 / 2))
    for step in range(steps := math.ceil(braking / TICK), 0, -1):
        time = braking * step / steps
        ticks.append((total - time, length - last * time - acceleration * time**2 / 2))
    # Rounded to milliseconds, a shorter step would have no meaningful speed.
    spaced: list[tuple[float, float]] = []
    for time, distance in ticks:
        if time - (spaced[-1][0] if spaced else 0) > TICK / 4 and total - time > TICK / 4:
            spaced.append((time, distance))
    return [*spaced, (total, length)]
