"""Chooses the vertices of a path that an autopilot needs. limits.py then holds the short cuts against the ground."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points

LONGEST_STEP_M = 10_000.0
"""Over this distance it does not matter whether an autopilot steers a great circle or a grid line."""
STRAIGHT_M = 0.01
"""A vertex that is this near to the straight between its neighbours marks only a change of speed."""
RATE_SLACK = 1.005
"""A chord of 20° is this much shorter than its arc, and so steeper. An aeroplane still flies the arc."""


class Leeway(NamedTuple):
    """How far, in metres, a short cut may pass from a vertex."""

    aside: float
    below: float
    above: float


@dataclass(frozen=True)
class Steady:
    """An aircraft that keeps its airspeed, so that a short cut is a steeper climb."""

    airspeeds: Sequence[float]
    """From each vertex on."""
    wind: complex
    climb_rate: float
    descent_rate: float

    def can_fly(self, vertex: int, step: complex, rise: float) -> bool:
        felt = self.wind * step.conjugate() / abs(step) if step else 0j
        ground_speed = felt.real + math.sqrt(max(self.airspeeds[vertex] ** 2 - felt.imag**2, 0))
        rate = self.climb_rate if rise > 0 else self.descent_rate
        return abs(rise) * ground_speed <= RATE_SLACK * rate * abs(step)


@dataclass(frozen=True, eq=False)
class Polyline:
    """A path in space. Both arrays are (n,)."""

    points: Points
    altitudes: Floats

    @cached_property
    def along(self) -> Floats:
        return np.append(0.0, np.cumsum(np.hypot(np.abs(np.diff(self.points)), np.diff(self.altitudes))))

    def offsets(self, first: int, last: int) -> tuple[Floats, Floats]:
        """How far beside and how far above each vertex from `first` to `last` the straight between those two passes.

        Points at equal shares of both ways are compared. Between vertices their differences are linear.
        """
        own = slice(first, last + 1)
        points, altitudes, along = self.points[own], self.altitudes[own], self.along[own]
        share = (along - along[0]) / max(along[-1] - along[0], 1e-9)
        aside = np.abs(points[0] + share * (points[-1] - points[0]) - points)
        return aside, altitudes[0] + share * (altitudes[-1] - altitudes[0]) - altitudes

    def furthest(self, first: int, last: int) -> int | None:
        """The vertex that the straight misses by most. None where the path is that straight."""
        if last - first < 2:
            return None
        misses = np.hypot(*self.offsets(first, last))
        return first + int(misses.argmax()) if misses.max() > STRAIGHT_M else None

    def bends(self, first: int, last: int) -> list[int]:
        """`first`, `last`, and the vertices between them at which the path changes direction."""
        found, spans = [first, last], [(first, last)]
        while spans:
            start, end = spans.pop()
            middle = self.furthest(start, end)
            if middle is None and end - start > 1 and self.along[end] - self.along[start] > LONGEST_STEP_M:
                middle = (start + end) // 2
            if middle is not None:
                found.append(middle)
                spans += [(start, middle), (middle, end)]
        return sorted(found)

    def angles(self) -> Floats:
        """(n,): radians by which the path turns at each vertex. The ends have 0."""
        steps = np.column_stack([np.diff(self.points.real), np.diff(self.points.imag), np.diff(self.altitudes)])
        across = np.linalg.norm(np.cross(steps[:-1], steps[1:]), axis=1)
        return np.concatenate([[0.0], np.arctan2(across, (steps[:-1] * steps[1:]).sum(axis=1)), [0.0]])


class _Candidate(NamedTuple):
    """In plain numbers, which are faster than arrays for the few vertices of a short cut."""

    vertex: int
    place: complex
    altitude: float
    along: float
    turned: float
    """All the turning up to here, this vertex's included."""
    leeway: Leeway


@dataclass(frozen=True)
class Thinning:
    """A short cut stays within the leeway of each vertex that it leaves out, within the rates, and out of the zones."""

    path: Polyline
    leeways: Sequence[Leeway]
    widest_bend: float
    zones: shapely.STRtree
    steady: Steady | None
    """None for an aircraft that slows down to climb. Its vertices include changes of speed, which are no waypoints."""

    def keep(self, anchors: Sequence[int]) -> list[int]:
        """The vertices to fly. `anchors` stay whatever the path does there, and include both its ends."""
        kept = [anchors[0]]
        for first, last in pairwise(anchors):
            way = self._candidates(list(range(first, last + 1)) if self.steady else self.path.bends(first, last))
            start = 0
            for end in range(2, len(way)):
                if not self._may_cut(way[start : end + 1]):
                    start = end - 1
                    kept.append(way[start].vertex)
            kept.append(last)
        return kept

    def _candidates(self, vertices: list[int]) -> list[_Candidate]:
        if len(vertices) < 3:
            return []
        own = Polyline(self.path.points[vertices], self.path.altitudes[vertices])
        columns = [column.tolist() for column in (own.points, own.altitudes, own.along, np.cumsum(own.angles()))]
        return list(map(_Candidate, vertices, *columns, [self.leeways[vertex] for vertex in vertices]))

    def _may_cut(self, way: list[_Candidate]) -> bool:
        first, *inner, last = way
        length, step, rise = last.along - first.along, last.place - first.place, last.altitude - first.altitude
        if length > LONGEST_STEP_M or inner[-1].turned - first.turned > self.widest_bend:
            return False
        if self.steady and not self.steady.can_fly(first.vertex, step, rise):
            return False
        for vertex in inner:
            share = (vertex.along - first.along) / max(length, 1e-9)
            aside = abs(first.place + share * step - vertex.place)
            above = first.altitude + share * rise - vertex.altitude
            if aside > vertex.leeway.aside or not -vertex.leeway.below <= above <= vertex.leeway.above:
                return False
        ends = [(vertex.place.real, vertex.place.imag) for vertex in (first, last)]
        return not (len(self.zones) and self.zones.query(shapely.LineString(ends), predicate="intersects").size)
