"""Points over the area, a band at a time. Only cells in the area are visited, so a thin one costs little."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor

import numpy as np
import shapely

from lidarplan.arrays import Flags, Floats, Ints, Points
from lidarplan.site.site import Site

BAND = 500_000
"""About so many cells are listed at a time."""
BATCH = 32_768
"""Neighbouring points that are judged together."""


@dataclass(frozen=True)
class Lattice:
    """Square cells in the local frame, row 0 in the south."""

    west: float
    south: float
    cell: float
    rows: int
    columns: int

    @classmethod
    def over(cls, site: Site, cell: float) -> "Lattice":
        """Covers the area, from a corner of one of the terrain's cells."""
        west, south, east, north = site.area.bounds
        if site.terrain.grids:
            grid = site.terrain.grids[0]
            west = grid.west + floor((west - grid.west) / cell) * cell
            south = grid.south + floor((south - grid.south) / cell) * cell
        return cls(west, south, cell, max(ceil((north - south) / cell), 1), max(ceil((east - west) / cell), 1))

    def centre(self, rows: Ints, columns: Ints) -> Points:
        offsets = self.cell * (columns + 0.5 + 1j * (rows + 0.5))
        return np.asarray(complex(self.west, self.south) + offsets, dtype=np.complex128)

    def index(self, points: Points) -> tuple[Ints, Ints]:
        """The row and column of the cell nearest to each point."""
        cells = (points - complex(self.west, self.south)) / self.cell
        rows, columns = np.clip(cells.imag, 0, self.rows - 1), np.clip(cells.real, 0, self.columns - 1)
        return rows.astype(np.intp), columns.astype(np.intp)

    def bands(self, site: Site) -> Iterator[tuple[Ints, Ints]]:
        """The rows and columns of the cells whose centre is in the area, from the south."""
        rows, firsts, counts = self._runs(site)
        band = np.cumsum(counts) // BAND
        for runs in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(band)) + 1):
            run, place = numbered(counts[runs])
            if len(run):
                yield rows[runs][run], firsts[runs][run] + place

    def cells(self, site: Site) -> tuple[Ints, Ints]:
        """Those of all the bands."""
        rows, firsts, counts = self._runs(site)
        run, place = numbered(counts)
        return rows[run], firsts[run] + place

    def _runs(self, site: Site) -> tuple[Ints, Ints, Ints]:
        """The row, first column and length of each run of cells. A row enters and leaves the area by turns."""
        xy, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(site.area)), return_index=True)
        x, y = ((xy - [self.west, self.south]) / self.cell - 0.5).T
        edges = np.flatnonzero(np.diff(ring) == 0)
        lower, upper = np.sort(np.ceil([y[edges], y[edges + 1]]).astype(np.intp), axis=0)
        crossed, place = numbered(upper - lower)
        rows, edge = lower[crossed] + place, edges[crossed]
        crossings = x[edge] + (rows - y[edge]) / (y[edge + 1] - y[edge]) * (x[edge + 1] - x[edge])
        order = np.lexsort((crossings, rows))
        enters, leaves = np.ceil(crossings[order]).astype(np.intp).reshape(-1, 2).T
        return rows[order][::2], enters, leaves - enters


def numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes, each member's group and its place in the group.

    >>> [each.tolist() for each in numbered(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def batches(points: Points) -> Iterator[Ints]:
    """The points' indices in Z-order, so that those that follow each other lie close together."""
    if not len(points):
        return
    offsets = points - complex(points.real.min(), points.imag.min())
    offsets *= 65_535 / max(offsets.real.max(), offsets.imag.max(), 1e-9)
    bits: Ints = np.array([offsets.real, offsets.imag], np.intp)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    order = np.argsort(bits[0] | bits[1] << 1)
    for start in range(0, len(order), BATCH):
        yield order[start : start + BATCH]


def in_area(site: Site, points: Points) -> Flags:
    shapely.prepare(site.area)
    return np.asarray(shapely.contains_xy(site.area, points.real, points.imag))


def outline(site: Site, step: float) -> Points:
    """Every vertex of the area, and points at most `step` apart between them."""
    xy = shapely.get_coordinates(shapely.segmentize(site.area.boundary, step))
    return np.asarray(xy[:, 0] + 1j * xy[:, 1], dtype=np.complex128)


def area_ground(site: Site, points: Points, smooth: bool) -> tuple[Floats, Floats]:
    """The lowest and highest ground at points of the area; both are the DEM's surface if that is to be `smooth`.

    A cell on the outline also holds heights from outside, so it is cut to the area's own range.
    """
    terrain, lowest, highest = site.terrain, site.terrain.lowest, site.terrain.highest
    if smooth and terrain.grids:
        surface = terrain.surface(points)
        return np.nan_to_num(surface, nan=lowest), np.nan_to_num(surface, nan=highest)
    low, high = terrain.ground(points.real, points.imag)
    return np.fmin(np.fmax(low, lowest), highest), np.fmax(np.fmin(high, highest), lowest)
