"""Chooses the vertices of a leg that an autopilot needs to keep the leg's clearance."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points

LONGEST_STEP_M = 10_000.0
"""Over this distance it does not matter whether an autopilot steers a great circle or a grid line."""
WIDEST_BEND = math.radians(28)
LIFT_M = 0.5
"""A climb in wind is no straight ramp over the ground. Flown this much higher, it needs far fewer points."""
HEADROOM_M = 2.0


class _Vertex(NamedTuple):
    place: complex
    along_m: float
    planned_m: float
    flown_m: float
    bend: float
    """All the turning from the leg's start up to here, this vertex's included."""


@dataclass(frozen=True)
class Thinning:
    """A short cut stays within `sideways_m` of the planned path, never below it, and out of the zones."""

    sideways_m: float
    zones: shapely.STRtree

    def keep(self, path: Points, altitudes: Floats) -> list[tuple[int, float]]:
        """The index and altitude of each vertex to fly. Both ends stay as they are."""
        vertices = _vertices(path, altitudes)
        kept = [0]
        for end in range(2, len(vertices)):
            if not self._may_cut(vertices[kept[-1] : end + 1]):
                kept.append(end - 1)
        return [(index, vertices[index].flown_m) for index in (*kept, len(vertices) - 1)]

    def _may_cut(self, way: list[_Vertex]) -> bool:
        first, *inner, last = way
        length = last.along_m - first.along_m
        if length > LONGEST_STEP_M or inner[-1].bend - first.bend > WIDEST_BEND:
            return False
        # Points at equal shares of both ways are compared. Between vertices their differences are linear.
        for vertex in inner:
            share = (vertex.along_m - first.along_m) / max(length, 1e-9)
            aside = abs(first.place + share * (last.place - first.place) - vertex.place)
            above = first.flown_m + share * (last.flown_m - first.flown_m) - vertex.planned_m
            if aside > self.sideways_m or not -1e-9 <= above <= HEADROOM_M:
                return False
        ends = [(vertex.place.real, vertex.place.imag) for vertex in (first, last)]
        return not (len(self.zones) and self.zones.query(shapely.LineString(ends), predicate="intersects").size)


def _vertices(path: Points, altitudes: Floats) -> list[_Vertex]:
    """As plain numbers, which are faster than arrays for the few vertices of a short cut."""
    steps, slopes = np.diff(path), np.sign(np.diff(altitudes))
    along = np.r_[0, np.cumsum(np.abs(steps))]
    flown = altitudes + LIFT_M * np.r_[False, slopes[:-1] * slopes[1:] > 0, False]
    bend = np.cumsum(np.r_[0, np.abs(np.angle(steps[1:] * steps[:-1].conj())), 0])
    return list(map(_Vertex, path.tolist(), along.tolist(), altitudes.tolist(), flown.tolist(), bend.tolist()))
