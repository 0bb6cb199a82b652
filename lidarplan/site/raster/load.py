"""Reads a DEM once, a window at a time, into the grids and the area's range of heights."""

import re
from pathlib import Path

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Flags
from lidarplan.errors import InputError
from lidarplan.progress import Progress
from lidarplan.site.crs import describe_place
from lidarplan.site.frame import Frame
from lidarplan.site.inputs import Inputs, reading
from lidarplan.site.raster.cells import cells_of
from lidarplan.site.raster.grids import bounds, empty_grids
from lidarplan.site.raster.heights import read_heights
from lidarplan.site.raster.open import SIDECARS, open_raster
from lidarplan.site.raster.resample import Patch, absorb
from lidarplan.site.raster.surface import Surface
from lidarplan.site.raster.tile import Tile, read_tile
from lidarplan.site.raster.voids import check_coverage, fill_voids
from lidarplan.site.reach import Box
from lidarplan.site.terrain import Grid, Terrain
from lidarplan.site.vector.outlines import LONGEST_EDGE, repair
from lidarplan.spec.sections.ground import TerrainSource

_KEY = "terrain.dem"
_TASK = "Reading the DEM"
_SUSPECT_DEPTH = -120.0
"""Metres. Little land lies lower, even measured from the ellipsoid."""


def load_terrain(
    source: TerrainSource, frame: Frame, area: MultiPolygon, turns: Box, extent: Box, inputs: Inputs, progress: Progress
) -> Terrain:
    """`turns` is the box that needs a fine grid, and `extent` the box that the path may reach."""
    headers, paths = [], _paths(source, inputs)
    for path in paths:
        with reading(inputs.name(path), _KEY):
            headers.append(read_tile(path, source, frame, inputs))
        if len(paths) > 1:
            progress("Finding the DEM's tiles", len(headers), len(paths))
    tiles = [tile for header in headers for tile in header.copies()]
    under_area = [tile for tile in tiles if tile.windows(area.bounds)]
    if not under_area:
        raise _missed(headers, frame)
    sides = np.array([tile.cell_sides() for tile in under_area])
    grids = empty_grids(area, turns, extent, float(sides.min()))
    surfaces = [Surface(grid, float(sides.min())) for grid in grids]
    centre_known, extremes = _read(tiles, grids, surfaces, area, inputs, progress)
    check_coverage(grids[0], centre_known, area, sides.max(), frame, inputs)
    filled, *_ = [fill_voids(grid, area, sides.max()) for grid in grids]
    heights = np.concatenate([extremes, grids[0].low[filled], grids[0].high[filled]])
    if np.isnan(heights).all():
        raise InputError("the DEM has no heights in the area.", "Give a DEM that covers it.", _KEY)
    lowest, highest = float(np.nanmin(heights)), float(np.nanmax(heights))
    if lowest < _SUSPECT_DEPTH:
        inputs.warn(
            f"{_KEY}: the area goes down to {lowest:.0f} m. If that is sea floor, the water is nearer than planned."
        )
    datum, unit = _datum(source, under_area, inputs), under_area[0].vertical.unit
    return Terrain(lowest, highest, datum, unit, tuple(each.finished() for each in surfaces), float(sides.max()))


def _paths(source: TerrainSource, inputs: Inputs) -> list[Path]:
    paths: list[Path] = []
    for pattern in source.dem or ():
        with reading(pattern, _KEY):
            found = inputs.find_all(pattern)
        # A glob such as tiles/* also matches the tiles' sidecars.
        paths += [path for path in found if not path.name.lower().endswith((*SIDECARS, ".ovr", ".xml"))] or found
    return list(dict.fromkeys(paths))


