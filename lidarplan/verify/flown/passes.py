"""Finds the planned lines in a track: in any order and direction, whole, in pieces or more than once.

Each line first collects every run of fixes that goes along it. A run beside several lines then goes to one of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from lidarplan.arrays import Floats, Ints
from lidarplan.verify.flown.planned import PlannedLine
from lidarplan.verify.flown.trails import Trail
from lidarplan.verify.track import Track

_ON_COURSE = np.radians(30)
"""The most that a fix on a line heads off it."""
_CROSSING = np.radians(4)
"""A run that closes on the line more steeply from end to end is a transit across it."""
_SLOWEST = 0.1
"""Of the planned speed. Below it the aircraft hovers, and has no course."""
_SWERVE_S = 5.0
"""A run goes on after so long off course, as at a corridor's corner."""
_SHORTEST_PIECE_S = 5.0
_FURTHEST = 0.75
"""Strips' widths between a line and a pass of it. Further off, it is a pass of the neighbour."""
_NEAR = 0.3
"""Of a strip's width, or of the flying height."""
_SAME_PATH = 2.0
"""Metres. A run so near its line is a pass of it, even if a transit is nearer still."""
_AT_END = 0.01
"""Metres. A fix beyond a line's end has that end for its station."""


@dataclass(frozen=True, eq=False)
class Pass:
    """A flight along a line, or along part of it. The arrays are (n,), in flying order."""

    planned: PlannedLine
    trail: Trail
    fixes: Ints
    """Their places in the trail."""
    stations: Floats
    left: Floats
    """Metres to the left of the line, looking along its planned direction."""

    @property
    def way(self) -> int:
        """1 as planned, and -1 the other way."""
        return 1 if self.stations[-1] > self.stations[0] else -1

    @cached_property
    def drift(self) -> float:
        return float(np.median(abs(self.left)))

    @cached_property
    def above(self) -> float:
        """Metres above the line."""
        return float(np.median(self.trail.altitudes[self.fixes] - self.planned.altitude(self.stations)))

    @property
    def times(self) -> Floats:
        return self.trail.times[self.fixes]

    @cached_property
    def span(self) -> tuple[float, float]:
        """The stations at which it starts and ends. A line's end that lies between two fixes counts as reached."""
        ends = []
        for fix, station, way in ((0, self.stations[0], -self.way), (-1, self.stations[-1], self.way)):
            end = self.planned.length if way > 0 else 0.0
            speed = max(abs(self.trail.velocities[self.fixes[fix]]), self.planned.speed)
            ends.append(end if abs(end - station) <= speed * (1.5 * self.trail.interval + 0.5) else float(station))
        return ends[0], ends[1]

    @property
    def share(self) -> float:
        return abs(self.span[1] - self.span[0]) / self.planned.length

    @cached_property
    def period(self) -> tuple[float, float]:
        """The times at the ends of `span`."""
        speeds = abs(self.trail.velocities[self.fixes[[0, -1]]])
        before, after = abs(self.stations[[0, -1]] - self.span) / speeds
        return float(self.times[0] - before), float(self.times[-1] + after)


def find_passes(lines: Sequence[PlannedLine], trails: Sequence[Trail], other_legs: Sequence[Track]) -> list[Pass]:
    """In flying order. `other_legs` are the plan's turns and transits, on which the laser is off."""
    runs = []
    for trail in trails:
        tree = shapely.STRtree(np.asarray(shapely.points(trail.points.real, trail.points.imag)))
        for line in lines:
            beside = np.sort(tree.query(line.shape, "dwithin", distance=line.width))
            runs += [run for run in _runs(line, trail, beside) if _keeps_to_its_line(run)]
    if runs and other_legs:
        elsewhere = _Legs(other_legs, min(line.width for line in lines) / 10)
        runs = [run for run in runs if not _is_on_another_leg(run, elsewhere)]

    # Each line gets a pass before any gets a second, since a corridor may be flown twice on one centre line.
    runs.sort(key=lambda run: (run.share < 0.5, _distance(run)))
    passes: list[Pass] = []
    for run in runs:
        is_first = run.share >= 0.5 and not any(taken.planned is run.planned for taken in passes)
        if is_first and not any(_compete(run, taken) for taken in passes):
            passes.append(run)
    # Pieces and repeats must lie nearer, or a turn or the climb from the airfield would be one.
    offsets = {trail: [one.above for one in passes if one.trail is trail] for trail in trails}
    for run in runs:
        off_height = abs(run.above - np.median(offsets[run.trail] or [one.above for one in passes] or [0]))
        is_near = run.drift <= _NEAR * run.planned.width and off_height <= _NEAR * run.planned.height
        if is_near and not any(_compete(run, taken) for taken in passes):
            passes.append(run)
    return sorted(passes, key=lambda one: (trails.index(one.trail), one.fixes[0]))


