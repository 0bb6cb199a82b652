"""Breaks lines that run straight for too long, since an IMU's heading drifts until the aircraft turns."""

import math
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.flight.line import Line
from lidarplan.flight.order.network import NO_TURN
from lidarplan.flight.path import Path, distances_along
from lidarplan.flight.vehicles.vehicle import Vehicle

CUT_OVERLAP = 3.0
"""Seconds of flight that the parts of a cut line share."""
MOST_PARTS = 1000


def within_line_time(lines: list[Line], vehicle: Vehicle, limit: float) -> list[Line]:
    """In either direction. The first parts of neighbouring lines form one group, the second parts another."""
    return [
        replace(part, group=line.group if line.is_cross else line.group * MOST_PARTS + number)
        for line in lines
        for number, part in enumerate(_parts(line, vehicle, limit))
    ]


def _parts(line: Line, vehicle: Vehicle, limit: float) -> list[Line]:
    passes = (vehicle.fly(way) for way in (line, line.reversed()))
    longest = [_longest_straight(flown.line) if flown else (0.0, 0.0, 0.0) for flown in passes]
    seconds, start, end = max(longest)
    if seconds <= limit:
        return [line]
    if seconds != longest[0][0]:
        start, end = line.length - end, line.length - start
    overlap = CUT_OVERLAP * (end - start) / seconds
    count = math.ceil(seconds / (limit - CUT_OVERLAP))
    places = np.linspace(start, end, count + 1)[1:-1].tolist()
    return [piece for part in line.cut(places, overlap) for piece in _parts(part, vehicle, limit)]


def _longest_straight(path: Path) -> tuple[float, float, float]:
    """The seconds of the longest stretch without a turn, and the distances at which it starts and ends."""
    points, times = path.track.points, path.track.times
    distances: Floats = distances_along(points)
    headings = np.unwrap(np.angle(np.diff(points)))
    longest = 0.0, 0.0, 0.0
    for first in np.flatnonzero(np.abs(np.diff(headings, prepend=np.inf)) > 1e-6).tolist():
        turned = np.flatnonzero(np.abs(headings[first:] - headings[first]) > NO_TURN)
        last = first + int(turned[0]) if turned.size else len(headings)
        longest = max(longest, (float(times[last] - times[first]), float(distances[first]), float(distances[last])))
    return longest
