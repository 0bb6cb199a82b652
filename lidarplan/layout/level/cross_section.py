"""A block's lowest and highest ground as functions of the position across the track."""

import math
from dataclasses import replace

import numpy as np
import shapely

from lidarplan.arrays import Floats, Ints
from lidarplan.flight.safe_altitude import pooled
from lidarplan.layout.block import Block
from lidarplan.model.wind import direction
from lidarplan.site.terrain import Grid, Terrain

CELLS = (60_000, 200_000)
"""Fewest and most cells to pool a large block into. Pooling only widens the range of heights, which is safe."""


class Profiles:
    """Profiles in bins of equal width, the middle of the row at the block's centre. Empty bins hold infinities."""

    def __init__(self, block: Block, terrain: Terrain) -> None:
        grid = grid_within(block, terrain.grids[0])
        cells = np.count_nonzero(~np.isnan(grid.low))
        grid = pooled(grid, math.ceil(math.sqrt(cells / np.clip(cells / 4, *CELLS))))
        row, column = np.nonzero(~np.isnan(grid.low))
        # Half a cell's diagonal, so that a cell reaches no further than the bins beside its centre's.
        self.bin = 0.7072 * grid.cell
        self._x = (grid.west + (column + 0.5) * grid.cell - block.centre.real) / self.bin
        self._y = (grid.south + (row + 0.5) * grid.cell - block.centre.imag) / self.bin
        self._low = grid.low[row, column].astype(float).clip(terrain.lowest, terrain.highest)
        self._high = grid.high[row, column].astype(float).clip(terrain.lowest, terrain.highest)
        self._half = math.ceil(np.hypot(self._x, self._y).max()) + 3
        self._known: dict[float, tuple[Floats, Floats, float, float]] = {}

    def across(self, headings: Floats) -> tuple[Ints, Floats, Floats]:
        """Each heading's row in the two tables that follow: the lowest and the highest ground."""
        distinct, row = np.unique(headings, return_inverse=True)
        lows, highs = [], []
        for heading in distinct.tolist():
            low, high, _, _ = self._profile(heading)
            step = 1 if heading % 360 < 180 else -1
            lows.append(low[::step])
            highs.append(high[::step])
        return row, np.array(lows), np.array(highs)

    def reliefs(self, headings: Floats) -> Floats:
        """The greatest and the mean relief along the track, as two rows."""
        distinct, row = np.unique(headings, return_inverse=True)
        return np.array([self._profile(heading)[2:] for heading in distinct.tolist()])[row].T

    def _profile(self, heading: float) -> tuple[Floats, Floats, float, float]:
        heading %= 180
        if heading not in self._known:
            along = complex(direction(heading))
            bins = (self._y * along.real - self._x * along.imag + self._half).astype(np.intp)
            low, high = np.full((2, 2 * self._half), [[np.inf], [-np.inf]])
            np.minimum.at(low, bins, self._low)
            np.maximum.at(high, bins, self._high)
            low = np.minimum.reduce([np.roll(low, step) for step in (-1, 0, 1)])
            high = np.maximum.reduce([np.roll(high, step) for step in (-1, 0, 1)])
            relief = (high - low)[np.isfinite(low)]
            self._known[heading] = low, high, relief.max(), relief.mean()
        return self._known[heading]


def grid_within(block: Block, grid: Grid) -> Grid:
    """The part of a grid around a block, with NaN in the cells that do not touch it."""
    from rasterio.features import rasterize
    from rasterio.transform import Affine

    shape = block.shape.simplify(grid.cell / 20).buffer(grid.cell / 10, quad_segs=2)
    corners = (np.reshape(shapely.bounds(shape), (2, 2)) - (grid.west, grid.south)) / grid.cell
    (left, bottom), (right, top) = np.floor(corners).astype(int).clip(0)
    window = np.s_[bottom : top + 1, left : right + 1]
    west, south = grid.west + left * grid.cell, grid.south + bottom * grid.cell
    transform = Affine(grid.cell, 0, west, 0, grid.cell, south)
    touched = rasterize([shape], grid.low[window].shape, transform=transform, all_touched=True, dtype="uint8") > 0
    low, high = (np.where(touched, heights[window], np.float32(np.nan)) for heights in (grid.low, grid.high))
    return replace(grid, west=west, south=south, low=low, high=high)
