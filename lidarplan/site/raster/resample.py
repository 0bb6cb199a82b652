"""Takes a DEM's cells into a grid of the local frame, so that each grid cell bounds all that touch it.

Over a block of grid cells the map to the DEM's pixels is affine, but for a small error that is measured. Each grid cell
then lies in a box of pixels, all boxes of one size, and takes the least and the greatest height in its box.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from rasterio.windows import Window

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.site.raster.cells import sliding
from lidarplan.site.raster.heights import Heights
from lidarplan.site.raster.tile import Tile, perimeter
from lidarplan.site.terrain import Grid

_LARGEST_BLOCK, _SMALLEST_BLOCK = 256, 8
"""Grid cells on a side."""
_TOLERANCE = 0.02
"""The affine map's error, in grid cells, above which a block is split."""
_WIDEST_BOX = 8
"""Pixels. Beyond it they are first merged two by two, which widens a box by at most a quarter on each side."""


@dataclass(frozen=True, eq=False)
class Patch:
    """A window of a tile, whose pixels may be merged into squares of `step` on a side."""

    tile: Tile
    window: Window
    low: Heights
    high: Heights
    step: int = 1

    def to_pixels(self, xy: Floats) -> Floats:
        corner: Floats = np.array([self.window.col_off, self.window.row_off], float)
        return (self.tile.to_pixels(xy) - corner) / self.step

    @cached_property
    def outline(self) -> Floats:
        """Points round it in the local frame."""
        (top, bottom), (left, right) = self.window.toranges()
        return self.tile.to_local(perimeter((left, top, right, bottom)))

    @cached_property
    def halved(self) -> "Patch":
        return Patch(self.tile, self.window, _halve(self.low, np.fmin), _halve(self.high, np.fmax), 2 * self.step)


class Centres:
    """For each cell of a grid, whether its centre lies on a tile, and whether it has a height there."""

    def __init__(self, grid: Grid) -> None:
        self.on_dem: Flags = np.zeros(grid.low.shape, bool)
        self.known: Flags = np.zeros(grid.low.shape, bool)


def absorb(grid: Grid, patch: Patch, centres: Centres) -> None:
    """Widens the grid's bounds to hold the patch, and marks the cells whose centres lie on it."""
    for block, x, y, half in blocks_over(grid, patch, 1, _TOLERANCE):
        _gather(patch, x, y, half, grid.low[block], grid.high[block])
        rows, columns = patch.low.shape
        on_patch = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
        centres.on_dem[block] |= on_patch
        heights = patch.low.take(y.astype(np.intp) * columns + x.astype(np.intp), mode="clip")
        centres.known[block] |= on_patch & ~np.isnan(heights)


def blocks_over(
    grid: Grid, patch: Patch, rim: int, tolerance: float
) -> Iterator[tuple[tuple[slice, slice], Floats, Floats, Floats]]:
    """The grid's cells on the patch and within `rim` cells of it, a block at a time.

    With each block come the patch's column and row at its cells' centres, and the half sides of a cell's box.
    """
    cells = (patch.outline - (grid.west, grid.south)) / grid.cell
    size = grid.low.shape[::-1]
    left, bottom = np.clip(np.floor(cells.min(axis=0)) - rim, 0, size).astype(int).tolist()
    right, top = np.clip(np.ceil(cells.max(axis=0)) + rim, 0, size).astype(int).tolist()
    blocks = [
        (range(row, min(row + _LARGEST_BLOCK, top)), range(column, min(column + _LARGEST_BLOCK, right)))
        for row in range(bottom, top, _LARGEST_BLOCK)
        for column in range(left, right, _LARGEST_BLOCK)
    ]
    while blocks:
        rows, columns = blocks.pop()
        origin, per_column, per_row, error = _fit(grid, patch, rows, columns)
        extent = np.abs(per_column) + np.abs(per_row)
        if not (error <= tolerance * extent).all() and max(len(rows), len(columns)) > _SMALLEST_BLOCK:
            blocks += [(some, others) for some in _halves(rows) for others in _halves(columns)]
        elif (error <= extent).all():  # Else the DEM's projection is torn here, and the cells stay unknown.
            across, up = np.arange(len(columns)) + 0.5, np.arange(len(rows))[:, None] + 0.5
            x, y = (origin[axis] + per_row[axis] * up + per_column[axis] * across for axis in (0, 1))
            yield np.s_[rows.start : rows.stop, columns.start : columns.stop], x, y, extent / 2 + error


