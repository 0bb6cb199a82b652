"""The lowest altitude that is safe at each place."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lidarplan.arrays import Floats, Points
from lidarplan.site.terrain import Grid, Terrain

Heights = NDArray[np.float32]
MIN_CLEARANCE = 1.0
"""Where the spec sets none, the path still stays off the ground."""


class SafeAltitude:
    """The highest ground within a margin, plus the clearance.

    It is minus infinity where the DEM says nothing, and infinity beyond the part of the DEM that was read.
    A path that is sampled every `step` metres misses nothing.
    """

    def __init__(self, terrain: Terrain, clearance: float, margin: float) -> None:
        self.clearance = max(clearance, MIN_CLEARANCE)
        self._flat = terrain.highest
        coarse = [pooled(grid, max(1, int(margin / 5 / grid.cell))) for grid in (*terrain.chain, *terrain.grids)]
        self.step = min((grid.cell for grid in coarse), default=math.inf)
        # The last metre is for a turn's arc, which bulges past its chords.
        self._reach = margin + self.step / 2 + 1
        dilated = tuple(replace(grid, high=_dilated(grid.high, self._reach / grid.cell)) for grid in coarse)
        self._highest = replace(terrain, chain=dilated[: len(terrain.chain)], grids=dilated[len(terrain.chain) :])

    @property
    def varies(self) -> bool:
        return bool(self._highest.grids)

    def at(self, points: Points) -> Floats:
        if not self.varies:
            return np.full(points.shape, self._flat + self.clearance)
        return self._highest_near(points, self._highest.grids_near(points.real, points.imag)) + self.clearance

    def _highest_near(self, points: Points, grids: tuple[Grid, ...]) -> Floats:
        """From the first of the grids that holds each point."""
        x, y = points.real.ravel(), points.imag.ravel()
        ground, left = np.full(len(x), np.inf), np.arange(len(x))
        for grid in grids:
            # A grid does not see past its own edge, so its rim is left to the next one.
            inside = grid.contains(x, y, self._reach + grid.cell)
            is_last = bool(inside.all())
            own = slice(None) if is_last else inside
            column, row = (x[own] - grid.west) / grid.cell, (y[own] - grid.south) / grid.cell
            ground[left[own]] = grid.high.take(row.astype(np.intp) * grid.high.shape[1] + column.astype(np.intp))
            if is_last:
                break
            x, y, left = x[~inside], y[~inside], left[~inside]
        return ground.reshape(points.shape)


def pooled(grid: Grid, factor: int) -> Grid:
    """Cells `factor` times as wide, each with the lowest and highest known value within it."""

    def pool(heights: Heights, extreme: np.ufunc) -> Heights:
        for _ in range(2):
            result = heights[::factor].copy()
            for offset in range(1, factor):
                rows = heights[offset::factor]
                extreme(result[: len(rows)], rows, out=result[: len(rows)])
            heights = result.T
        return np.ascontiguousarray(heights)

    if factor == 1:
        return grid
    return replace(grid, cell=grid.cell * factor, low=pool(grid.low, np.fmin), high=pool(grid.high, np.fmax))


def _dilated(high: Heights, radius: float) -> Heights:
    """The highest of all cells that come within `radius` cells of any point of each cell."""
    widened = np.where(np.isnan(high), np.float32(-np.inf), high)
    result, width = widened.copy(), 0
    for offset in range(min(int(radius) + 1, len(high) - 1), -1, -1):
        while width < int(math.sqrt(radius**2 - max(offset - 1, 0) ** 2)) + 1:
            np.maximum(widened[:, 1:], widened[:, :-1], out=widened[:, 1:])
            np.maximum(widened[:, :-1], widened[:, 1:], out=widened[:, :-1])
            width += 1
        rows = len(high) - offset
        np.maximum(result[offset:], widened[:rows], out=result[offset:])
        np.maximum(result[:rows], widened[offset:], out=result[:rows])
    return result
