"""Ways through the air: a course has places and altitudes, a track places and times, and a path all three."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats, Points

SAME_PLACE = 0.01
"""Metres. A vertex this near to the end of a piece would only make a segment without a direction."""


@dataclass(frozen=True)
class Pose:
    position: complex
    track: complex
    """The unit vector of the motion over the ground."""

    def ahead(self, distance: float) -> "Pose":
        return Pose(self.position + distance * self.track, self.track)


@dataclass(frozen=True, eq=False)
class Course:
    """Vertices with an altitude each. Beyond its ends it goes on straight and level."""

    points: Points
    altitudes: Floats

    @cached_property
    def distances(self) -> Floats:
        """Over the ground, from the first vertex to each."""
        return distances_along(self.points)

    @property
    def length(self) -> float:
        return float(self.distances[-1])

    def pose_at(self, distance: float) -> Pose:
        """At a vertex, it points along the segment that ends there."""
        segment = min(max(int(self.distances.searchsorted(distance)) - 1, 0), len(self.points) - 2)
        start, end = self.points[segment : segment + 2].tolist()
        return Pose(start, (end - start) / abs(end - start)).ahead(distance - float(self.distances[segment]))

    def altitude_at(self, distance: float) -> float:
        return float(np.interp(distance, self.distances, self.altitudes))

    def between(self, start: float, end: float) -> "Course":
        """The piece between two distances along it.

        >>> Course(np.array([0j, 100]), np.array([50.0, 60])).between(50, 120).altitudes.tolist()
        [55.0, 60.0, 60.0]
        """
        inner = (self.distances > start + SAME_PLACE) & (self.distances < end - SAME_PLACE)
        points = np.concatenate([[self.pose_at(start).position], self.points[inner], [self.pose_at(end).position]])
        return Course(
            points, np.concatenate([[self.altitude_at(start)], self.altitudes[inner], [self.altitude_at(end)]])
        )

    def without_idle_vertices(self, tolerance: float = 1e-6) -> "Course":
        """Keeps the vertices at which the course bends or changes its slope, to within `tolerance` metres."""
        places = np.column_stack([self.points.real, self.points.imag, self.altitudes])
        kept = np.zeros(len(places), bool)
        kept[[0, -1]] = True
        pieces = [(0, len(places) - 1)]
        while pieces:  # Douglas and Peucker's method, in three dimensions.
            first, last = pieces.pop()
            chord, offsets = places[last] - places[first], places[first + 1 : last] - places[first]
            along = (offsets @ chord / max(chord @ chord, 1e-12)).clip(0, 1)
            aside = np.linalg.norm(offsets - along[:, None] * chord, axis=1)
            if aside.size and aside.max() > tolerance:
                furthest = first + 1 + int(aside.argmax())
                kept[furthest] = True
                pieces += [(first, furthest), (furthest, last)]
        return Course(self.points[kept], self.altitudes[kept])

    def reversed(self) -> "Course":
        return Course(self.points[::-1], self.altitudes[::-1])

    @staticmethod
    def join(courses: Sequence["Course"]) -> "Course":
        """Each starts where the one before it ends."""
        points = np.concatenate([courses[0].points[:1], *(course.points[1:] for course in courses)])
        return Course(points, np.concatenate([courses[0].altitudes[:1], *(each.altitudes[1:] for each in courses)]))


@dataclass(frozen=True, eq=False)
class Track:
    """A way over the ground, with the time at each vertex from 0."""

    points: Points
    times: Floats

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    def at(self, times: Floats) -> Points:
        return np.asarray(np.interp(times, self.times, self.points), complex)

    @staticmethod
    def join(tracks: Sequence["Track"]) -> "Track":
        starts = np.cumsum([0, *(track.duration for track in tracks[:-1])])
        points = np.concatenate([tracks[0].points[:1], *(track.points[1:] for track in tracks)])
        times = np.concatenate([[0], *(track.times[1:] + start for track, start in zip(tracks, starts, strict=True))])
        return Track(points, times)


@dataclass(frozen=True, eq=False)
class Path:
    """A track with an altitude at each vertex. Both change evenly between vertices."""

    track: Track
    altitudes: Floats

    @property
    def duration(self) -> float:
        return self.track.duration

    def part(self, first: int, last: int) -> "Path":
        """From one vertex to another, which may be the same."""
        vertices = slice(first, last + 1)
        times = self.track.times[vertices] - self.track.times[first]
        return Path(Track(self.track.points[vertices], times), self.altitudes[vertices])

    @staticmethod
    def join(paths: Sequence["Path"]) -> "Path":
        altitudes = np.concatenate([paths[0].altitudes[:1], *(path.altitudes[1:] for path in paths)])
        return Path(Track.join([path.track for path in paths]), altitudes)


def distances_along(points: Points) -> Floats:
    """From the first point to each, by way of those between."""
    return np.concatenate([[0.0], np.cumsum(np.abs(points[1:] - points[:-1]))])
