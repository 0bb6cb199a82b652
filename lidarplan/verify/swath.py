"""A line as the scanner flies it: planned, or taken from a flown track."""

from dataclasses import dataclass
from math import inf

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.plan import Line, LineSettings, Plan
from lidarplan.site.frame import Frame
from lidarplan.spec.sections.equipment import PulseRate, Sensor
from lidarplan.verify.track import Track, bends, crab_angles, distances, leg_tracks, to_points, wind_of


@dataclass(frozen=True, eq=False)
class Swath:
    """The arrays are (n,), one value for each vertex. An angle is in radians, and may be one value for all."""

    name: str
    is_survey: bool
    """False for a cross line."""
    settings: LineSettings
    points: Points
    altitudes: Floats
    times: Floats
    crab: Floats | float = 0.0
    """The nose to the left of the track. The scanner sweeps square to the nose."""
    roll: Floats | float = 0.0
    """The right wing down, which moves the swath to the left."""
    pitch: Floats | float = 0.0
    """The nose up, which moves the swath ahead."""

    @property
    def half_angle(self) -> float:
        return float(np.radians(self.settings.half_angle_deg))

    @property
    def pulses(self) -> float:
        """Those that reach the ground in a second."""
        return self.settings.pulse_rate_hz * self.settings.pulse_efficiency


def pulse_modes(sensor: Sensor, settings: LineSettings) -> list[PulseRate]:
    """The sensor's entries that offer this pulse rate."""
    return [entry for entry in sensor.pulse_rates if entry.rate.min - 1 <= settings.pulse_rate_hz <= entry.rate.max + 1]


def reach(sensor: Sensor, settings: LineSettings) -> tuple[float, float]:
    """The greatest height from which the sensor reaches the swath's edge at this pulse rate, and its greatest range."""
    cosine = float(np.cos(np.radians(settings.half_angle_deg)))
    limits = [(entry.max_height or inf, entry.max_range or inf) for entry in pulse_modes(sensor, settings)]
    return max(
        ((min(height, slant * cosine), min(height / cosine, slant)) for height, slant in limits), default=(inf, inf)
    )


def plan_swaths(plan: Plan, frame: Frame) -> list[Swath]:
    """Those of the path's lines, and of the lines that are already flown."""
    lines = {line.name: line for line in plan.lines}
    swaths = []
    for track in leg_tracks(plan, frame, [leg for leg in plan.legs if leg.line in lines]):
        line = lines[track.line or ""]
        crab: Floats | float = 0.0
        if plan.spec.aircraft.turns == "banked":
            crab = crab_angles(_courses(track.points), plan.settings_of(line).speed_mps, wind_of(plan))
        swaths.append(_swath(plan, line, track, crab))
    # These were flown in the wind that they were planned for, which need not be this plan's.
    paths = {track.line: track for track in leg_tracks(plan, frame, [leg for leg in plan.flown_legs if leg.times_s])}
    for line in plan.flown_lines:
        track = paths.get(line.name) or _level_track(line, frame)
        swaths.append(_swath(plan, line, track, _flown_crab(plan, line, track)))
    return swaths


def _swath(plan: Plan, line: Line, track: Track, crab: Floats | float) -> Swath:
    settings = plan.settings_of(line)
    return Swath(line.name, line.kind == "line", settings, track.points, track.altitudes, track.times, crab)


def _courses(points: Points) -> Points:
    """The direction of the track at each vertex."""
    own = bends(points)
    straight = np.searchsorted(own[1:-1], np.arange(len(points)), side="right")
    return np.asarray(np.diff(points[own])[straight] if len(own) > 1 else np.ones_like(points))


def _level_track(line: Line, frame: Frame) -> Track:
    points = to_points(frame, [(at.lon, at.lat) for at in (line.start, line.end)])
    times = distances(points) / line.ground_speed_mps
    return Track(line.name, line.sortie, points, np.full(2, line.altitude_m), times)


def _flown_crab(plan: Plan, line: Line, track: Track) -> Floats | float:
    """On a curve it changes, and the wind of that day shows in the ground speeds: |velocity - wind| = airspeed."""
    own = bends(track.points)
    if len(own) <= 2 or plan.spec.aircraft.turns != "banked":
        return -float(np.radians(line.crab_deg))
    airspeed, seconds = plan.settings_of(line).speed_mps, np.diff(track.times[own])
    velocities = np.diff(track.points[own]) / np.maximum(seconds, 1e-3)
    # The crab at the middle gives the wind across the track there, and the ground speed the wind along it.
    middle = velocities[np.searchsorted(distances(track.points[own])[1:], track.distances[-1] / 2)]
    nose = np.exp(1j * (np.angle(middle) - np.radians(line.crab_deg)))
    return crab_angles(_courses(track.points), airspeed, middle - airspeed * nose)
