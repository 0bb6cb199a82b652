"""Reads a DEM once, a window at a time, into the grids and the area's range of heights."""

from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.progress import Progress
from lidarplan.site.crs import describe_place
from lidarplan.site.files.inputs import Inputs, reading
from lidarplan.site.frame import Frame
from lidarplan.site.geoid import datum_of
from lidarplan.site.raster.cells import cells_of
from lidarplan.site.raster.chain import empty_chain, inherit_wide_voids, make_agree, without_edge
from lidarplan.site.raster.files.find import find_rasters
from lidarplan.site.raster.files.open import open_raster
from lidarplan.site.raster.grids import bounds, empty_grids, ideal_cell
from lidarplan.site.raster.heights import read_values, to_heights
from lidarplan.site.raster.lookalikes import Values, tell_lookalike
from lidarplan.site.raster.overlaps import Overlaps
from lidarplan.site.raster.resample import Centres, Patch, absorb
from lidarplan.site.raster.surface import Surface
from lidarplan.site.raster.tile import Tile, place_tile
from lidarplan.site.raster.voids import area_cells, check_coverage, fill_voids
from lidarplan.site.raster.water import flood_voids, raise_to, shows_sea_floor
from lidarplan.site.reach import Box
from lidarplan.site.terrain import Grid, Terrain
from lidarplan.site.vector.outlines import LONGEST_EDGE, repair
from lidarplan.spec.sections.ground import TerrainSource

_KEY = "terrain.dem"
_TASK = "Reading the DEM"
_LONGEST_CREDIT = 1000


def load_terrain(
    source: TerrainSource,
    frame: Frame,
    area: MultiPolygon,
    is_corridor: bool,
    turns: Box,
    extent: Box,
    detail: float,
    inputs: Inputs,
    progress: Progress,
) -> Terrain:
    """`turns` is the box that needs a fine grid, `extent` that which the path may reach, and `detail` a wanted cell."""
    with TemporaryDirectory(prefix="lidarplan-") as scratch:
        placed = []
        for raster in find_rasters(source.dem or (), Path(scratch), inputs, progress):
            with reading(raster.name, _KEY):
                placed.append(place_tile(raster, source, frame, inputs))
        tiles = [copy for tile in placed for copy in tile.copies()]
        under_area = [tile for tile in tiles if tile.windows(area.bounds)]
        if not under_area:
            raise _missed(placed, frame)
        sides = np.array([tile.cell_sides() for tile in under_area])
        finest, coarsest = float(sides.min()), float(sides.max())
        cell = ideal_cell(area, finest, detail)
        grids = empty_grids(area, turns, extent, finest, cell)
        chain = empty_chain(area, cell, grids[0]) if is_corridor else []
        dem = _Reading(grids, chain, finest)
        dem.read(tiles, area, inputs, progress)
    datum = _datum(source, under_area, dem.tiles, inputs)
    level = source.water_level
    if level is None and not datum_of(datum).may_be_ellipsoid and shows_sea_floor(grids[-1], frame):
        level = 0.0
        inputs.doubt(
            f"{_KEY}: it goes down to {np.nanmin(grids[-1].low):,.0f} m beyond a shore, so the ground below sea level "
            "was taken for sea floor, under water at 0 m. Set terrain.water_level to the highest tide, or, if it is "
            "dry land, to a height below all of it."
        )
    elif level is not None:
        wet, *_ = [
            flood_voids(grid, centres.on_dem, level, frame, inputs)
            for grid, centres in zip(grids, dem.centres, strict=False)
        ]
        dem.centres[0].known |= wet
        if (wet & area_cells(grids[0], area, touched=False)).any():
            dem.extremes.append(level)
    check_coverage(grids[0], dem.centres[0], area, coarsest, frame, source.water_level is not None, inputs)
    filled, *_ = [fill_voids(grid, area, coarsest) for grid in grids]
    heights = np.concatenate([dem.extremes, grids[0].low[filled], grids[0].high[filled]])
    if np.isnan(heights).all():
        raise InputError("the DEM has no heights in the area.", "Give a DEM that covers it.", _KEY)
    for link in chain:
        inherit_wide_voids(link, grids[0])
        fill_voids(link, area, coarsest)
    make_agree(chain)
    if level is not None:
        heights = np.maximum(heights, level)
        for grid in dem.grids:
            raise_to(grid, level)
    finished = tuple(surface.finished(level) for surface in dem.surfaces)
    return Terrain(
        float(np.nanmin(heights)),
        float(np.nanmax(heights)),
        datum,
        under_area[0].vertical.unit,
        finished[: len(grids)],
        coarsest,
        level,
        _credit(dem.tiles),
        tuple(without_edge(link) for link in finished[len(grids) :]),
    )