def _read(
    tiles: list[Tile],
    grids: list[Grid],
    surfaces: list[Surface],
    area: MultiPolygon,
    inputs: Inputs,
    progress: Progress,
) -> tuple[Flags, list[float]]:
    """Fills the grids. Returns the finest one's cells with a known centre, and each window's extremes in the area."""
    box = shapely.union_all([shapely.box(*bounds(grid)) for grid in grids]).bounds
    work = [(tile, windows) for tile in tiles if (windows := tile.windows(box))]
    done, total = 0, sum(len(windows) + 1 for _, windows in work)
    centre_known, extremes = np.zeros(grids[0].low.shape, bool), []
    progress(_TASK, done, total)
    for tile, windows in work:
        with reading(inputs.name(tile.path), _KEY), open_raster(tile.path) as (dataset, _):
            in_pixels = _in_pixels(area, tile)
            for window in windows:
                heights = read_heights(dataset, window, tile.vertical.unit, inputs)
                patch = Patch(tile, window, heights, heights)
                for grid in grids:
                    absorb(grid, patch, centre_known if grid is grids[0] else None)
                for surface in surfaces:
                    surface.add(patch)
                extremes += _extremes(patch, in_pixels)
                progress(_TASK, done := done + 1, total)
            inputs.record(*tile.files)
        progress(_TASK, done := done + 1, total)
    return centre_known, extremes


def _in_pixels(area: MultiPolygon, tile: Tile) -> BaseGeometry:
    if not tile.windows(area.bounds):
        return MultiPolygon()
    shape = shapely.transform(shapely.segmentize(area, LONGEST_EDGE), tile.to_pixels)
    if not shape.length * tile.cell_sides().min() < 2 * area.length:
        raise InputError("the area lies across an edge of its projection.", "Convert it to degrees, or to a UTM zone.")
    return repair(shape)


def _extremes(patch: Patch, area: BaseGeometry) -> list[float]:
    """The lowest and highest of the patch's cells that touch the area, which is given in the tile's pixels."""
    (top, bottom), (left, right) = patch.window.toranges()
    part = shapely.intersection(area, shapely.box(left, top, right, bottom))
    if not part.area:
        return []
    heights = patch.low
    if part.area < heights.size - 0.5:
        heights = heights[cells_of(part, heights.shape, (left, top), 1, touched=True)]
    return [float(extreme.reduce(heights, axis=None, initial=np.nan)) for extreme in (np.fmin, np.fmax)]


def _missed(tiles: list[Tile], frame: Frame) -> InputError:
    centre = tiles[0].to_lonlat(np.array([tiles[0].size]) / 2)[0]
    dem = (
        f"around {describe_place(*centre)}"
        if (np.abs(centre) <= (360, 90)).all()
        else f"outside the range of {tiles[0].crs.name}"
    )
    cause = (
        "the DEM covers none of the area (100 % is missing). "
        f"The area is around {describe_place(frame.lon, frame.lat)}, and {tiles[0].path.name} {dem}."
    )
    remedy = "Give a DEM that covers it, or check aoi.crs and terrain.crs."
    if abs(frame.lon) <= 90 and any(tile.holds(frame.lat, frame.lon) for tile in tiles):
        remedy = "The area's latitude and longitude seem to be swapped: mend its file, or set aoi.axis_order."
    elif any(tile.holds(-frame.lon, frame.lat) or tile.holds(frame.lon, -frame.lat) for tile in tiles):
        remedy = "The area's longitude or latitude seems to have the wrong sign: west and south are negative."
    return InputError(cause, remedy, _KEY)


def _datum(source: TerrainSource, tiles: list[Tile], inputs: Inputs) -> str:
    stated = sorted({tile.vertical.datum for tile in tiles if tile.vertical.datum})
    if len(stated) > 1:
        inputs.warn(
            f"{_KEY}: the tiles' heights are above different datums ({', '.join(stated)}), and none was converted."
        )
    if any(re.search(r"ellips|^wgs.?84$", name, re.IGNORECASE) for name in [*stated, source.datum or ""]):
        inputs.warn(
            f"{_KEY}: the heights are ellipsoidal, and so are the plan's altitudes. "
            "They can differ from altitudes above sea level by up to 100 m."
        )
    return source.datum or " or ".join(stated) or "the DEM's datum"
