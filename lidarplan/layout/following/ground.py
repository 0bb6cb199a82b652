"""The ground as bounds at the nodes of a lattice, such that none between the nodes is missed."""

from collections.abc import Callable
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
        self._terrain = replace(terrain, grids=(_within_a_diagonal(terrain.grids[0], step),))

    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        return _within_area(self._terrain, *self._terrain.ground(nodes.real, nodes.imag))


class Surface:
    """The smooth surface through the centres of the DEM's cells, for nodes up to `step` apart.

    Two nodes to a bend in it are enough to notice the bend. A finer DEM is taken as a coarse surface, which costs
    nothing on an even slope, and the least and the most that the ground near each node differs from that.
    """

    def __init__(self, terrain: Terrain, step: float) -> None:
        self._terrain, grid = terrain, terrain.grids[0]
        centres = _filled(grid.centres)
        cell = grid.cell * len(grid.low) / len(centres)
        factor = 1 if max(terrain.dem_cell, cell) >= 2 * step else int(np.ceil(2 * step / cell))
        means = _block_means(centres, factor)
        # A small grid may make a single block, and a surface needs two each way.
        means = np.pad(means, [(0, int(size == 1)) for size in means.shape], mode="edge")
        self._coarse = Grid(grid.west, grid.south, cell * factor, means, means, means)
        self._roughness: Terrain | None = None
        if factor > 1:
            rest = centres - _between(_between(means, factor).T, factor).T[: len(centres), : centres.shape[1]]
            rough = _within_a_diagonal(Grid(grid.west, grid.south, cell, rest, rest), step + cell)
            self._roughness = replace(terrain, grids=(rough,))

    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        ground = self._coarse.surface(nodes.real, nodes.imag)
        below, above = self._roughness.ground(nodes.real, nodes.imag) if self._roughness else (0.0, 0.0)
        return _within_area(self._terrain, ground - _bulge(-ground) + below, ground + _bulge(ground) + above)


class Chained:
    """Ground of one kind on each link of a terrain's chain. A node takes the link in which it lies deepest."""

    def __init__(self, kind: Callable[[Terrain, float], Ground], terrain: Terrain, step: float) -> None:
        self._terrain = terrain
        self._grounds = {link: kind(replace(terrain, grids=(link,), chain=()), step) for link in terrain.chain}

    def bounds(self, nodes: Points) -> tuple[Floats, Floats]:
        low, high = Bare(self._terrain.lowest, self._terrain.highest).bounds(nodes)
        deepest = np.zeros(nodes.shape)
        middles, half_width = nodes.mean(axis=0), np.abs(nodes - nodes.mean(axis=0)).max()
        for link in self._terrain.grids_near(nodes.real, nodes.imag)[: -len(self._terrain.grids)]:
            is_near = link.contains(middles.real, middles.imag, -half_width)
            for first, end in np.flatnonzero(np.diff(is_near, prepend=False, append=False)).reshape(-1, 2).tolist():
                own = np.s_[:, max(first - 1, 0) : end + 1]
                depth = _depth_in(link, nodes[own])
                is_deeper = depth > deepest[own]
                for known, found in zip(
                    (low, high, deepest), (*self._grounds[link].bounds(nodes[own]), depth), strict=True
                ):
                    np.copyto(known[own], found, where=is_deeper)
        return low, high


def ground_of(kind: Callable[[Terrain, float], Ground], terrain: Terrain, step: float) -> Ground:
    """From the finest grids that the terrain has."""
    return Chained(kind, terrain, step) if terrain.chain else kind(terrain, step)


def rounded_up(step: float) -> float:
    """To one of a few steps, so that members with nearly the same settings share their ground."""
    return float(2 ** (np.ceil(2 * np.log2(step)) / 2))


def _depth_in(grid: Grid, points: Points) -> Floats:
    """The distance to its nearest edge; negative outside it."""
    rows, columns = grid.low.shape
    x, y = points.real - grid.west, points.imag - grid.south
    return np.asarray(np.minimum.reduce([x, y, columns * grid.cell - x, rows * grid.cell - y]))


def _within_a_diagonal(grid: Grid, step: float) -> Grid:
    """Each cell holds the extremes of all ground within the diagonal of such a lattice of any point in it."""
    grid = pooled(grid, int(step * 2**0.5 / grid.cell) + 1)

    def with_neighbours(heights: Heights, extreme: np.ufunc) -> Heights:
        for _ in range(2):
            padded = np.pad(heights, ((1, 1), (0, 0)), mode="edge")
            heights = extreme(extreme(padded[:-2], padded[2:]), heights).T
        return heights

    return replace(grid, low=with_neighbours(grid.low, np.fmin), high=with_neighbours(grid.high, np.fmax))


def _block_means(heights: Heights, factor: int) -> Heights:
    rows, columns = heights.shape
    padded = np.pad(heights, ((0, -rows % factor), (0, -columns % factor)), mode="reflect", reflect_type="odd")
    return np.asarray(padded.reshape(len(padded) // factor, factor, -1, factor).mean(axis=(1, 3)), np.float32)


def _between(heights: Heights, factor: int) -> Heights:
    """`factor` times as many rows, on straight lines between the centres of these.

    >>> _between(np.array([[0], [4]], np.float32), 2).ravel().tolist()
    [0.0, 1.0, 3.0, 4.0]
    """
    places = ((np.arange(len(heights) * factor) + 0.5) / factor - 0.5).clip(0, len(heights) - 1)
    before = places.astype(np.intp)
    share = (places - before).astype(np.float32)[:, None]
    return np.asarray(heights[before] * (1 - share) + heights[np.minimum(before + 1, len(heights) - 1)] * share)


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
