"""Lines that stop short of the keep-out zones, and the ground that they then leave unscanned."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from lidarplan.flight.line import Line
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.extents import MIN_LENGTH, broken_at_gaps

Stretch = tuple[float, float]
"""Its start and its end, as distances along a line's course."""

_SEAM = 0.02
"""Metres by which the ground lost to one line overlaps its neighbour's, so that no sliver is left between them."""


@dataclass(frozen=True)
class ZoneCutter:
    zones: BaseGeometry
    """With the berth that a line gives them."""
    room: float
    """Metres that a line leaves ahead of it, for its run-in and its turn."""
    vehicle: Vehicle
    run_on: float
    """Metres that a line is flown beyond its ground, for a scanner that looks ahead and behind."""
    counts_whole_swath: bool
    """Whether the neighbouring strips need a line's pulses too, to meet the requirements."""

    def cut(self, lines: list[Line]) -> tuple[list[Line], BaseGeometry]:
        """What is left of one block's lines, in groups that lie side by side; and the ground that is lost."""
        kept, lost = [], []
        for line in lines:
            # Crabbing skews the scan line, so that one edge of the strip is reached late.
            overrun = max(map(abs, self._edges(line))) * abs(math.tan(self.vehicle.crab(line.track))) + self.run_on
            parts = []
            for whole in _between_gaps(line):
                own = _without(whole, self._blocked(line, whole))
                own = [part for part in own if part == whole or part[1] - part[0] > 2 * overrun + MIN_LENGTH]
                lost += [self._ground(line, start - overrun, end + overrun) for start, end in _without(whole, own)]
                parts += own
            if parts:
                kept.append(_with_parts(line, parts))
        return broken_at_gaps(kept), shapely.union_all(lost)

    def _blocked(self, line: Line, stretch: Stretch) -> list[Stretch]:
        first = stretch[0] - self.room
        way = _way(line, first, stretch[1] + self.room)
        if not self.zones.intersects(way):
            return []
        blocked = []
        for crossing in shapely.get_parts(way.intersection(self.zones)):
            along = first + shapely.line_locate_point(way, shapely.points(shapely.get_coordinates(crossing)))
            blocked.append((float(along.min()) - self.room, float(along.max()) + self.room))
        return blocked

    def _edges(self, line: Line) -> tuple[float, float]:
        """Of the ground that needs the line's pulses, as distances to its left."""
        strip = line.strip
        if not self.counts_whole_swath:
            return strip.aside - strip.width / 2, strip.aside + strip.width / 2
        reach = max(section.height for section in strip.sections) * math.tan(math.radians(line.settings.half_angle))
        return -reach, reach

    def _ground(self, line: Line, start: float, end: float) -> BaseGeometry:
        right, left = self._edges(line)
        middle = _way(line, start - _SEAM, end + _SEAM).offset_curve((left + right) / 2)
        return middle.buffer((left - right) / 2 + _SEAM, cap_style="flat")


def _way(line: Line, start: float, end: float) -> shapely.LineString:
    points = line.course.between(start, end).points
    return shapely.LineString(np.column_stack([points.real, points.imag]))


def _between_gaps(line: Line) -> list[Stretch]:
    gaps = [(line.laser_on + start, line.laser_on + end) for start, end in line.strip.gaps]
    return _without((line.laser_on, line.laser_off), gaps)


def _without(whole: Stretch, others: list[Stretch]) -> list[Stretch]:
    """
    >>> _without((0, 10), [(8, 12), (2, 4), (3, 5)])
    [(0, 2), (5, 8)]
    """
    parts, (reached, last) = [], whole
    for start, end in [*sorted(others), (last, last)]:
        if min(start, last) > reached:
            parts.append((reached, min(start, last)))
        reached = max(reached, end)
    return parts


def _with_parts(line: Line, parts: list[Stretch]) -> Line:
    on, off = parts[0][0], parts[-1][1]
    gaps = tuple((start - on, end - on) for start, end in _without((on, off), parts))
    return replace(line, laser_on=on, laser_off=off, strip=replace(line.strip, gaps=gaps))
