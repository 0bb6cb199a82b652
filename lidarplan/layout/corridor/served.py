"""The ground that a corridor's lines serve in passing, where a branch needs no line of its own."""

import numpy as np
import shapely

from lidarplan.arrays import Points
from lidarplan.flight.line import Line
from lidarplan.flight.path import Course, distances_along
from lidarplan.layout.corridor import spine
from lidarplan.layout.following.ground import Ground
from lidarplan.layout.following.ribbon import Ribbon, Sight

ROWS = 10
"""To each side."""
CHUNK = 15
"""Stations that share one width."""


class Served:
    def __init__(self, ground: Ground, sight: Sight, step: float, half_width: float) -> None:
        self._ground, self._sight, self._step, self._half_width = ground, sight, step, half_width
        self._shapes: list[shapely.Geometry] = []
        """A centre line within one of these has all of its corridor served."""

    def add(self, line: Line, run_on: float) -> None:
        """A scanner that crabs, or looks ahead, may miss the ground within `run_on` of the line's ends."""
        if line.length < 2 * run_on + self._step:
            return
        course, sight = line.surveyed.between(run_on, line.length - run_on), self._sight
        track = Course(course.points, 0 * course.altitudes).without_idle_vertices(0.01)
        points, left = spine.stations(track.points, 0.0, self._step)
        offsets = np.linspace(-sight.reach, sight.reach, 2 * ROWS + 1)
        ribbon = Ribbon(points, left, offsets, *self._ground.bounds(points + offsets[:, None] * left))
        stations = distances_along(points)
        # A kink of the profile may lie between two stations.
        altitudes = np.interp(stations + self._step * np.array([[-1], [0], [1]]), course.distances, course.altitudes)
        if np.ptp(course.altitudes):
            altitudes += np.abs(np.diff(altitudes, axis=0)).max(axis=0) * np.array([[-1], [0], [1]]) / 2
        rows, holds = np.zeros(len(points)), np.ones(len(points), bool)
        for count in range(1, ROWS + 1):
            band = ribbon.beside(ROWS - count, ROWS + count).band(slice(None), 0.0, sight)
            holds &= (band.floor <= altitudes.min(axis=0)) & (band.top >= altitudes.max(axis=0))
            rows += holds
        chunks = []
        for first in range(0, len(points) - 1, CHUNK):
            own = slice(max(first - 1, 0), first + CHUNK + 2)
            way = shapely.LineString(np.column_stack([points[own].real, points[own].imag])).simplify(0.01)
            chunks.append(way.buffer(rows[own].min() * sight.reach / ROWS, cap_style="flat", quad_segs=16))
        inner = shapely.union_all(chunks).buffer(-1.02 * self._half_width - self._step / 2)
        self._shapes.append(inner)

    def rest_of(self, run: Points) -> Points | None:
        """Without the ends that are served; None if all of it is."""
        course = Course(run, np.zeros(len(run)))
        places = np.linspace(0, course.length, int(2 * course.length / self._step) + 2)
        points = np.asarray(np.interp(places, course.distances, run), complex)
        samples = np.asarray(shapely.points(points.real, points.imag))
        is_open = np.ones(len(points), bool)
        is_open[shapely.STRtree(samples).query(np.array(self._shapes, object), "contains")[1]] = False
        if not is_open.any():
            return None
        first, last = (np.flatnonzero(is_open)[[0, -1]] + [-1, 1]).clip(0, len(points) - 1)
        return course.between(float(places[first]), float(places[last])).points