def _fit(grid: Grid, patch: Patch, rows: range, columns: range) -> tuple[Floats, Floats, Floats, Floats]:
    """The pixel of a block's south-west corner, the steps for a column and for a row, and a bound on the error."""
    across, up = (each.ravel() for each in np.meshgrid(np.linspace(0, len(columns), 5), np.linspace(0, len(rows), 5)))
    xy = np.column_stack([across + columns.start, up + rows.start]) * grid.cell + (grid.west, grid.south)
    pixels = patch.to_pixels(xy)
    per_column, per_row = (pixels[14] - pixels[10]) / len(columns), (pixels[22] - pixels[2]) / len(rows)
    origins = pixels - np.outer(across, per_column) - np.outer(up, per_row)
    # The error is all but quadratic, so between the samples it is little more than at them.
    return (origins.min(axis=0) + origins.max(axis=0)) / 2, per_column, per_row, 0.75 * np.ptp(origins, axis=0) + 1e-6


def _gather(patch: Patch, x: Floats, y: Floats, half: Floats, low: Heights, high: Heights) -> None:
    """Takes into `low` and `high` the pixels within `half` of each x and y."""
    while 2 * half.min() > _WIDEST_BOX:
        patch, x, y, half = patch.halved, x / 2, y / 2, half / 2
    # A box spans `side` pixels or one more, so runs of `side` from its two ends cover it exactly.
    width, height = (2 * half).astype(int) + 1
    lefts, columns = _runs(x, half[0], width, patch.low.shape[1])
    tops, rows = _runs(y, half[1], height, patch.low.shape[0])
    stride = len(columns) - width + 1
    starts = [top + left for top in (tops[0] * stride, tops[1] * stride) for left in lefts]
    for source, target, extreme in ((patch.low, low, np.fmin), (patch.high, high, np.fmax)):
        table = sliding(sliding(_crop(source, rows, columns), height, extreme).T, width, extreme).T.ravel()
        for start in starts:
            extreme(target, table.take(start), out=target)


def _runs(centres: Floats, half: float, side: int, size: int) -> tuple[list[Ints], range]:
    """Where the two runs of each box start, counted within the range of pixels that all of them cover."""
    # Runs off the patch are moved to just beside it. Adding `side` makes truncation round down.
    first, second = (np.clip(centres + shift, 0, size + side).astype(np.intp) for shift in (side - half, half + 1))
    start, stop = min(first.min(), second.min()), max(first.max(), second.max())
    return [first - start, second - start], range(start - side, stop)


def _crop(values: Heights, rows: range, columns: range) -> Heights:
    """Those rows and columns, with NaN beyond the array."""
    crop = np.full((len(rows), len(columns)), np.nan, np.float32)
    inside = values[max(rows.start, 0) : max(rows.stop, 0), max(columns.start, 0) : max(columns.stop, 0)]
    crop[max(-rows.start, 0) :, max(-columns.start, 0) :][: inside.shape[0], : inside.shape[1]] = inside
    return crop


def _halve(values: Heights, extreme: np.ufunc) -> Heights:
    for _ in range(2):
        pairs = len(values) // 2
        merged = values[::2].copy(order="K")
        extreme(merged[:pairs], values[1::2], out=merged[:pairs])
        values = merged.T
    return values


def _halves(indices: range) -> list[range]:
    return [half for half in (indices[: len(indices) // 2], indices[len(indices) // 2 :]) if half]
