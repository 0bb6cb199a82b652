"""Water over the DEM's ground: at the level that the spec gives, or the sea over a floor that the DEM shows."""

from collections.abc import Iterator

import numpy as np
import shapely
from rasterio.features import shapes
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Flags
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.frame import Frame
from lidarplan.site.raster.cells import around, cells_of
from lidarplan.site.raster.voids import narrow, place_of
from lidarplan.site.terrain import Grid

_HIGH_SHORE = 30.0
"""Metres. Where the rim of a void is further above the water, the void may be a gap in the DEM."""
_DEEPEST_POLDER = -15.0
"""Metres. The lowest land of the Netherlands is at -7 m."""
_DEPRESSIONS = {
    "the Jordan rift": (35.0, 30.4, 35.9, 33.0),
    "the Caspian": (44.5, 36.4, 55.0, 50.0),
    "Sarygamysh and Akdzhakaya": (56.0, 40.5, 59.0, 42.6),
    "Turpan": (88.3, 42.3, 90.2, 43.1),
    "Qattara, Siwa and Faiyum": (24.0, 28.5, 31.2, 30.6),
    "Danakil": (39.8, 13.0, 41.1, 14.7),
    "Lake Assal": (42.2, 11.5, 42.5, 11.8),
    "the Algerian and Tunisian chotts": (5.7, 33.5, 8.2, 34.7),
    "Sabkhat Ghuzayyil": (19.2, 29.5, 20.2, 30.1),
    "Sebkha Tah": (-13.0, 27.5, -12.7, 27.85),
    "Death Valley": (-117.3, 35.8, -116.5, 36.8),
    "the Salton Trough": (-116.4, 32.3, -115.2, 33.9),
    "Enriquillo": (-71.9, 18.3, -71.3, 18.65),
    "Gran Bajo de San Julián": (-68.8, -49.8, -68.0, -49.3),
    "Bajo del Gualicho": (-65.8, -40.6, -64.9, -40.1),
    "the salt pans of Valdés": (-64.05, -42.72, -63.75, -42.58),
    "Bayóvar": (-80.75, -6.2, -80.4, -5.85),
    "Lake Eyre": (136.7, -29.6, 138.1, -27.7),
}
"""Loose boxes, as west, south, east and north, round the dry land that lies deeper than any polder."""


def shows_sea_floor(grid: Grid, frame: Frame) -> bool:
    """Whether there is a shore, and beyond it deep ground that runs on to the DEM's edge, as that of a pit does not."""
    if any(w <= frame.lon <= e and s <= frame.lat <= n for w, s, e, n in _DEPRESSIONS.values()):
        return False
    deep = grid.high < _DEEPEST_POLDER
    if not deep.any() or not (grid.low >= 0).any():
        return False
    unknown = np.isnan(grid.low)
    beyond = around(np.pad(unknown & ~narrow(unknown, grid.cell), 1, constant_values=True), 1, np.maximum)[1:-1, 1:-1]
    return bool((deep & beyond).any())


def flood_voids(grid: Grid, on_dem: Flags, level: float, frame: Frame, inputs: Inputs) -> Flags:
    """Makes water of the DEM's no-data, and returns those cells.

    A gap of its own that is narrow, or lies high up within the land, stays a void: it may hide a hill.
    """
    unknown = np.isnan(grid.low)
    void, water = unknown & on_dem, np.zeros_like(unknown)
    wide = void & ~narrow(unknown, grid.cell)
    if not wide.any():
        return water
    for patch in _patches(void):
        left, bottom, right, top = (int(bound) for bound in patch.bounds)
        box = np.s_[max(bottom - 1, 0) : top + 1, max(left - 1, 0) : right + 1]
        if not wide[box].any():
            continue
        cells = cells_of(patch, void[box].shape, (box[1].start, box[0].start), 1, touched=False)
        if not (cells & wide[box]).any():
            continue
        rim = grid.low[box][around(cells, 1, np.maximum) & ~cells]
        is_inland = min(left, bottom) > 0 and top < len(void) and right < len(void.T)
        if is_inland and rim.min() > level + _HIGH_SHORE:  # Never so where the rim has unknown cells.
            continue
        if not np.isnan(rim).all() and (shore := np.nanquantile(rim, 0.9)) > level + _HIGH_SHORE:
            whole = np.zeros_like(void)
            whole[box] = cells
            inputs.doubt(
                f"terrain.water_level: the no-data around {place_of(whole, grid, frame)} was taken for water at "
                f"{level:g} m, though its shore rises to {shore:,.0f} m. If any of it is land, the plan is not safe."
            )
        water[box] |= cells
    # A cell on the shore is partly water.
    shore_too = around(water, 1, np.maximum) & (water | ~unknown)
    grid.low[shore_too], grid.high[water] = level, level
    return shore_too


def raise_to(grid: Grid, level: float) -> None:
    for heights in grid.low, grid.high:
        np.maximum(heights, level, out=heights)


def _patches(mask: Flags) -> Iterator[BaseGeometry]:
    """The outline of each, in cells."""
    return (shapely.geometry.shape(patch) for patch, _ in shapes(mask.astype(np.uint8), mask, connectivity=4))
