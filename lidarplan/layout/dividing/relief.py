"""Cuts blocks by their terrain, so that no level line has to span a valley and a peak."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from lidarplan.arrays import Floats, Points
from lidarplan.flight.safe_altitude import pooled
from lidarplan.layout.block import Block
from lidarplan.layout.dividing.parts import MAX_BLOCKS
from lidarplan.layout.level.cross_section import grid_within
from lidarplan.site.terrain import Terrain

CELLS = 5000
"""About so many stand for a block's ground."""
CUT_DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 180, 22.5)))
SLABS = 12
"""Equal parts of a block, between any two of which it may be cut."""
EXCESS_PRICE = 30.0
"""A line with a tenth too much relief counts 1 + a tenth of this times, so that each cut has something to gain."""
SEAM = 0.02
"""Each part reaches this share of a strip's width past a cut."""


@dataclass(frozen=True)
class Division:
    blocks: tuple[Block, ...]
    distance: float
    """A guess at the metres of flight."""


@dataclass(frozen=True)
class _Part:
    shape: shapely.MultiPolygon
    distance: float
    is_too_rough: bool
    cut: tuple[complex, float] | None
    """The best one: the direction square to it, and its place in that direction."""
    saving: float


@dataclass(frozen=True)
class ReliefCutter:
    terrain: Terrain
    tracks: Points
    """The directions that lines may have."""
    reliefs: Floats
    """Rising, up to the most that a line may span."""
    strips: Floats
    """The width of a strip with each of those reliefs."""
    turn_length: float

    def divisions(self, blocks: Sequence[Block]) -> Iterator[Division]:
        """The blocks as they are, and then with one more cut each time. Blocks that are too rough are cut first."""
        parts = [self._part(block.shape) for block in blocks]
        while True:
            shapes = sorted((part.shape for part in parts), key=lambda shape: -shape.area)
            yield Division(tuple(map(Block, shapes)), sum(part.distance for part in parts))
            chosen = max(parts, key=lambda part: (part.is_too_rough, part.saving))
            if len(parts) >= MAX_BLOCKS or chosen.cut is None or not (chosen.is_too_rough or chosen.saving > 0):
                return
            parts = [part for part in parts if part is not chosen]
            parts += [self._part(shape) for shape in self._halves(chosen.shape, *chosen.cut) if not shape.is_empty]

    def _part(self, shape: shapely.MultiPolygon) -> _Part:
        grid = grid_within(Block(shape), self.terrain.grids[0])
        grid = pooled(grid, math.ceil(math.sqrt(max(int(np.count_nonzero(~np.isnan(grid.low))), 1) / CELLS)))
        row, column = np.nonzero(~np.isnan(grid.low))
        if len(row) < SLABS:
            return _Part(shape, self.turn_length, False, None, -math.inf)
        points = complex(grid.west, grid.south) + (column + 0.5 + 1j * (row + 0.5)) * grid.cell
        heights = np.array([grid.low[row, column], -grid.high[row, column]], float)

        # Shaped (tracks, cells). Every figure is one whose least over a strip's cells is wanted.
        turned = points / self.tracks[:, None]
        strips = ((turned.imag - turned.imag.min(axis=1, keepdims=True)) / (1.5 * grid.cell)).astype(np.intp)
        figures = [*(np.broadcast_to(height, turned.shape) for height in heights), turned.real, -turned.real]
        shape_of_table = SLABS, len(self.tracks), int(strips.max()) + 1

        cuts = []
        for direction in CUT_DIRECTIONS.tolist():
            places = (points / direction).real
            edges = np.quantile(places, np.arange(1, SLABS) / SLABS)
            slabs = np.searchsorted(edges, places)
            owners = np.ravel_multi_index((slabs, np.arange(len(self.tracks))[:, None], strips), shape_of_table)
            table = np.full((len(figures), *shape_of_table), np.inf)
            for least, values in zip(table, figures, strict=True):
                np.minimum.at(least.reshape(-1), owners.ravel(), values.ravel())
            before, is_rough = self._distances(np.minimum.accumulate(table, axis=1), grid.cell)
            after, _ = self._distances(np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1], grid.cell)
            totals = before[:-1] + after[1:] + self.turn_length
            cuts.append((float(totals.min()), direction, float(edges[totals.argmin()])))
        total, direction, place = min(cuts, key=lambda cut: round(cut[0], 3))
        return _Part(shape, float(before[-1]), bool(is_rough[-1]), (direction, place), float(before[-1]) - total)

    def _distances(self, table: Floats, cell: float) -> tuple[Floats, Floats]:
        """Each part's flight on its best track, and whether all tracks are too rough.

        `table` is shaped (figures, parts, tracks, strips), with infinities in the empty strips.
        """
        is_filled = np.isfinite(table[0])
        low, minus_high, start, minus_end = np.where(is_filled, table, 0)
        relief, length = -minus_high - low, -minus_end - start + cell
        lines = is_filled * 1.5 * cell / np.interp(relief, self.reliefs, self.strips)
        excess = np.maximum(relief / self.reliefs[-1] - 1, 0)
        worst = excess.max(axis=-1)
        distances = (lines * (length + self.turn_length) * (1 + EXCESS_PRICE * excess)).sum(axis=-1) * (1 + worst)
        return distances.min(axis=-1), worst.min(axis=-1) > 0

    def _halves(self, shape: shapely.MultiPolygon, direction: complex, place: float) -> Iterator[shapely.MultiPolygon]:
        far, seam = 2 * float(np.abs(shape.bounds).sum()), SEAM * float(self.strips[-1])
        for side in -1, 1:
            corners = np.array([-seam - 1j * far, -seam + 1j * far, far + 1j * far, far - 1j * far])
            corners = (place + side * corners) * direction
            pieces = shapely.get_parts(
                shape.intersection(shapely.Polygon(np.column_stack([corners.real, corners.imag])))
            )
            yield shapely.MultiPolygon([piece for piece in pieces if piece.area])
