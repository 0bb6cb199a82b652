"""Ground that the DEM does not know: narrow voids are filled on the safe side, and wide ones in the area refused."""

import math

import numpy as np
import shapely
from rasterio.features import shapes
from shapely import MultiPolygon

from lidarplan.arrays import Flags
from lidarplan.errors import InputError
from lidarplan.site.crs import describe_place
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.frame import Frame
from lidarplan.site.raster.cells import around, cells_of
from lidarplan.site.raster.resample import Centres
from lidarplan.site.terrain import Grid

WIDEST_VOID = 300.0
"""Metres across a void that is still filled."""
LARGEST_SHARE = 0.1
"""Of the area, that may be filled."""


def area_cells(grid: Grid, area: MultiPolygon, touched: bool = True) -> Flags:
    return cells_of(area, grid.low.shape, (grid.west, grid.south), grid.cell, touched)


def check_coverage(
    grid: Grid,
    centres: Centres,
    area: MultiPolygon,
    source_cell: float,
    frame: Frame,
    has_water_level: bool,
    inputs: Inputs,
) -> None:
    """Warns of the voids in the area that will be filled, or refuses them."""
    centre_known = centres.known
    if centre_known.all():
        return
    touched, void = area_cells(grid, area), np.isnan(grid.low)
    if centre_known[touched].all():
        return
    inside = area_cells(grid, area, touched=False)
    missing = (inside & ~centre_known) | (touched & void)
    if not missing.any():
        return
    share = (missing & inside).sum() / max(inside.sum(), 1)
    # A DEM that was clipped to the area falls short of the outline by up to one of its cells.
    fringe = around(~void, math.ceil(source_cell / grid.cell), np.maximum)
    wide = touched & void & ~narrow(void, grid.cell) & ~fringe
    amount = f"{_size(max(share * area.area, grid.cell**2))} of the area ({_percent(share)})"
    place = place_of(wide if wide.any() else missing, grid, frame)
    cause = f"the DEM has no heights for {amount}, most of all around {place}."
    if wide.any() or share > LARGEST_SHARE:
        remedy = (
            "Add tiles, use a void-filled DEM, or cut back the area or its buffer. Voids are filled only up to "
            f"{WIDEST_VOID:.0f} m wide and {LARGEST_SHARE * 100:.0f} % of the area."
        )
        if (no_data := missing & centres.on_dem).any() and not has_water_level:
            rim = grid.low[around(no_data, 1, np.maximum) & ~void]
            shore = f" Its lowest shore is at {rim.min():,.0f} m." if len(rim) else ""
            remedy += f" If the no-data is the sea or a lake, set terrain.water_level to the water's height.{shore}"
        raise InputError(cause, remedy, "terrain.dem")
    inputs.doubt(f"terrain.dem: {cause} These small voids were filled on the safe side from the ground around them.")


def fill_voids(grid: Grid, area: MultiPolygon, source_cell: float) -> Flags:
    """Fills the narrow voids and all that touch the area. Returns the filled cells of the area."""
    void = np.isnan(grid.low)
    if not void.any():
        return void
    in_area = void & area_cells(grid, area)
    wanted = in_area | narrow(void, grid.cell)
    if wanted.any():
        _spread(grid, wanted, source_cell)
    return in_area


def narrow(void: Flags, cell: float) -> Flags:
    """The void cells that no square wider than WIDEST_VOID covers without covering known ground too."""
    radius = int((WIDEST_VOID / cell + 1) / 2)
    padded = np.pad(void, radius + 1, constant_values=True)  # A void at the grid's edge may go on for ever.
    wide = around(around(padded, radius, np.minimum), radius, np.maximum)
    return void & ~wide[radius + 1 : -radius - 1, radius + 1 : -radius - 1]


def _spread(grid: Grid, wanted: Flags, source_cell: float) -> None:
    """Works inwards: the high bound rises and the low one falls at the steepest slope of the rim nearby."""
    radius = math.ceil(source_cell / grid.cell)
    relief = around(grid.high, radius, np.fmax) - around(grid.low, radius, np.fmin)
    void = np.isnan(grid.low)
    relief[void] = np.nan
    low, high, rise = (np.pad(values, 1, constant_values=np.nan).ravel() for values in (grid.low, grid.high, relief))
    # Beside a void the relief is that of about one cell of the DEM, and a step may be a diagonal one.
    rise *= math.sqrt(2) * min(grid.cell / source_cell, 1)
    pending, padded_wanted = np.pad(void, 1).ravel(), np.pad(wanted, 1).ravel()
    neighbours = (np.array([[-1], [0], [1]]) * (void.shape[1] + 2) + (-1, 0, 1)).reshape(9, 1)
    front, left = np.flatnonzero(np.pad(void & around(~void, 1, np.maximum), 1)), wanted.sum()
    while left and len(front):
        near = front + neighbours
        rise[front] = np.fmax.reduce(rise[near])
        low[front], high[front] = np.fmin.reduce(low[near]) - rise[front], np.fmax.reduce(high[near]) + rise[front]
        pending[front] = False
        left -= padded_wanted[front].sum()
        front = np.unique(near[pending[near]])
    # A steep rim would carry the low bound far under the sea, where no narrow void hides land.
    floor = np.fmin.reduce(grid.low, axis=None, initial=0.0)
    grid.low[wanted], grid.high[wanted] = np.maximum(low[padded_wanted], floor), high[padded_wanted]


def place_of(mask: Flags, grid: Grid, frame: Frame) -> str:
    """A point in the largest patch of the mask."""
    patches = (shapely.geometry.shape(patch) for patch, _ in shapes(mask.astype(np.uint8), mask, connectivity=4))
    point = max(patches, key=lambda patch: patch.area).representative_point()
    return describe_place(*frame.to_lonlat(np.array([[point.x, point.y]]) * grid.cell + (grid.west, grid.south))[0])


def _size(square_metres: float) -> str:
    return f"{square_metres / 1e6:,.2f} km²" if square_metres >= 1e5 else f"{square_metres:,.0f} m²"


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %" if share >= 0.001 else "under 0.1 %"