class _Reading:
    """All that is gathered in the one pass over the DEM's cells."""

    def __init__(self, grids: list[Grid], chain: list[Grid], source_cell: float) -> None:
        self.grids = [*grids, *chain]
        self.centres = [Centres(grid) for grid in self.grids]
        # Links that are sampled alike have the same surface where they overlap.
        self.surfaces = [Surface(grid, source_cell, may_divide=grid in grids) for grid in self.grids]
        self.extremes: list[float] = []
        """The lowest and highest of each window's cells in the area."""
        self.tiles: list[Tile] = []
        """Those that the grids reach."""

    def read(self, tiles: list[Tile], area: MultiPolygon, inputs: Inputs, progress: Progress) -> None:
        box = shapely.union_all([shapely.box(*bounds(grid)) for grid in self.grids]).bounds
        work = {tile: windows for tile in tiles if (windows := tile.windows(box))}
        self.tiles = list(work)
        overlaps = Overlaps([area.bounds, box]) if len(work) > 1 else None
        done, total = 0, sum(len(windows) + 1 for windows in work.values())
        progress(_TASK, done, total)
        values = {tile.raster: Values() for tile in work}
        for tile, windows in work.items():
            with reading(tile.raster.name, _KEY), open_raster(tile.raster.path) as dataset:
                in_pixels = _in_pixels(area, tile)
                for window in windows:
                    raw = read_values(dataset, tile.raster, window)
                    heights = to_heights(raw, tile.raster, tile.vertical.unit, inputs)
                    values[tile.raster].add(raw)
                    self._add(patch := Patch(tile, window, heights, heights), in_pixels)
                    if overlaps:
                        overlaps.add(patch)
                    progress(_TASK, done := done + 1, total)
                inputs.record(*tile.raster.files)
            progress(_TASK, done := done + 1, total)
        for raster, seen in values.items():
            with reading(raster.name, _KEY):
                tell_lookalike(raster, seen, inputs)
        if overlaps:
            overlaps.tell(inputs)

    def _add(self, patch: Patch, area_in_pixels: BaseGeometry) -> None:
        for grid, centres, surface in zip(self.grids, self.centres, self.surfaces, strict=True):
            absorb(grid, patch, centres)
            surface.add(patch)
        self.extremes += _extremes(patch, area_in_pixels)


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
    centre = tiles[0].to_lonlat(np.array([tiles[0].raster.size]) / 2)[0]
    dem = (
        f"around {describe_place(*centre)}"
        if (np.abs(centre) <= (360, 90)).all()
        else f"outside the range of {tiles[0].crs.name}"
    )
    name = PurePosixPath(tiles[0].raster.name).name
    cause = (
        "the DEM covers none of the area (100 % is missing). "
        f"The area is around {describe_place(frame.lon, frame.lat)}, and {name} {dem}."
    )
    remedy = "Give a DEM that covers it, or check aoi.crs and terrain.crs."
    if abs(frame.lon) <= 90 and any(tile.holds(frame.lat, frame.lon) for tile in tiles):
        remedy = "The area's latitude and longitude seem to be swapped: mend its file, or set aoi.axis_order."
    elif any(tile.holds(-frame.lon, frame.lat) or tile.holds(frame.lon, -frame.lat) for tile in tiles):
        remedy = "The area's longitude or latitude seems to have the wrong sign: west and south are negative."
    elif any(tile.holds_transposed() for tile in tiles):
        remedy = (
            "East and north seem to be swapped in one of them. Set aoi.axis_order, or head the columns of a list of "
            "points with northing, easting and height."
        )
    return InputError(cause, remedy, _KEY)


def _datum(source: TerrainSource, under_area: list[Tile], in_reach: list[Tile], inputs: Inputs) -> str:
    stated = {tile.vertical.datum: tile.raster.name for tile in in_reach if tile.vertical.datum}
    if len(stated) > 1:
        listing = ", ".join(f"{datum} in {name}" for datum, name in sorted(stated.items()))
        inputs.doubt(f"{_KEY}: the tiles' heights are above different datums ({listing}), and none was converted.")
    if any(datum_of(name).may_be_ellipsoid for name in [*stated, source.datum or ""]):
        inputs.doubt(
            f"{_KEY}: the heights are ellipsoidal, and so are the plan's altitudes. "
            "They can differ from altitudes above sea level by up to 100 m."
        )
    own = sorted({tile.vertical.datum for tile in under_area if tile.vertical.datum})
    return source.datum or " or ".join(own) or "the DEM's datum"


def _credit(tiles: list[Tile]) -> str | None:
    notices = " ".join(dict.fromkeys(tile.raster.credit for tile in tiles))
    return " ".join("".join(c if c.isprintable() else " " for c in notices).split())[:_LONGEST_CREDIT] or None
