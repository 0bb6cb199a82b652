"""Fine grids that overlap like links along a corridor, whose bounding box is too large for one."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import shapely
from shapely import MultiPolygon

from lidarplan.site.raster.grids import bounds, empty_grid
from lidarplan.site.raster.voids import narrow
from lidarplan.site.reach import box_around
from lidarplan.site.terrain import Grid

MAX_CELLS = 10_000_000
"""In all links together. Planning takes about 50 bytes for each."""
RIM = 300.0
"""Metres round the corridor: room for a multirotor's leads and turns."""
SIDE = 2000.0
"""Metres. A link holds the part of the corridor that lies in one such square."""
_EDGE = 3
"""Cells at a grid's edge in which its surface lacks the neighbours to bound its doubt closely."""


def empty_chain(area: MultiPolygon, cell: float, whole: Grid) -> list[Grid]:
    """All on one lattice. There are none if they would be little finer than the `whole` area's grid."""
    if cell >= whole.cell / 1.5:
        return []
    first_column, first_row, last_column, last_row = (math.floor(side / SIDE) for side in area.bounds)
    corners = SIDE * np.array(list(product(range(first_column, last_column + 1), range(first_row, last_row + 1))))
    squares = shapely.box(*corners.T, *(corners + SIDE).T)
    shapely.prepare(area)
    parts = shapely.intersection(area, squares[shapely.intersects(area, squares)])
    boxes = [box_around(part, RIM) for part in parts if part.area]
    cell = max(cell, math.sqrt(sum(shapely.box(*box).area for box in boxes) / MAX_CELLS))
    # Cells that are coarse against the rim would leave nothing of it.
    return [empty_grid(box, cell) for box in boxes] if cell < min(whole.cell / 1.5, RIM / 10) else []


def inherit_wide_voids(link: Grid, whole: Grid) -> None:
    """A link sees too little of a wide void to tell water from a hidden hill, so the whole area's grid decides."""
    void = np.isnan(link.low)
    if not void.any():
        return
    rows, columns = np.nonzero(void & ~narrow(void, link.cell))
    x, y = link.west + (columns + 0.5) * link.cell, link.south + (rows + 0.5) * link.cell
    inside = whole.contains(x, y)
    cells = rows[inside], columns[inside]
    link.low[cells], link.high[cells] = whole.ground(x[inside], y[inside])


def make_agree(chain: list[Grid]) -> None:
    """Where links overlap they get the widest of their bounds, so that planning and checking may use any of them."""
    for (one, a), (other, b) in combinations([(link, bounds(link)) for link in chain], 2):
        west, south, east, north = max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])
        if west < east and south < north:
            own, others = (_cells_in(link, west, south, east, north) for link in (one, other))
            one.low[own] = other.low[others] = np.fmin(one.low[own], other.low[others])
            one.high[own] = other.high[others] = np.fmax(one.high[own], other.high[others])


def without_edge(link: Grid) -> Grid:
    """A path crosses the edges of links, which it never does of a grid round the whole area."""
    assert link.smooth is not None
    assert link.doubt is not None
    low, high, smooth, doubt = (
        values[_EDGE:-_EDGE, _EDGE:-_EDGE].copy() for values in (link.low, link.high, link.smooth, link.doubt)
    )
    west, south = link.west + _EDGE * link.cell, link.south + _EDGE * link.cell
    return replace(link, west=west, south=south, low=low, high=high, smooth=smooth, doubt=doubt)


def _cells_in(link: Grid, west: float, south: float, east: float, north: float) -> tuple[slice, slice]:
    rows = slice(round((south - link.south) / link.cell), round((north - link.south) / link.cell))
    return rows, slice(round((west - link.west) / link.cell), round((east - link.west) / link.cell))
