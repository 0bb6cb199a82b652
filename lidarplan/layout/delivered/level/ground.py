"""A block's ground in cells that are turned to its lines."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.layout.block import Block
from lidarplan.site.terrain import Terrain

BATCH = 500_000
"""Points that are sampled at once, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class Ground:
    """Arrays are shaped (columns, rows). Lines run along the rows' axis, on the edges between the columns."""

    corner: complex
    along: complex
    column_width: float
    row_length: float
    touched: Flags
    """The cells that hold any of the block."""
    inside: Flags
    """The cells whose centre is in the block."""
    surfaces: tuple[Floats, ...]
    """Heights on the columns' edges, so one more across. Without a DEM there are two: the lowest and the highest."""
    low: Floats
    """Infinite in a cell that is not touched."""
    high: Floats
    """Minus infinity there."""

    def place(self, column: Floats | Ints | float, row: Floats | float) -> Points:
        return np.asarray(self.corner + (row * self.row_length + 1j * column * self.column_width) * self.along)

    def pooled(self, most_rows: int) -> "Ground":
        """Fewer and longer rows: each has the extremes of all its ground, and the surface and cells of its middle."""
        rows = self.touched.shape[1]
        size = math.ceil(rows / most_rows)
        firsts = np.arange(0, rows, size)
        middles = np.minimum(firsts + size // 2, rows - 1)
        return replace(
            self,
            row_length=self.row_length * size,
            touched=self.touched[:, middles],
            inside=self.inside[:, middles],
            surfaces=tuple(surface[:, middles] for surface in self.surfaces),
            low=np.minimum.reduceat(self.low, firsts, axis=1),
            high=np.maximum.reduceat(self.high, firsts, axis=1),
        )


def surface_range(shape: shapely.MultiPolygon, terrain: Terrain) -> tuple[float, float]:
    """The area's lowest and highest ground, widened where the smooth surface leaves that range on this outline."""
    if not terrain.grids:
        return terrain.lowest, terrain.highest
    rings = shapely.get_rings(shapely.get_parts(shape.segmentize(terrain.grids[0].cell / 4)))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    points = xy @ np.array([1, 1j])
    heights = terrain.surface(points)
    # Between two samples it may go on by as much as it differs between them.
    doubt = terrain.surface_doubt(points) + np.append(np.abs(np.diff(heights)) * (np.diff(ring) == 0), 0)
    lowest, highest = np.fmin.reduce(heights - doubt), np.fmax.reduce(heights + doubt)
    return float(np.fmin(lowest, terrain.lowest)), float(np.fmax(highest, terrain.highest))


def ground_of(
    block: Block, terrain: Terrain, along: complex, cell: tuple[float, float], border: int, smooth: bool
) -> Ground:
    """In cells of this width and at most this length, with `border` empty columns on either side.

    A cell on the outline also holds ground from outside, so its extremes are cut to the terrain's lowest and highest.
    """
    from rasterio.features import rasterize

    width, longest = cell
    turned = block.hull / along
    columns = math.ceil(np.ptp(turned.imag) / width - 1e-9)
    rows = math.ceil(np.ptp(turned.real) / longest)
    length = float(np.ptp(turned.real)) / rows
    corner = block.centre + complex(turned.real.min(), turned.imag.min()) * along

    def in_cells(xy: Floats) -> Floats:
        local = (xy @ np.array([1, 1j]) - corner) / along
        return np.column_stack([local.real / length, local.imag / width])

    shape = shapely.transform(block.shape, in_cells)
    touched = rasterize([shape], (columns, rows), all_touched=True, dtype="uint8") > 0
    inside = rasterize([shape], (columns, rows), dtype="uint8") > 0
    surfaces: tuple[Floats, ...]
    if terrain.grids:
        surface, low, high = _heights(terrain, corner, along, (width, length), touched.shape, smooth)
        surfaces = (surface,)
    else:
        low, high = np.full(touched.shape, terrain.lowest), np.full(touched.shape, terrain.highest)
        surfaces = tuple(np.full((columns + 1, rows), height) for height in sorted({terrain.lowest, terrain.highest}))
    sides = (border, border), (0, 0)
    return Ground(
        corner - 1j * border * width * along,
        along,
        width,
        length,
        np.pad(touched, sides),
        np.pad(inside if inside.any() else touched, sides),
        tuple(np.pad(surface.astype(np.float32), sides, "edge") for surface in surfaces),
        np.pad(np.where(touched, low, np.inf).astype(np.float32), sides, constant_values=np.inf),
        np.pad(np.where(touched, high, -np.inf).astype(np.float32), sides, constant_values=-np.inf),
    )


def _heights(
    terrain: Terrain, corner: complex, along: complex, cell: tuple[float, float], shape: tuple[int, ...], smooth: bool
) -> tuple[Floats, Floats, Floats]:
    """The mean height on each column's edge in each row, and the lowest and highest that each cell's ground can be."""
    (width, length), (columns, rows) = cell, shape
    step = max(0.9 * terrain.dem_cell, terrain.grids[0].cell) if smooth else 0.7 * terrain.grids[0].cell
    per_column, per_row = math.ceil(width / step), math.ceil(length / step)
    # One more sample all round, for the bends at the rim.
    across = np.arange(-1, columns * per_column + 2) * (width / per_column)
    batch = max(BATCH // (len(across) * per_row), 1)
    parts = []
    for first in range(0, rows, batch):
        lengths = np.arange(first * per_row - 1, min(first + batch, rows) * per_row + 2) * (length / per_row)
        points = corner + (lengths + 1j * across[:, None]) * along
        samples = terrain.surface(points).astype(np.float32)
        heights = samples[1:-1, 1:-1]
        if smooth:
            # Between two samples a kinked surface leaves their chord by at most half of their second differences.
            bends = np.abs(np.diff(samples[:, 1:-1], 2, axis=0)) + np.abs(np.diff(samples[1:-1], 2, axis=1))
            doubt = np.nan_to_num(bends / 2) + terrain.surface_doubt(points[1:-1, 1:-1])
            low, high = heights - doubt, heights + doubt
        else:
            low, high = _terraces_around(terrain, points[1:-1, 1:-1])
        low, high = _over_cells(np.fmin, low, per_column, per_row), _over_cells(np.fmax, high, per_column, per_row)
        edges = heights[::per_column]
        means = ((edges[:, 1:] + edges[:, :-1]) / 2).reshape(columns + 1, -1, per_row).mean(axis=2)
        parts.append(
            (
                np.nan_to_num(means, nan=terrain.lowest),
                np.fmax(low, terrain.lowest).clip(max=terrain.highest),
                np.fmin(high, terrain.highest).clip(min=terrain.lowest),
            )
        )
    surface, low, high = (np.hstack(pieces) for pieces in zip(*parts, strict=True))
    return surface, low, high


def _terraces_around(terrain: Terrain, points: Points) -> tuple[Floats, Floats]:
    """The extremes within half a cell of the terrain's grid: a square of that size touches only its corners' cells."""
    corners = [points + terrain.grids[0].cell / 2 * corner for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j)]
    lows, highs = zip(*(terrain.ground(corner.real, corner.imag) for corner in corners), strict=True)
    return np.fmin.reduce(lows), np.fmax.reduce(highs)


def _over_cells(extreme: np.ufunc, samples: Floats, per_column: int, per_row: int) -> Floats:
    """Neighbouring cells share the samples on their edge."""
    for count in per_column, per_row:
        result = samples[count::count]
        for offset in range(count):
            result = extreme(result, samples[offset:-1:count])
        samples = result.T
    return samples
