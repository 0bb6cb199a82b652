"""A part of the area that is flown on one heading, and where its strips begin and end."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints, Points

SKETCH_VERTICES = 160


@dataclass(frozen=True)
class Outline:
    """Rings as one list of vertices, in which each but a ring's last starts an edge."""

    vertices: Points
    edge_starts: Ints

    @staticmethod
    def of(shape: shapely.Geometry, centre: complex) -> "Outline":
        xy, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
        return Outline(xy @ np.array([1, 1j]) - centre, np.flatnonzero(ring[1:] == ring[:-1]))


@dataclass(frozen=True, eq=False)
class Block:
    """Outlines are measured from the centre. Turned by a heading, real parts run along the lines."""

    shape: shapely.MultiPolygon

    @cached_property
    def centre(self) -> complex:
        west, south, east, north = self.shape.bounds
        return complex(west + east, south + north) / 2

    @cached_property
    def outline(self) -> Outline:
        return Outline.of(self.shape, self.centre)

    @cached_property
    def hull(self) -> Points:
        return Outline.of(self.shape.convex_hull, self.centre).vertices

    @cached_property
    def radius(self) -> float:
        return float(np.abs(self.hull).max())

    @cached_property
    def sketch(self) -> Outline:
        """A light outline for ranking candidates. Lines that are flown are always laid on the true one."""
        shape, tolerance = self.shape.simplify(1e-3), self.radius / 4000
        while shapely.get_num_coordinates(shape) > SKETCH_VERTICES and tolerance < self.radius / 50:
            shape, tolerance = shape.simplify(tolerance), tolerance * 1.5
        return Outline.of(shape, self.centre)

    @cached_property
    def is_ragged(self) -> bool:
        """Whether bays and holes are a large enough part of it that breaking lines could pay."""
        return bool(self.shape.area < 0.9 * self.shape.convex_hull.area)

    def span(self, directions: Points) -> tuple[Floats, Floats]:
        """The least and greatest position across the track, for each direction (eq. 2)."""
        across = np.outer(directions.real, self.hull.imag) - np.outer(directions.imag, self.hull.real)
        return across.min(axis=1), across.max(axis=1)

    def breadth(self, directions: Points) -> Floats:
        """Across the track."""
        first, last = self.span(directions)
        return last - first

    def wider_by(self, distance: float, along: complex) -> "Block":
        """On each side of lines in this direction, and hardly at their ends."""
        to_stretched = np.array([[along.real, -along.imag], [along.imag, along.real]]) * [50, 1]
        stretched = shapely.transform(self.shape, lambda xy: xy @ to_stretched).buffer(distance, quad_segs=4)
        shape = shapely.transform(stretched, lambda xy: xy @ np.linalg.inv(to_stretched))
        return Block(shapely.MultiPolygon(list(shapely.get_parts(shape))))
