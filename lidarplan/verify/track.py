"""The plan's path in the local frame, with the time at each vertex."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.plan import Leg, LonLat, Plan, Position
from lidarplan.site.frame import Frame

SLACK = 0.05
"""Metres allowed for the rounding of a plan's positions and altitudes."""
ROUNDING = 0.002
"""Metres by which rounding can move one point against the next."""
TICK = 0.001
"""Seconds by which rounding can move one time against the next."""
SHARP = np.radians(10)
"""The most turning that a vertex of a curve can stand for. A greater bend is a corner."""


@dataclass(frozen=True, eq=False)
class Track:
    """A leg, or the run-in of a sortie that starts on a line. The arrays are (n,), one value for each vertex."""

    name: str
    """How a message refers to it."""
    sortie: int
    points: Points
    altitudes: Floats
    times: Floats
    line: str | None = None
    """The name of the line that it is."""

    @property
    def distances(self) -> Floats:
        return distances(self.points)


@dataclass(frozen=True, eq=False)
class Flight:
    """The tracks of a sortie, end to end. The arrays are (n,); where two tracks meet, each has a vertex."""

    tracks: Sequence[Track]
    points: Points
    altitudes: Floats
    times: Floats
    owners: Ints
    """Each vertex's place in `tracks`."""

    def where(self, vertex: int, frame: Frame) -> str:
        return f"on {self.tracks[self.owners[vertex]].name}, at {place(frame, self.points[vertex])}"


def flights(tracks: Sequence[Track]) -> Iterator[Flight]:
    """`tracks` are in flying order within each sortie."""
    for sortie in sorted({track.sortie for track in tracks}):
        own = [track for track in tracks if track.sortie == sortie]
        steps = np.concatenate([np.diff(track.times, prepend=track.times[0]) for track in own])
        yield Flight(
            own,
            np.concatenate([track.points for track in own]),
            np.concatenate([track.altitudes for track in own]),
            np.cumsum(steps),
            np.repeat(np.arange(len(own)), [len(track.points) for track in own]),
        )


def wind_of(plan: Plan) -> complex:
    """The velocity of the air over the ground."""
    if (wind := plan.spec.flight.wind) is None:
        return 0j
    source = np.radians(wind.from_)
    return -wind.speed * complex(np.sin(source), np.cos(source))


def ground_speeds(steps: Points, airspeed: float, wind: complex) -> Floats:
    """Of an aircraft that crabs so as to stay on each straight step."""
    felt = wind * np.exp(-1j * np.angle(steps))
    return np.asarray(felt.real + np.sqrt(airspeed**2 - felt.imag**2))


def crab_angles(steps: Points, airspeed: Floats | float, wind: complex) -> Floats:
    """Radians by which that aircraft's nose points to the left of each step."""
    felt = wind * np.exp(-1j * np.angle(steps))
    return np.asarray(np.arcsin(np.clip(-felt.imag / airspeed, -1, 1)))


def leg_tracks(plan: Plan, frame: Frame, legs: Sequence[Leg] | None = None) -> list[Track]:
    """One track for each of `plan.legs`, or of `legs`. A leg without times is flown at the plan's airspeed."""
    tracks = []
    for leg in plan.legs if legs is None else legs:
        name = f"line {leg.line}" if leg.line else f"the {leg.kind} that is leg {leg.order} of sortie {leg.sortie}"
        points = to_points(frame, leg.points)
        times = _steady_times(plan, points) if leg.times_s is None else np.array(leg.times_s)
        tracks.append(Track(name, leg.sortie, points, np.array(leg.altitudes_m), times, leg.line))
    return tracks


def run_in_tracks(plan: Plan, frame: Frame) -> list[Track]:
    """Without a base the path may start on a line, but its run-in is flown all the same."""
    first_legs = {leg.sortie: leg for leg in reversed(plan.legs)}
    lines = {line.name: line for line in plan.lines}
    tracks = []
    for sortie, leg in sorted(first_legs.items()):
        if line := lines.get(leg.line or ""):
            points = to_points(frame, [(line.run_in.lon, line.run_in.lat), leg.points[0]])
            if plan.spec.aircraft.turns == "banked":
                times = _steady_times(plan, points)
            else:
                times = distances(points) / plan.settings_of(line).speed_mps
            tracks.append(Track(f"the run-in of {line.name}", sortie, points, np.full(2, leg.altitudes_m[0]), times))
    return tracks


def _steady_times(plan: Plan, points: Points) -> Floats:
    steps = np.diff(points)
    return np.append(0.0, np.cumsum(abs(steps) / ground_speeds(steps, plan.settings.speed_mps, wind_of(plan))))


def distances(points: Points) -> Floats:
    """From the first point to each, over the ground."""
    return np.append(0.0, np.cumsum(abs(np.diff(points))))


def bends(points: Points, tolerance: float = 2 * ROUNDING) -> Ints:
    """The ends of a line and the vertices at which it bends in plan. The others mark a change of slope or speed.

    >>> bends(np.array([0, 1, 2, 2 + 1j])).tolist()
    [0, 2, 3]
    """
    numbered = shapely.linestrings(points.real, points.imag, np.arange(len(points)))
    kept = shapely.simplify(numbered, tolerance, preserve_topology=False)
    return np.asarray(shapely.get_coordinates(kept, include_z=True)[:, 2], dtype=np.intp)


def to_points(frame: Frame, positions: list[LonLat]) -> Points:
    xy = frame.to_local(np.array(positions, dtype=float))
    return np.asarray(xy[:, 0] + 1j * xy[:, 1], dtype=np.complex128)


def to_position(frame: Frame, point: complex) -> Position:
    lon, lat = frame.to_lonlat(np.array([[point.real, point.imag]]))[0]
    return Position(lat=round(float(lat), 8), lon=round(float(lon), 8))


def describe(position: Position) -> str:
    """
    >>> describe(Position(lat=34.25, lon=-118.5))
    '34.25000 N, 118.50000 W'
    """
    north, east = "S" if position.lat < 0 else "N", "W" if position.lon < 0 else "E"
    return f"{abs(position.lat):.5f} {north}, {abs(position.lon):.5f} {east}"


def place(frame: Frame, point: complex) -> str:
    return describe(to_position(frame, point))
