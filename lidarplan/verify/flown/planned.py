"""A planned line, as something to measure a track against."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points
from lidarplan.plan import Line, Plan
from lidarplan.site.frame import Frame
from lidarplan.verify.swath import Swath, plan_swaths
from lidarplan.verify.track import bends, distances


@dataclass(frozen=True, eq=False)
class PlannedLine:
    """A station is a distance along it from its planned start, in metres."""

    line: Line
    swath: Swath

    @cached_property
    def stations(self) -> Floats:
        return distances(self.swath.points)

    @cached_property
    def shape(self) -> shapely.LineString:
        corners = self.swath.points[bends(self.swath.points)]
        return shapely.LineString(np.column_stack([corners.real, corners.imag]))

    @property
    def length(self) -> float:
        return float(self.stations[-1])

    @property
    def speed(self) -> float:
        """The mean, over the ground."""
        return self.length / float(np.ptp(self.swath.times))

    @property
    def height(self) -> float:
        """About that above the ground."""
        lowest = float(self.swath.altitudes.min())
        return max(lowest - self.line.lowest_ground_m, self.line.altitude_m - self.line.highest_ground_m, 1.0)

    @property
    def width(self) -> float:
        """Of its strip, which is how far off its neighbours lie. A sliver of a strip still has room for drift."""
        swath = 2 * self.height * float(np.tan(self.swath.half_angle))
        return max(self.line.strip_width_m, swath / 4)

    def point(self, stations: Floats) -> Points:
        return np.asarray(np.interp(stations, self.stations, self.swath.points), np.complex128)

    def altitude(self, stations: Floats) -> Floats:
        return np.asarray(np.interp(stations, self.stations, self.swath.altitudes))

    def time(self, stations: Floats) -> Floats:
        return np.asarray(np.interp(stations, self.stations, self.swath.times))

    def course(self, stations: Floats) -> Points:
        """Unit vectors."""
        steps = self.point(stations + 0.5) - self.point(stations - 0.5)
        return np.asarray(np.exp(1j * np.angle(steps)))

    def locate(self, points: Points) -> tuple[Floats, Floats]:
        """The nearest station to each point, and how far to the left of it the point lies."""
        stations = np.asarray(shapely.line_locate_point(self.shape, shapely.points(points.real, points.imag)))
        away = (points - self.point(stations)) * self.course(stations).conj()
        return stations, np.copysign(abs(away), away.imag)


def planned_lines(plan: Plan, frame: Frame) -> list[PlannedLine]:
    """Those that are still to fly, by name."""
    lines = {line.name: line for line in plan.lines}
    found = [PlannedLine(lines[swath.name], swath) for swath in plan_swaths(plan, frame) if swath.name in lines]
    return sorted(found, key=lambda each: each.line.name)
