"""Joins the windows of a source's tiles into one GeoTIFF, which is written whole or not at all."""

import os
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import rasterio
from pyproj import CRS
from rasterio import Affine
from rasterio.errors import RasterioError
from rasterio.io import DatasetWriter
from rasterio.windows import Window

from lidarplan.errors import InputError
from lidarplan.progress import Progress, silent
from lidarplan.site.download.remote import NotFound
from lidarplan.site.download.sources import Source, Square
from lidarplan.site.download.tiles import RemoteTile, common_grid
from lidarplan.site.raster.heights import Heights
from lidarplan.site.reach import Box
from lidarplan.version import VERSION

MOST_CELLS = 1_000_000_000
_NO_DATA = -9999.0
_STEP = 1024
"""Cells along the side of what is read at once. It is a whole number of the file's blocks."""
_SOFTWARE = "lidarplan dem"


@dataclass(frozen=True)
class Download:
    width: int
    height: int
    lowest: float
    highest: float
    datum: str
    warnings: list[str]


def download_dem(
    box: Box, out: Path, source: Source, mirror: str | None = None, progress: Progress = silent
) -> Download:
    """`mirror` takes the place of the scheme and the host in the source's addresses."""
    host = source.host if mirror is None else _checked_mirror(mirror)
    _refuse_to_lose(out)
    west, south, east, north = box
    if (cells := (east - west) * (north - south) / source.cell_deg**2) > MOST_CELLS:
        cause = f"{source.title} has {cells / 1e9:.1f} billion cells there, and the limit is {MOST_CELLS / 1e9:g}."
        raise InputError(cause, "Use --source copernicus, a smaller --margin or a smaller area.")
    part = out.with_name(f".{out.name}.{os.getpid()}.part")
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=128 << 20, GDAL_PAM_ENABLED="NO"))
        tiles, sea = _open_tiles(source, host, box, stack, progress)
        out.parent.mkdir(parents=True, exist_ok=True)
        stack.callback(part.unlink, missing_ok=True)
        try:
            download = _write(part, box, source, host, tiles, sea, progress)
            _read_back(part)
        except RasterioError as error:
            raise InputError(f"Cannot write {out}.", "Check its folder's permissions and free space.") from error
        part.replace(out)
    return download


def _checked_mirror(mirror: str) -> str:
    try:
        parts = urlsplit(mirror)
        plain = parts.hostname and parts.port != 0 and not (parts.username or parts.query or parts.fragment)
    except ValueError:
        plain = False
    if not plain or parts.scheme not in ("http", "https") or not mirror.isascii() or " " in mirror:
        raise InputError(
            "This is not a plain web address.", "Write it as https://HOST or http://HOST:PORT.", "--mirror"
        )
    return mirror.rstrip("/")


def _refuse_to_lose(out: Path) -> None:
    """An earlier download may be replaced, as for a wider margin."""
    if not os.path.lexists(out):
        return
    try:
        with rasterio.open(out.absolute(), driver="GTiff") as earlier:
            is_ours = earlier.tags().get("TIFFTAG_SOFTWARE", "").startswith(_SOFTWARE)
    except RasterioError:
        is_ours = False
    if not is_ours:
        raise InputError(f"{out} exists, and is not an earlier download.", "Move it, or give another name.")


def _open_tiles(
    source: Source, host: str, box: Box, stack: ExitStack, progress: Progress
) -> tuple[list[RemoteTile], list[Square]]:
    """The tiles, and the squares of open sea, which have none."""
    tiles, sea, squares = [], [], source.squares(box)
    for done, square in enumerate(squares):
        progress("Finding the tiles", done, len(squares))
        try:
            tiles.append(RemoteTile.open(host + source.path(square), square, stack, progress))
        except NotFound as error:
            if square.has_land:
                mirror = "" if host == source.host else " Or the mirror lacks it."
                remedy = f"{source.no_tile}, or lessen --margin if the area lies outside that tile.{mirror}"
                raise InputError(f"{error.cause} There is land in that tile, so it cannot be sea.", remedy) from None
            sea.append(square)
    return tiles, sea


