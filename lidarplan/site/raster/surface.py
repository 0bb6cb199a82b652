"""Samples the bilinear surface through the DEM's cell centres at a grid's centres, and bounds what that misses."""

import math
from dataclasses import replace

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.site.raster.cells import around, sliding
from lidarplan.site.raster.heights import Heights
from lidarplan.site.raster.resample import Patch, blocks_over
from lidarplan.site.terrain import Grid

_TOLERANCE = 0.004
"""Grid cells by which a sample may be misplaced: 6 cm on a grid of 15 m."""
_SAMPLES_PER_PIXEL, _SPARE_SAMPLES = 4, 300_000
"""A small grid's cells are divided, up to so many samples along a pixel and in all. Four to a pixel of 30 m leave a
third of a metre of doubt in steep mountains."""


class Surface:
    """Sums each pixel's weighted share, so a centre between two windows or tiles draws on both."""

    def __init__(self, grid: Grid, source_cell: float, may_divide: bool = True) -> None:
        wanted = round(_SAMPLES_PER_PIXEL * grid.cell / source_cell) if may_divide else 1
        self._parts = max(min(wanted, math.isqrt(_SPARE_SAMPLES // grid.low.size)), 1)
        self._grid = grid
        self._sum, self._weight = np.zeros((2, *np.multiply(grid.low.shape, self._parts)), np.float32)
        self._samples = replace(grid, cell=grid.cell / self._parts, low=self._sum, high=self._sum)
        self._finest = math.inf

    def add(self, patch: Patch) -> None:
        sides = patch.tile.cell_sides()
        # Where tiles overlap, the finer one all but decides.
        importance = (self._grid.cell**2 / sides.prod()) ** 2
        rim = math.ceil(sides.max() / self._samples.cell)
        for block, x, y, _ in blocks_over(self._samples, patch, rim, _TOLERANCE):
            heights, weights = _bilinear(patch.low, x, y)
            self._sum[block] += importance * heights
            self._weight[block] += importance * weights
            self._finest = min(self._finest, sides.min())

    def finished(self, water_level: float | None) -> Grid:
        """The grid with its surface. Its voids must have been filled."""
        grid, step = self._grid, self._samples.cell
        low, high = (each.repeat(self._parts, axis=0).repeat(self._parts, axis=1) for each in (grid.low, grid.high))
        with np.errstate(invalid="ignore"):
            sampled = self._sum / self._weight
        if water_level is not None:
            sampled = np.where(high <= water_level, high, np.maximum(sampled, water_level))
        smooth = np.where(np.isnan(sampled) | np.isnan(low), (low + high) / 2, sampled)
        # With two samples to a DEM cell, each of the surface's creases shows in them. Cells are rounded up a little.
        doubt = _from_creases(sampled) if step <= 0.505 * self._finest else np.full_like(smooth, np.nan)
        if (unseen := np.isnan(doubt)).any():
            radius = int(min(self._finest / step, _SAMPLES_PER_PIXEL + 1) / 2 + 0.5)
            doubt[unseen] = _from_range(around(low, radius, np.fmin), around(high, radius, np.fmax), smooth)[unseen]
        return replace(grid, smooth=smooth, doubt=doubt)


def _bilinear(pixels: Heights, x: Floats, y: Floats) -> tuple[Heights, Heights]:
    """Over the known ones of the four pixels round each x and y: the sum of weight times height, and of weight."""
    rows, columns = pixels.shape
    total, weight = np.zeros((2, *x.shape), np.float32)
    across = _either_side(x, columns)
    for row, row_share in _either_side(y, rows):
        for column, column_share in across:
            heights, share = pixels.take(row * columns + column), row_share * column_share
            void = np.isnan(heights)
            heights[void] = share[void] = 0
            total += share * heights
            weight += share
    return total, weight


def _either_side(places: Floats, size: int) -> list[tuple[Ints, Heights]]:
    """The pixel whose centre is before each place and the one after, with their shares: none beyond the patch."""
    before = np.floor(places - 0.5)
    share, first = (places - 0.5 - before).astype(np.float32), before.astype(np.intp)
    return [
        (index.clip(0, size - 1), part * ((index >= 0) & (index < size)))
        for index, part in ((first, 1 - share), (first + 1, share))
    ]


def _from_creases(smooth: Heights) -> Heights:
    """A crease between two samples lies off their chord by at most a quarter of their two second differences."""
    doubt = np.zeros_like(smooth)
    for heights, total in ((smooth, doubt), (smooth.T, doubt.T)):
        padded = np.pad(np.pad(heights, ((1, 2), (0, 0)), constant_values=np.nan), ((0, 0), (0, 1)), mode="edge")
        bends = np.abs(np.diff(padded, 2, axis=0))
        off_chord = (bends[:-1] + bends[1:]) / 4
        total += np.maximum(off_chord[:, :-1], off_chord[:, 1:])
    return doubt


def _from_range(lowest: Heights, highest: Heights, smooth: Heights) -> Heights:
    """The surface lies between the lowest and the highest of the pixels nearby."""
    above = _of_four(highest, np.fmax) - _of_four(smooth, np.minimum)
    below = _of_four(smooth, np.maximum) - _of_four(lowest, np.fmin)
    doubt: Heights = np.maximum(above, below)
    return doubt


def _of_four(values: Heights, extreme: np.ufunc) -> Heights:
    """The extreme of each cell and the three north and east of it."""
    padded = np.pad(values, (0, 1), mode="edge")
    extremes: Heights = sliding(sliding(padded, 2, extreme).T, 2, extreme).T
    return extremes
