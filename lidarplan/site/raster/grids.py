"""The extent and the cell size of each grid."""

import math

import numpy as np
from shapely import MultiPolygon

from lidarplan.site.reach import Box, box_around
from lidarplan.site.terrain import Grid

MAX_CELLS = 2_000_000
_RIM = 500.0
"""Metres round the area on the finest of three grids."""


def ideal_cell(area: MultiPolygon, source_cell: float, detail: float) -> float:
    """Half the DEM's cell keeps the bounds tight; an area of few DEM cells gets finer ones still."""
    return min(source_cell / 2, max(math.sqrt(area.area) / 40, source_cell / 8), max(detail, source_cell / 20))


def empty_grids(area: MultiPolygon, turns: Box, extent: Box, source_cell: float, ideal: float) -> list[Grid]:
    """Finest first: perhaps the area alone, then the area with its turns, then all that the path may reach."""
    middle = _grid(turns, ideal, MAX_CELLS)
    inner = _grid(box_around(area, min(_RIM, math.sqrt(area.area) / 4)), ideal, MAX_CELLS)
    outer = _grid(extent, max(2 * middle.cell, source_cell / 2), MAX_CELLS // 2)
    return [inner, middle, outer] if inner.cell < middle.cell / 1.5 else [middle, outer]


def bounds(grid: Grid) -> Box:
    rows, columns = grid.low.shape
    return grid.west, grid.south, grid.west + columns * grid.cell, grid.south + rows * grid.cell


def _grid(box: Box, cell: float, max_cells: int) -> Grid:
    west, south, east, north = box
    return empty_grid(box, max(cell, math.sqrt((east - west) * (north - south) / max_cells)))


def empty_grid(box: Box, cell: float) -> Grid:
    west, south, east, north = box
    cell = math.ceil(cell * 1000 - 1e-6) / 1000  # Whole millimetres, so that another machine lays the same grid.
    first_column, first_row = math.floor(west / cell), math.floor(south / cell)
    size = math.floor(north / cell) + 1 - first_row, math.floor(east / cell) + 1 - first_column
    return Grid(
        first_column * cell,
        first_row * cell,
        cell,
        np.full(size, np.nan, np.float32),
        np.full(size, np.nan, np.float32),
    )