def _write(
    path: Path, box: Box, source: Source, host: str, tiles: list[RemoteTile], sea: list[Square], progress: Progress
) -> Download:
    transforms = [tile.transform for tile in tiles] or [Affine.scale(source.cell_deg, -source.cell_deg)]
    grid, width, height = common_grid(transforms, box)
    crs = CRS(source.crs(box))
    datum = crs.sub_crs_list[-1].name.removesuffix(" height")
    windows = [
        Window(left, top, min(_STEP, width - left), min(_STEP, height - top))
        for top in range(0, height, _STEP)
        for left in range(0, width, _STEP)
    ]
    layout = {"width": width, "height": height, "count": 1, "dtype": "float32", "nodata": _NO_DATA, "tiled": True}
    packing = {"compress": "deflate", "predictor": 3, "bigtiff": "if_safer"}
    lowest, highest, voids = np.inf, -np.inf, 0
    with rasterio.open(path, "w", driver="GTiff", crs=crs.to_wkt(), transform=grid, **layout, **packing) as file:
        _describe(file, source, host, datum)
        for done, window in enumerate(windows):
            progress(f"Downloading {source.title}", done, len(windows))
            heights = np.full((window.height, window.width), np.nan, np.float32)
            corner = Affine(grid.a, 0, grid.c + grid.a * window.col_off, 0, grid.e, grid.f + grid.e * window.row_off)
            for tile in tiles:
                tile.raise_onto(heights, corner)
            for square in sea:
                _flood(heights, corner, square)
            known = np.isfinite(heights)
            lowest, highest = heights.min(initial=lowest, where=known), heights.max(initial=highest, where=known)
            voids += int((~known).sum())
            file.write(np.where(known, heights, _NO_DATA), 1, window=window)
    if voids == width * height:
        raise InputError(f"{source.title} has no heights there.", "Check where the area lies, or try another --source.")
    warnings = []
    if not tiles:
        warnings.append("It is all open sea, at 0 m. If the area is on land, check its latitudes and longitudes.")
    if voids:
        warnings.append(f"{max(voids / (width * height), 0.001):.1%} of the cells have no height: {source.voids}.")
    return Download(width, height, float(lowest), float(highest), datum, warnings)


def _describe(file: DatasetWriter, source: Source, host: str, datum: str) -> None:
    file.units = ["metre"]
    file.set_band_description(1, f"Metres above {datum}")
    file.update_tags(
        TIFFTAG_IMAGEDESCRIPTION=f"{source.title}, in metres above {datum}. {source.surface} Open sea is at 0 m.",
        TIFFTAG_COPYRIGHT=source.credit,
        TIFFTAG_SOFTWARE=f"{_SOFTWARE} {VERSION}",
        SOURCE=f"{source.title}, from {host}",
    )


def _flood(heights: Heights, grid: Affine, square: Square) -> None:
    """Puts the sea in the square's cells that no tile has. Those centred on its edges are among them."""
    lat = grid.f + grid.e * (np.arange(heights.shape[0]) + 0.5)
    lon = grid.c + grid.a * (np.arange(heights.shape[1]) + 0.5)
    rows, columns = abs(lat - square.south - 0.5) <= 0.5 - grid.e / 4, abs(lon - square.west - 0.5) <= 0.5 + grid.a / 4
    heights[np.isnan(heights) & rows[:, None] & columns] = 0


def _read_back(path: Path) -> None:
    """GDAL writes its last blocks as it closes the file, and does not raise if the disk is full by then."""
    with rasterio.open(path, driver="GTiff") as file:
        for (row, column), window in file.block_windows(1):
            file.block_size(1, row, column)  # Raises for a block that was never written, which would read as empty.
            file.read(1, window=window)
