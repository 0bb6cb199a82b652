"""The ground as bounds at the nodes of a lattice, such that none between the nodes is missed."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from lidarplan.arrays import Floats, Points
from lidarplan.flight.safe_altitude import Heights, pooled
from lidarplan.site.terrain import Grid, Terrain


class Ground(Protocol):
    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        """The lowest and the highest ground, in the shape of the lattice. Between nodes they may be interpolated."""


@dataclass(frozen=True)
class Bare:
    """Any point may be as low or as high as the area."""

    lowest: float
    highest: float

    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        return np.full(nodes.shape, self.lowest), np.full(nodes.shape, self.highest)


class Terraces:
    """Every value of the DEM's cells, for nodes up to `step` apart. Level lines are judged on this."""

    def __init__(self, terrain: Terrain, step: float) -> None:
        grid = terrain.grids[0]
        self._reach = step * 2**0.5
        self._terrain = replace(terrain, grids=(pooled(grid, int(self._reach / grid.cell) + 1),))

    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        terrain = self._terrain
        low, high = np.full((2, *nodes.shape), np.nan)
        for offset in np.add.outer([-1, 0, 1], [-1j, 0, 1j]).ravel() * self._reach:
            lower, higher = terrain.ground((nodes + offset).real, (nodes + offset).imag)
            low, high = np.fmin(low, lower), np.fmax(high, higher)
        return _within_area(terrain, low, high)


class Surface:
    """The smooth surface through the centres of the DEM's cells, for nodes up to `step` apart."""

    def __init__(self, terrain: Terrain, step: float) -> None:
        self._terrain = terrain
        grid = terrain.grids[0]
        centres = _filled(grid.centres)
        cell = grid.cell * len(grid.low) / len(centres)
        # Two nodes to a bend in the surface are enough to notice it. Finer detail is put under a coarser surface.
        factor = 1 if max(terrain.dem_cell, cell) >= 2 * step else int(np.ceil(2 * step / cell))
        shift = (1 - factor) * cell / 2
        self._grids = [
            Grid(grid.west + shift, grid.south + shift, cell * factor, heights, heights, heights)
            for heights in (sign * envelope(envelope(sign * centres, factor).T, factor).T for sign in (-1, 1))
        ]

    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        low, high = (grid.surface(nodes.real, nodes.imag) for grid in self._grids)
        return _within_area(self._terrain, low - _bulge(-low), high + _bulge(high))


def rounded_up(step: float) -> float:
    """To one of a few steps, so that members with nearly the same settings share their ground."""
    return float(2 ** (np.ceil(4 * np.log2(step)) / 4))


def envelope(values: Heights, factor: int) -> Heights:
    """Every `factor`th row, raised until straight lines between them pass over all rows. A plane is not raised.

    >>> envelope(np.array([[0], [3], [2], [3], [4]], np.float32), 2).ravel().tolist()
    [2.0, 4.0, 4.0]
    """
    if factor == 1:
        return values
    values = np.pad(values, ((0, (1 - len(values)) % factor), (0, 0)), mode="edge")
    kept = values[::factor]
    excess = np.zeros_like(kept[1:])
    for offset in range(1, factor):
        np.fmax(excess, values[offset::factor] - kept[:-1] - offset / factor * (kept[1:] - kept[:-1]), out=excess)
    return np.asarray(kept + np.maximum(np.vstack([excess[:1], excess]), np.vstack([excess, excess[-1:]])))


def _bulge(heights: Floats) -> Floats:
    """How far a ridge that passes between two nodes can rise above them: half the second difference, on each axis."""
    bulge = np.zeros(heights.shape)
    bulge[1:-1] += np.fmax(heights[1:-1] - (heights[2:] + heights[:-2]) / 2, 0)
    bulge[:, 1:-1] += np.fmax(heights[:, 1:-1] - (heights[:, 2:] + heights[:, :-2]) / 2, 0)
    return bulge


def _filled(heights: Heights) -> Heights:
    """A node just outside the area may lie beyond the DEM, and still bounds the area's edge."""
    unknown = np.isnan(heights)
    if not unknown.any():
        return heights
    from rasterio.fill import fillnodata

    return np.asarray(fillnodata(heights.copy(), mask=~unknown, max_search_distance=16), np.float32)


def _within_area(terrain: Terrain, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Ground that is not known may be anything that the area holds."""
    return np.where(np.isnan(low), terrain.lowest, low), np.where(np.isnan(high), terrain.highest, high)