def best_passes(passes: Sequence[Pass], most: int) -> list[Pass]:
    """Without those whose whole stretch `most` longer or nearer passes of the same line have flown."""
    kept: list[Pass] = []
    for one in sorted(passes, key=lambda one: (-one.share, _distance(one))):
        spans = [other.span for other in kept if other.planned is one.planned]
        if sum(min(span) <= min(one.span) and max(span) >= max(one.span) for span in spans) < most:
            kept.append(one)
    return [one for one in passes if one in kept]


def _runs(line: PlannedLine, trail: Trail, beside: Ints) -> Iterator[Pass]:
    """`beside` are the fixes within a strip's width of the line."""
    stations, left = line.locate(trail.points[beside])
    velocities = trail.velocities[beside] * line.course(stations).conj()
    abeam = (stations > _AT_END) & (stations < line.length - _AT_END)
    moving = abs(velocities) > _SLOWEST * line.speed
    along = np.flatnonzero(abeam & moving & (abs(velocities.real) >= abs(velocities) * np.cos(_ON_COURSE)))
    fixes, stations, left, ways = beside[along], stations[along], left[along], np.sign(velocities.real[along])

    strayed = np.diff(fixes) > np.diff(along)
    swerved = (np.diff(fixes) > 1) & (abs(np.diff(stations)) > line.speed * max(_SWERVE_S, 3 * trail.interval))
    # Where a line comes back past itself, the nearest station can leap.
    leapt = abs(np.diff(stations)) > abs(np.diff(trail.points[fixes])) + 2 * line.width
    cuts = np.flatnonzero(strayed | swerved | leapt | (np.diff(ways) != 0)) + 1
    for own in np.split(np.arange(len(fixes)), cuts):
        onward = stations[own] * ways[own]
        own = own[np.diff(np.maximum.accumulate(onward), prepend=-np.inf) > _AT_END]
        if len(own) > 1:
            yield Pass(line, trail, fixes[own], stations[own], left[own])


def _keeps_to_its_line(run: Pass) -> bool:
    width, is_piece = run.planned.width, run.share < 0.5
    if run.drift > width * _FURTHEST:
        return False
    if is_piece and np.ptp(run.times) < _SHORTEST_PIECE_S:
        return False
    (first, last), (start, end) = (map(np.median, np.array_split(each, 2)) for each in (run.left, run.stations))
    # A short line is over before the aircraft has settled on it.
    settling = 0.0 if is_piece else 0.15 * width
    return bool(abs(last - first) <= max(abs(end - start) * np.tan(_CROSSING), settling))


def _distance(run: Pass) -> float:
    """From its line. Height tells apart lines that lie one over the other, but counts little: its datum may be off."""
    return run.drift + 0.01 * abs(run.above)


class _Legs:
    """The plan's turns and transits, as points about `spacing` apart. Places are (n, 3): east, north and altitude."""

    def __init__(self, tracks: Sequence[Track], spacing: float) -> None:
        parts = []
        for track in tracks:
            along = np.linspace(0, track.distances[-1], int(track.distances[-1] / spacing) + 2)
            axes = track.points.real, track.points.imag, track.altitudes
            parts.append(np.column_stack([np.interp(along, track.distances, axis) for axis in axes]))
        self._tree = KDTree(np.concatenate(parts))
        self._steps = np.concatenate([np.gradient(part, axis=0) for part in parts])

    def distances(self, places: Floats) -> Floats:
        nearest = self._tree.query(places)[1]
        away, steps = places - self._tree.data[nearest], self._steps[nearest]
        along = np.clip((away * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9), -0.5, 0.5)
        return np.asarray(np.linalg.norm(away - along[:, None] * steps, axis=1))


def _is_on_another_leg(run: Pass, legs: _Legs) -> bool:
    fixes = run.trail.only(run.fixes)
    to_line = np.median(np.hypot(run.left, fixes.altitudes - run.planned.altitude(run.stations)))
    to_leg = np.median(legs.distances(np.column_stack([fixes.points.real, fixes.points.imag, fixes.altitudes])))
    return bool(to_line > _SAME_PATH and to_leg < min(to_line / 2, _NEAR * run.planned.width))


def _compete(run: Pass, taken: Pass) -> bool:
    """Whether the two claim the same part of the flight. Lines that follow each other end to end may share a little."""
    shared = min(run.fixes[-1], taken.fixes[-1]) - max(run.fixes[0], taken.fixes[0])
    if run.trail is not taken.trail or shared <= 0:
        return False
    shorter = min(np.ptp(run.fixes), np.ptp(taken.fixes))
    return bool(shared > shorter / 2 or run.drift > taken.drift + _NEAR * run.planned.width)
