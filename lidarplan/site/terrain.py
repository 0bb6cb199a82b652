"""The ground's heights in the local frame."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lidarplan.arrays import Flags, Floats, Ints, Points

_BATCH = 16_384
"""Points that are looked up together: few enough for their arrays to stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells, row 0 in the south. Each holds the lowest and the highest DEM value that touches it.

    So no peak is lowered and no valley filled. NaN marks a cell of which the DEM knows nothing.
    """

    west: float
    south: float
    cell: float
    low: NDArray[np.float32]
    high: NDArray[np.float32]
    smooth: NDArray[np.float32] | None = None
    """The DEM's bilinear surface at the centres of the cells, or of equal parts of them: it may have a multiple of
    their rows and columns. Without it, the middle of `low` and `high` stands in."""
    doubt: NDArray[np.float32] | None = None
    """How far the DEM's surface can lie from `surface`, between each centre and the three north and east of it."""

    def contains(self, x: Floats, y: Floats, inset: float = 0.0) -> Flags:
        rows, columns = self.low.shape
        east, north = self.west + columns * self.cell, self.south + rows * self.cell
        inside: Flags = (x >= self.west + inset) & (x < east - inset) & (y >= self.south + inset) & (y < north - inset)
        return inside

    def ground(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The lowest and the highest, at points that the grid contains."""
        rows, columns = self.low.shape
        row = np.minimum(((y - self.south) / self.cell).astype(int), rows - 1)
        column = np.minimum(((x - self.west) / self.cell).astype(int), columns - 1)
        return self.low[row, column].astype(float), self.high[row, column].astype(float)

    def surface(self, x: Floats, y: Floats) -> Floats:
        """Bilinear between the centres, at points that the grid contains."""
        corner, across, up = self._between_centres(x, y)
        heights, north = self.centres, corner + self.centres.shape[1]
        south_west, north_west = heights.take(corner), heights.take(north)
        south_side = south_west + across * (heights.take(corner + 1) - south_west)
        north_side = north_west + across * (heights.take(north + 1) - north_west)
        surface: Floats = south_side + up * (north_side - south_side)
        return surface

    def surface_doubt(self, x: Floats, y: Floats) -> Floats:
        corner, _, _ = self._between_centres(x, y)
        doubt = (self.high.take(corner) - self.low.take(corner)) / 2 if self.doubt is None else self.doubt.take(corner)
        return doubt.astype(float)

    def doubt_nearby(self, x: Floats, y: Floats) -> Floats:
        """The most of `surface_doubt` within a step between centres."""
        return self._doubt_nearby.take(self._between_centres(x, y)[0]).astype(float)

    @cached_property
    def _doubt_nearby(self) -> NDArray[np.float32]:
        doubt = (self.high - self.low) / 2 if self.doubt is None else self.doubt
        for _ in range(2):
            padded = np.pad(doubt, ((1, 1), (0, 0)), mode="edge")
            doubt = np.fmax(np.fmax(padded[:-2], padded[2:]), doubt).T
        return np.ascontiguousarray(doubt)

    @cached_property
    def centres(self) -> NDArray[np.float32]:
        return np.ascontiguousarray((self.low + self.high) / 2 if self.smooth is None else self.smooth)

    def _between_centres(self, x: Floats, y: Floats) -> tuple[Ints, Floats, Floats]:
        """The flat index of the centre south-west of each point, and the share of the way on to the east and north."""
        rows, columns = self.centres.shape
        step = self.cell * len(self.low) / rows
        across = np.clip((x - self.west) / step - 0.5, 0, columns - 1 - 1e-9)
        up = np.clip((y - self.south) / step - 0.5, 0, rows - 1 - 1e-9)
        column, row = across.astype(np.intp), up.astype(np.intp)
        return row * columns + column, across - column, up - row


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights in metres. Without a DEM there are no grids, and any point may be as low or as high as the area."""

    lowest: float
    """The area's lowest ground."""
    highest: float
    """The area's highest ground."""
    datum: str
    """What the heights are measured from, in words that can follow "above"."""
    unit: str = "m"
    """The unit that the DEM's heights were read in."""
    grids: tuple[Grid, ...] = ()
    """Finest first. The first covers the area and its turns, the last all that the path may reach."""
    dem_cell: float = 0.0
    """The longest side of the DEM's cells over the area; 0 without a DEM."""
    water_level: float | None = None
    """No ground is lower: what the DEM has below it is water at this height."""
    credit: str | None = None
    """The copyright notice of the DEM's files."""
    chain: tuple[Grid, ...] = ()
    """Finer than all `grids`, along a corridor that is too long for one fine grid. Where they overlap they agree."""

    @property
    def finest_cell(self) -> float:
        return (self.chain or self.grids)[0].cell

    def grids_near(self, x: Floats, y: Floats, margin: float = 0.0) -> tuple[Grid, ...]:
        """Finest first, without the links of the chain that lie further than this from the box round the points."""
        if not self.chain or not np.size(x):
            return self.grids
        west, south, east, north = self._links
        is_near = (west <= np.nanmax(x) + margin) & (east >= np.nanmin(x) - margin)
        is_near &= (south <= np.nanmax(y) + margin) & (north >= np.nanmin(y) - margin)
        return (*(self.chain[index] for index in np.flatnonzero(is_near)), *self.grids)

    @cached_property
    def _links(self) -> Floats:
        corners = np.array([(link.west, link.south) for link in self.chain])
        sizes = np.array([np.multiply(link.low.shape[::-1], link.cell) for link in self.chain])
        return np.hstack([corners, corners + sizes]).T

    def ground(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The lowest and highest that the ground can be at each point; NaN where it is not known."""
        if not self.grids:
            return np.full(np.shape(x), self.lowest), np.full(np.shape(x), self.highest)
        low, high = np.full(np.shape(x), np.nan), np.full(np.shape(x), np.nan)
        for grid in reversed(self.grids_near(x, y)):
            inside = grid.contains(x, y)
            low[inside], high[inside] = grid.ground(x[inside], y[inside])
        return low, high

    def surface(self, points: Points) -> Floats:
        """The height of the smooth surface through the DEM's cell centres, in the points' shape; NaN where unknown."""
        if not self.grids:
            return np.full(np.shape(points), (self.lowest + self.highest) / 2)
        return self._in_finest_grid(points, Grid.surface)

    def surface_doubt(self, points: Points) -> Floats:
        """How far above or below `surface` the DEM's own surface can lie, since the grids only sample it."""
        if not self.grids:
            return np.full(np.shape(points), (self.highest - self.lowest) / 2)
        return self._in_finest_grid(points, Grid.surface_doubt)

    def lowest_surface(self, points: Points) -> Floats:
        """`surface` less its doubt. That jumps from cell to cell, so samples of a way take the worst round them."""
        return self.surface(points) - self._in_finest_grid(points, Grid.doubt_nearby)

    def _in_finest_grid(self, points: Points, look_up: Callable[[Grid, Floats, Floats], Floats]) -> Floats:
        flat = np.ravel(points)
        found = np.full(len(flat), np.nan)
        for start in range(0, len(flat), _BATCH):
            batch, results = flat[start : start + _BATCH], found[start : start + _BATCH]
            x, y, left = batch.real.copy(), batch.imag.copy(), np.ones(len(batch), bool)
            for grid in self.grids_near(x, y):
                # A grid's outer half cell is not between its centres, so the next grid answers there.
                inside = left & grid.contains(x, y, 0 if grid is self.grids[-1] else grid.cell / 2)
                if inside.all():
                    results[:] = look_up(grid, x, y)
                    break
                results[inside] = look_up(grid, x[inside], y[inside])
                left &= ~inside
                if not left.any():
                    break
        return found.reshape(np.shape(points))
