"""Cuts a block at its bends, so that each arm of a corridor can be flown along its length.

An elbow takes twice as long without it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import split

from lidarplan.layout.block import Block
from lidarplan.layout.dividing.parts import MAX_BLOCKS

WORTHWHILE = 0.85
"""A division is offered to the optimiser if it seems to need no more than this share of the distance."""
MOST_CORNERS = 80
"""Of the sketch in which cuts are sought. Each inward corner costs a trial cut."""
SEAM = 0.05
"""Each arm reaches this share of a strip's width past a cut, so that the seam has overlap too."""


@dataclass(frozen=True)
class Cutter:
    strip: float
    """The width of an ordinary strip."""
    turn_length: float

    def divided(self, blocks: Sequence[Block]) -> tuple[Block, ...]:
        """The blocks after the cuts, largest first; none where cutting gains too little.

        It goes on cutting whatever each cut saves, since a winding shape gains little from the first few.
        """
        shapes = [block.shape for block in blocks]
        best: list[shapely.MultiPolygon] = []
        least = WORTHWHILE * sum(map(self._distance, shapes))
        cuts = [self._best_cut(shape) for shape in shapes]
        while len(shapes) < MAX_BLOCKS and (open_cuts := [(cut[0], n) for n, cut in enumerate(cuts) if cut]):
            _, number = max(open_cuts)
            cut, cuts[number] = cuts[number], None
            if cut and (arms := self._arms(shapes[number], cut[1])):
                shapes[number : number + 1], cuts[number : number + 1] = arms, map(self._best_cut, arms)
                if (distance := sum(map(self._distance, shapes))) < least:
                    best, least = list(shapes), distance
        return tuple(Block(shape) for shape in sorted(best, key=lambda shape: -shape.area))

    def _distance(self, shape: BaseGeometry) -> float:
        """A guess at the flight over a shape on one heading. Lines cross about half of its bays."""
        corners = shapely.get_coordinates(shapely.oriented_envelope(shape)) @ [1, 1j]
        lines = np.abs(np.diff(corners)).min() / self.strip + 0.5
        return float((shape.area + shape.convex_hull.area) / 2 / self.strip + lines * self.turn_length)

    def _best_cut(self, shape: shapely.MultiPolygon) -> tuple[float, shapely.LineString] | None:
        """Through the largest part, with the distance that it saves."""
        part, tolerance = max(shape.geoms, key=lambda polygon: polygon.area), self.strip / 8
        if part.area > WORTHWHILE * part.convex_hull.area:
            return None
        sketch = shapely.Polygon(part.exterior).simplify(tolerance)
        while shapely.get_num_coordinates(sketch) > MOST_CORNERS:
            sketch = sketch.simplify(tolerance := 1.5 * tolerance)
        tried = []
        for line in _bisectors(sketch, overshoot=3 * tolerance):
            if len(arms := split(sketch, line).geoms) == 2:
                tried.append((self._distance(sketch) - sum(map(self._distance, arms)), line))
        return max(tried, key=lambda cut: cut[0], default=None)

    def _arms(self, shape: shapely.MultiPolygon, line: shapely.LineString) -> list[shapely.MultiPolygon]:
        """The two largest pieces, each with the other pieces and parts that lie nearest to it."""
        part = max(shape.geoms, key=lambda polygon: polygon.area)
        own = sorted(split(shapely.Polygon(part.exterior), line).geoms, key=lambda piece: -piece.area)
        if len(own) < 2:
            return []
        pieces = np.array([*own, *(other for other in shape.geoms if not other.equals_exact(part, 0))])
        nearest = shapely.distance(shapely.point_on_surface(pieces)[:, None], pieces[None, :2]).argmin(axis=1)
        reaches = [shapely.union_all(pieces[nearest == arm]).buffer(SEAM * self.strip, quad_segs=2) for arm in (0, 1)]
        arms = [shapely.get_parts(shape.intersection(reach)) for reach in reaches]
        return [shapely.MultiPolygon([piece for piece in arm if piece.area]) for arm in arms]


def _bisectors(outline: BaseGeometry, overshoot: float) -> Iterator[shapely.LineString]:
    """From each corner that points inwards, straight across to the other side."""
    ring = (shapely.get_coordinates(shapely.orient_polygons(outline)) @ [1, 1j])[:-1]
    before, after = (steps / np.abs(steps) for steps in (ring - np.roll(ring, 1), np.roll(ring, -1) - ring))
    for corner, inward in zip(*(each[(after / before).imag < 0] for each in (ring, before - after)), strict=True):
        inward /= abs(inward)
        ray = _segment(corner + 1e-3 * inward, corner + outline.length * inward)
        hits = shapely.get_coordinates(ray.intersection(outline.boundary)) @ [1, 1j]
        if hits.size:
            yield _segment(corner - overshoot * inward, corner + (np.abs(hits - corner).min() + overshoot) * inward)


def _segment(start: complex, end: complex) -> shapely.LineString:
    return shapely.LineString([(start.real, start.imag), (end.real, end.imag)])
